#pragma once

#include "triangle_tree.h"

namespace hpmaxwell
{
  /**
   * The solid that a closed surface bounds, found without regard to the
   * orientation of its triangles. The surface falls into connected shells. One
   * that lies wholly within an odd number of others is a cavity; the rest are
   * bodies, and are united where they overlap.
   */
  class Shells
  {
  public:
    /// Analyses @p closed_surface, which must outlive this object. Its vertices
    /// are known to within @p vertex_uncertainty.
    Shells(const TriangleTree &closed_surface, double vertex_uncertainty);

    /// Whether @p point lies in the solid.
    bool
    contain(const Point &point) const;

    /// The volume. It is unknown if shells may overlap, or if more than two
    /// triangles share an edge.
    std::optional<double>
    volume() const;

    /// Whether a shell is too thin to have an inside.
    bool
    has_flat_shell() const;

  private:
    struct Shell
    {
      Box    bounds;
      double area        = 0;
      double volume      = 0;
      bool   is_manifold = true;
      bool   is_cavity   = false;
    };

    /// Groups the triangles into shells, and measures those.
    void
    find_shells();

    /// Marks the cavities, and notes whether shells overlap in other ways.
    void
    find_cavities();

    /// The shells around @p point, sorted.
    std::vector<unsigned int>
    shells_around(const Point &point) const;

    const TriangleTree       &surface;
    const double              uncertainty;
    std::vector<Shell>        shells;
    std::vector<unsigned int> shell_of_triangle;
    bool                      may_overlap = false;
  };
} // namespace hpmaxwell
