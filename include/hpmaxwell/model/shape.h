#pragma once

#include <hpmaxwell/model/faceting.h>
#include <hpmaxwell/model/registry.h>

#include <optional>

namespace hpmaxwell
{
  /**
   * The form of an object, in the coordinates of the case: a solid, or a sheet
   * of zero thickness. A new shape derives from this class, applies a
   * Placement to itself and adds itself to the ShapeRegistry.
   *
   * The Scene moves query points off surfaces and gives boxes a margin, so a
   * shape need not care what happens within round-off of its surface. Queries
   * come from several threads at once.
   */
  class Shape
  {
  public:
    virtual ~Shape() = default;

    /// Declares the entry "Material". A shape that is usually metal calls it
    /// with the default "pec" among its own declarations.
    static void
    declare_material(const Section &section, const std::string &default_value);

    /// A box around the shape, flat along the axes that the case lacks.
    virtual Box
    bounds() const = 0;

    /// The volume, area or length, if it is known. Zero marks a sheet.
    virtual std::optional<double>
    volume() const = 0;

    /// Whether @p point lies inside. A sheet contains no point.
    virtual bool
    contains(const Point &point) const = 0;

    /// The values t in [0, 1], in any order, at which from + t (to - from)
    /// passes through the surface.
    virtual std::vector<double>
    crossings(const Point &from, const Point &to) const = 0;

    /// Whether the surface meets @p box. It may err towards true close to the
    /// surface, but not beside a face that is normal to an axis.
    virtual bool
    surface_meets(const Box &box) const = 0;

    /// The same for the edge of a sheet. By default there is none.
    virtual bool
    rim_meets(const Box &box) const;

    /// The coordinates of the planes normal to @p axis that hold a face or a
    /// straight edge, in any order.
    virtual std::vector<double>
    planes(unsigned int axis) const = 0;

    /// How far the surface may lie from where the user meant it, beyond
    /// round-off. By default zero.
    virtual double
    uncertainty() const;

    /// The surface as facets, for cut cells. Those of a solid must close, with
    /// shared vertices equal to the last digit, and their mean distance from
    /// the true surface should be zero. By default there are none, and the run
    /// then uses a staircase.
    virtual std::optional<std::vector<Facet>>
    facets(const Faceting &faceting) const;

  protected:
    /// Throws an InputError unless @p dim is 3.
    static void
    require_three_dimensions(const Section &section, unsigned int dim);

    /// The unit vector along the three numbers of @p entry, or along x, y or z.
    static Point
    read_direction(const Section &section, const std::string &entry);
  };

  /// The shapes that the entry "Shape" selects from. A constructor takes the
  /// object's Section and the dimension.
  using ShapeRegistry = Registry<Shape, unsigned int>;
} // namespace hpmaxwell
