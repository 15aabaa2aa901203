#include <hpmaxwell/model/placement.h>
#include <hpmaxwell/model/shape.h>

namespace hpmaxwell
{
  namespace
  {
    /// A ball: in two dimensions a disc, and in one an interval.
    class Sphere : public Shape
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        section.declare("Center",
                        "",
                        "The centre of the sphere; the origin if empty.");
        section.declare("Radius", "", "The radius of the sphere.");
      }

      Sphere(const Section &section, const unsigned int dimension)
        : dim(dimension)
        , radius(section.positive("Radius"))
      {
        if (!std::isfinite(8 * radius * radius * radius))
          section.fail("Radius", "the value is too large to compute with");
        if (section.is_given("Center"))
          center = section.point("Center", dim);
        center = Placement(section, dim, center)(center);
      }

      Box
      bounds() const override
      {
        Point reach;
        std::fill_n(reach.begin(), dim, radius);
        return {center - reach, center + reach};
      }

      std::optional<double>
      volume() const override
      {
        const std::array<double, 3> unit_ball = {{2, pi, 4 * pi / 3}};
        return unit_ball[dim - 1] * std::pow(radius, dim);
      }

      bool
      contains(const Point &point) const override
      {
        return norm(point - center) < radius;
      }

      std::vector<double>
      crossings(const Point &from, const Point &to) const override
      {
        const Point step = to - from;
        if (dot(step, step) == 0)
          return {};

        // Start from the point of the line that is nearest to the centre.
        // Unlike the quadratic formula, this keeps its digits for a distant or
        // grazing line.
        const double nearest = dot(center - from, step) / dot(step, step);
        const double miss    = norm(from + nearest * step - center);
        if (miss >= radius)
          return {};

        const double half_chord =
          std::sqrt((radius - miss) * (radius + miss)) / norm(step);
        std::vector<double> found;
        for (const double t : {nearest - half_chord, nearest + half_chord})
          if (0 <= t && t <= 1)
            found.push_back(t);
        return found;
      }

      bool
      surface_meets(const Box &box) const override
      {
        Point nearest, farthest;
        for (unsigned int d = 0; d < dim; ++d)
          {
            const double below = box.lower[d] - center[d];
            const double above = box.upper[d] - center[d];
            nearest[d]         = std::clamp(0., below, above);
            farthest[d]        = std::max(-below, above);
          }
        return norm(nearest) <= radius && radius <= norm(farthest);
      }

      std::vector<double>
      planes(unsigned int) const override
      {
        if (dim > 1)
          return {};
        return {center[0] - radius, center[0] + radius};
      }

      std::optional<std::vector<Facet>>
      facets(const Faceting &faceting) const override
      {
        return dim == 3 ? triangles(faceting) : segments(faceting);
      }

    private:
      /// A regular polygon with the disc's area, as in Faceting::revolve().
      std::vector<Facet>
      segments(const Faceting &faceting) const
      {
        const unsigned int n      = 4 * faceting.n_chords(radius, pi / 2);
        const double       turn   = 2 * pi / n;
        const auto         vertex = [&](const unsigned int k) {
          return center +
                 radius * std::sqrt(turn / std::sin(turn)) *
                   Point(std::cos(k % n * turn), std::sin(k % n * turn));
        };
        std::vector<Facet> all;
        for (unsigned int k = 0; k < n; ++k)
          all.push_back({vertex(k), vertex(k + 1)});
        return all;
      }

      std::vector<Facet>
      triangles(const Faceting &faceting) const
      {
        // Of a sphere far larger than the region, a sector around it will do.
        const Point  towards = faceting.region.center() - center;
        const double reach   = norm(faceting.region.size()) / 2;
        const bool   is_cap  = norm(towards) > 2 * reach;
        const double arc     = is_cap ? std::asin(reach / norm(towards)) : pi;

        const unsigned int n       = 2 * faceting.n_chords(radius, arc / 2);
        const double       turn    = arc / n,
                     outer         = radius * std::sqrt(turn / std::sin(turn));
        std::vector<Point> profile = {{0, is_cap ? 0 : -outer}};
        for (int k = is_cap ? n : n - 1; k >= 0; --k)
          profile.emplace_back(outer * std::sin(k * turn),
                               outer * std::cos(k * turn));
        return faceting.revolve(profile,
                                center,
                                is_cap ? 1 / norm(towards) * towards :
                                         Point(0, 0, 1));
      }

      const unsigned int dim;
      const double       radius;
      Point              center;
    };

    const bool registered = ShapeRegistry::add<Sphere>("sphere");
  } // namespace
} // namespace hpmaxwell
