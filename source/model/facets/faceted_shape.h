#pragma once

#include <hpmaxwell/model/shape.h>

#include "solid.h"
#include "triangle_tree.h"

namespace hpmaxwell
{
  /**
   * A solid or a sheet made of triangles. The edges where a face normal to an
   * axis ends count as edges even if the sheet goes on in another direction, as
   * at a horn's throat, because the mesh has to resolve them in the same way.
   */
  class FacetedShape : public Shape
  {
  public:
    /// Takes at least one triangle, placed already. The volume zero marks a
    /// sheet. With an @p uncertainty they are taken to approximate some other
    /// surface, and only sizeable faces and edges give planes().
    explicit FacetedShape(Solid solid, double uncertainty = 0);

    /// @name The queries of Shape
    /// @{
    Box
    bounds() const override;

    std::optional<double>
    volume() const override;

    bool
    contains(const Point &point) const override;

    std::vector<double>
    crossings(const Point &from, const Point &to) const override;

    bool
    surface_meets(const Box &box) const override;

    bool
    rim_meets(const Box &box) const override;

    std::vector<double>
    planes(unsigned int axis) const override;

    double
    uncertainty() const override;

    std::optional<std::vector<Facet>>
    facets(const Faceting &faceting) const override;
    /// @}

    /// The facets that a stored run has, if its discretisation is older than
    /// version 4. By default they are those of facets().
    virtual std::vector<Facet>
    former_facets(const Faceting &faceting) const;

    /// Shapes with the same group may have faces in common, and give equal
    /// facets for them if they get the same Faceting. By default there is none.
    virtual const void *
    group() const;

  private:
    /// The triangles of @p tree that lie in a plane normal to @p axis.
    std::vector<Triangle>
    normal_to(unsigned int axis, const TriangleTree &tree) const;

    std::optional<double> measure;
    TriangleTree          surface;
    TriangleTree          rims;
    double                vertex_uncertainty;

    /// Coordinates that differ by no more than this lie in one plane.
    double tolerance;
  };
} // namespace hpmaxwell
