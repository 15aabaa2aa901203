#include <hpmaxwell/model/placement.h>

#include "model/facets/faceted_shape.h"
#include "outline.h"

namespace hpmaxwell
{
  namespace
  {
    /// A polygon, drawn out along an axis. In two dimensions it is the section
    /// of such a prism that stands across the plane z = 0.
    class Prism : public FacetedShape
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        section.declare(
          "Points",
          "",
          "The corners of the polygon, split by semicolons. Each has the two "
          "coordinates across Axis, in the order x, y, z.");
        section.declare("Axis",
                        "z",
                        "x, y or z: the direction in which it is drawn out.");
        section.declare(
          "From",
          "",
          "Where it starts along that axis. Not used in two dimensions.");
        section.declare("To",
                        "",
                        "Where it ends. If the two are equal, it is a sheet.");
      }

      Prism(const Section &section, const unsigned int dim)
        : Prism(Layout(section, dim))
      {
      }

      Box
      bounds() const override
      {
        Box box = FacetedShape::bounds();
        if (layout.dim == 2)
          box.lower[2] = box.upper[2] = 0;
        return box;
      }

      std::optional<std::vector<Facet>>
      facets(const Faceting &faceting) const override
      {
        if (layout.dim == 3)
          return FacetedShape::facets(faceting);
        std::vector<Facet> segments;
        for (std::size_t i = 0; i < layout.outline.points.size(); ++i)
          segments.push_back({layout.vertex(i, 0), layout.vertex(i + 1, 0)});
        return segments;
      }

    private:
      /// What the entries say.
      struct Layout
      {
        Layout(const Section &section, const unsigned int dim)
          : dim(dim)
          , outline(section, true)
        {
          if (dim == 1)
            section.fail("Shape", "the shape 'prism' needs Dimension = 2 or 3");
          const Point direction = read_direction(section, "Axis");
          while (axis < 3 && direction[axis] != 1)
            ++axis;
          if (axis == 3 || (dim == 2 && axis != 2))
            section.fail(
              "Axis",
              dim == 2 ?
                "must be z in two dimensions" :
                "must be x, y or z. Use Rotation for another direction");

          Box plan{outline.points[0], outline.points[0]};
          for (const Point &point : outline.points)
            plan = plan.hull({point, point});
          std::tie(from, to) = std::pair(-norm(plan.size()), norm(plan.size()));
          if (dim == 3)
            std::tie(from, to) =
              std::minmax({section.number("From"), section.number("To")});
          place.emplace(section, dim, in_space(plan.center(), (from + to) / 2));
        }

        Point
        in_space(const Point &point, const double height) const
        {
          Point result;
          result[axis]              = height;
          result[axis == 0 ? 1 : 0] = point[0];
          result[axis == 2 ? 1 : 2] = point[1];
          return result;
        }

        Point
        vertex(const std::size_t i, const double height) const
        {
          return (*place)(
            in_space(outline.points[i % outline.points.size()], height));
        }

        Solid
        solid() const
        {
          std::vector<Triangle> triangles;
          for (const auto &[a, b, c] : outline.triangulate())
            {
              triangles.emplace_back(vertex(a, to),
                                     vertex(b, to),
                                     vertex(c, to));
              if (from < to)
                triangles.emplace_back(vertex(a, from),
                                       vertex(c, from),
                                       vertex(b, from));
            }
          for (std::size_t i = 0; i < outline.points.size() && from < to; ++i)
            {
              triangles.emplace_back(vertex(i, from),
                                     vertex(i + 1, from),
                                     vertex(i + 1, to));
              triangles.emplace_back(vertex(i, from),
                                     vertex(i + 1, to),
                                     vertex(i, to));
            }
          // x, z and y are left-handed.
          if (axis == 1)
            for (Triangle &triangle : triangles)
              triangle = triangle.flipped();
          return {triangles, outline.area() * (dim == 3 ? to - from : 1)};
        }

        unsigned int             dim, axis = 0;
        Outline                  outline;
        double                   from, to;
        std::optional<Placement> place;
      };

      explicit Prism(Layout given)
        : FacetedShape(given.solid())
        , layout(std::move(given))
      {
      }

      const Layout layout;
    };

    const bool registered = ShapeRegistry::add<Prism>("prism");
  } // namespace
} // namespace hpmaxwell
