#include <hpmaxwell/model/placement.h>

#include "model/facets/faceted_shape.h"
#include "outline.h"

namespace hpmaxwell
{
  namespace
  {
    /// A polygon that is turned about an axis, or a line that sweeps out a
    /// sheet. Queries other than facets() see it as 256 sectors.
    class Revolution : public FacetedShape
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        section.declare("Points",
                        "",
                        "The corners of the profile as radius and height, "
                        "split by semicolons.");
        section.declare("Closed",
                        "true",
                        "Whether the last point is joined to the first. If "
                        "not, the shape is a sheet.");
        section.declare("Center",
                        "0, 0, 0",
                        "The point of the axis that has the height zero.");
        section.declare("Axis", "0, 0, 1", "The direction of the axis.");
      }

      Revolution(const Section &section, const unsigned int dim)
        : Revolution(Layout(section, dim))
      {
      }

      std::vector<double>
      planes(const unsigned int d) const override
      {
        return std::abs(layout.axis[d]) > 1 - 1e-15 ? FacetedShape::planes(d) :
                                                      std::vector<double>();
      }

      std::optional<std::vector<Facet>>
      facets(const Faceting &faceting) const override
      {
        return faceting.revolve(layout.profile, layout.center, layout.axis);
      }

    private:
      /// What the entries say.
      struct Layout
      {
        Layout(const Section &section, const unsigned int dim)
        {
          require_three_dimensions(section, dim);
          const Point     reference = section.point("Center", 3);
          const Placement place(section, dim, reference);
          center = place(reference);
          axis   = place.rotate(read_direction(section, "Axis"));

          const bool is_closed = section.flag("Closed");
          profile              = Outline(section, is_closed).points;
          const auto [inner, outer] =
            std::minmax_element(profile.begin(), profile.end());
          if ((*inner)[0] < 0 || (*outer)[0] == 0)
            section.fail("Points",
                         "the first number of a point is a radius: none may be "
                         "negative, and not all may be zero");
          if (!is_closed)
            return;
          profile.push_back(profile[0]);

          // Each edge sweeps out a frustum of the volume
          // pi h (a^2 + a b + b^2) / 3. Edges that run downwards subtract
          // theirs.
          for (std::size_t i = 1; i < profile.size(); ++i)
            {
              const Point &a = profile[i - 1], &b = profile[i];
              volume += pi / 3 * (b[1] - a[1]) *
                        (a[0] * a[0] + a[0] * b[0] + b[0] * b[0]);
            }
        }

        std::vector<Point> profile;
        Point              center, axis;
        double             volume = 0;
      };

      explicit Revolution(Layout given)
        : FacetedShape(
            {to_triangles(Faceting{{}, pi / 127.5, HUGE_VAL}
                            .revolve(given.profile, given.center, given.axis)),
             given.volume})
        , layout(std::move(given))
      {
      }

      const Layout layout;
    };

    const bool registered = ShapeRegistry::add<Revolution>("revolution");
  } // namespace
} // namespace hpmaxwell
