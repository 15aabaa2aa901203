#include <hpmaxwell/model/placement.h>

#include "model/facets/faceted_shape.h"

namespace hpmaxwell
{
  namespace
  {
    /// A triangular trihedral: three sheets that meet at right angles. Seen
    /// along its axis, one inner edge points towards +y, or towards +z if the
    /// axis is parallel to y.
    class CornerReflector : public FacetedShape
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        declare_material(section, "pec");
        section.declare("Apex",
                        "0, 0, 0",
                        "The point where the three sheets meet.");
        section.declare("Edge length",
                        "",
                        "The length of the three inner edges.");
        section.declare("Axis",
                        "0, 0, -1",
                        "The direction from the apex out through the opening.");
      }

      CornerReflector(const Section &section, const unsigned int dim)
        : FacetedShape({walls(section, dim), 0.})
      {
      }

    private:
      static std::vector<Triangle>
      walls(const Section &section, const unsigned int dim)
      {
        require_three_dimensions(section, dim);
        const Point     apex   = section.point("Apex", 3);
        const Point     axis   = read_direction(section, "Axis");
        const double    length = section.positive("Edge length");
        const Placement place(section, dim, apex);

        Point side = cross(axis, {0, 1, 0});
        if (norm(side) < 1e-12)
          side = cross(axis, {0, 0, 1});
        side           = (1 / norm(side)) * side;
        const Point up = cross(side, axis);

        const auto tip = [&](const double upwards, const double sideways) {
          return place(apex + length * (std::sqrt(1. / 3) * axis +
                                        upwards * up + sideways * side));
        };
        const Point a      = tip(std::sqrt(2. / 3), 0);
        const Point b      = tip(-std::sqrt(1. / 6), std::sqrt(1. / 2));
        const Point c      = tip(-std::sqrt(1. / 6), -std::sqrt(1. / 2));
        const Point corner = place(apex);
        return {{corner, a, b}, {corner, b, c}, {corner, c, a}};
      }
    };

    const bool registered =
      ShapeRegistry::add<CornerReflector>("corner reflector");
  } // namespace
} // namespace hpmaxwell
