#include <hpmaxwell/model/placement.h>

#include "model/facets/faceted_shape.h"

namespace hpmaxwell
{
  namespace
  {
    /// A pyramidal horn with its feed guide, made of sheets and open at both
    /// ends. Before it is rotated it radiates along +z.
    class Horn : public FacetedShape
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        declare_material(section, "pec");
        section.declare("Throat",
                        "0, 0, 0",
                        "The centre of the plane where guide and flare meet.");
        section.declare("Guide size",
                        "",
                        "The width (x) and height (y) of the feed guide.");
        section.declare("Aperture size",
                        "",
                        "The width (x) and height (y) of the opening.");
        section.declare("Depth",
                        "",
                        "The distance from throat to aperture, along +z.");
        section.declare("Guide length",
                        "0",
                        "The length of the feed guide behind the throat. Its "
                        "back end is open.");
      }

      Horn(const Section &section, const unsigned int dim)
        : FacetedShape({walls(section, dim), 0.})
      {
      }

    private:
      static Point
      read_size(const Section &section, const std::string &entry)
      {
        const Point size = section.point(entry, 2);
        if (size[0] <= 0 || size[1] <= 0)
          section.fail(entry, "the width and the height must be positive");
        return size;
      }

      static std::vector<Triangle>
      walls(const Section &section, const unsigned int dim)
      {
        require_three_dimensions(section, dim);
        const Point     throat = section.point("Throat", 3);
        const Placement place(section, dim, throat);

        using Ring      = std::array<Point, 4>;
        const auto ring = [&](const Point &size, const double z) {
          const double x = size[0] / 2, y = size[1] / 2;
          return Ring{{place(throat + Point(-x, -y, z)),
                       place(throat + Point(x, -y, z)),
                       place(throat + Point(x, y, z)),
                       place(throat + Point(-x, y, z))}};
        };

        std::vector<Triangle> triangles;
        const auto join = [&triangles](const Ring &back, const Ring &front) {
          for (unsigned int i = 0; i < 4; ++i)
            {
              const unsigned int next = (i + 1) % 4;
              triangles.emplace_back(back[i], back[next], front[next]);
              triangles.emplace_back(back[i], front[next], front[i]);
            }
        };

        const Point guide    = read_size(section, "Guide size");
        const Point aperture = read_size(section, "Aperture size");
        join(ring(guide, 0), ring(aperture, section.positive("Depth")));
        if (const double length = section.non_negative("Guide length");
            length > 0)
          join(ring(guide, -length), ring(guide, 0));
        return triangles;
      }
    };

    const bool registered = ShapeRegistry::add<Horn>("horn");
  } // namespace
} // namespace hpmaxwell
