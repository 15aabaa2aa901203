#include "section_shape.h"

#include <map>

namespace hpmaxwell
{
  namespace
  {
    struct Chord
    {
      Point from, to;
      Point normal; ///< Of its triangle.
    };

    /// The segment in which a triangle crosses the plane, with the solid on its
    /// left.
    std::optional<Chord>
    slice(const Facet &triangle, const PortPlane &plane)
    {
      Chord segment;
      bool  crosses = false;
      for (unsigned int i = 0; i < 3; ++i)
        {
          // Both triangles at an edge must find the very same point.
          const Point &start = triangle[i], &end = triangle[(i + 1) % 3];
          const auto [a, b]  = std::minmax(start, end);
          const double first = a[plane.axis] - plane.position,
                       last  = b[plane.axis] - plane.position;
          if ((first > 0) == (last > 0))
            continue;

          // The section's axes are left-handed about y.
          const bool descends = start[plane.axis] > end[plane.axis];
          (descends == (plane.axis != 1) ? segment.from : segment.to) =
            plane.to_section(a + first / (first - last) * (b - a));
          crosses = true;
        }
      if (!crosses || segment.from == segment.to)
        return std::nullopt;
      const Point normal =
        cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
      segment.normal = 1 / norm(normal) * normal;
      return segment;
    }

    /// The plane lies next to the ends of the facets, so of two triangles that
    /// form a flat strip one gives a tiny segment. Such pairs are joined.
    std::vector<Facet>
    slice(const std::vector<Facet> &triangles, const PortPlane &plane)
    {
      std::multimap<Point, Chord> by_start;
      for (const Facet &triangle : triangles)
        if (const std::optional<Chord> segment = slice(triangle, plane))
          by_start.emplace(segment->from, *segment);
      for (auto &[start, segment] : by_start)
        for (auto next = by_start.find(segment.to);
             next != by_start.end() && next->first != start &&
             norm(next->second.normal - segment.normal) < 1e-9;
             next = by_start.find(segment.to))
          {
            segment.to = next->second.to;
            by_start.erase(next);
          }
      std::vector<Facet> segments;
      segments.reserve(by_start.size());
      for (const auto &[start, segment] : by_start)
        segments.push_back({start, segment.to});
      return segments;
    }

    class SectionShape : public Shape
    {
    public:
      SectionShape(const Shape              &whole,
                   const PortPlane          &plane,
                   const std::vector<Facet> &facets)
        : whole(whole)
        , plane(plane)
        , segments(slice(facets, plane))
      {
      }

      Box
      bounds() const override
      {
        return plane.to_section(whole.bounds());
      }

      std::optional<double>
      volume() const override
      {
        return whole.volume() == 0.0 ? std::optional(0.0) : std::nullopt;
      }

      bool
      contains(const Point &point) const override
      {
        return whole.contains(plane.to_case(point));
      }

      std::vector<double>
      crossings(const Point &from, const Point &to) const override
      {
        return whole.crossings(plane.to_case(from), plane.to_case(to));
      }

      bool
      surface_meets(const Box &box) const override
      {
        return whole.surface_meets(plane.to_case(box));
      }

      bool
      rim_meets(const Box &box) const override
      {
        return whole.rim_meets(plane.to_case(box));
      }

      std::vector<double>
      planes(const unsigned int axis) const override
      {
        return whole.planes(plane.tangents[axis]);
      }

      double
      uncertainty() const override
      {
        return whole.uncertainty();
      }

      std::optional<std::vector<Facet>>
      facets(const Faceting & /*faceting*/) const override
      {
        return segments;
      }

    private:
      const Shape             &whole;
      const PortPlane          plane;
      const std::vector<Facet> segments;
    };
  } // namespace

  std::unique_ptr<Shape>
  section_of(const Shape              &whole,
             const PortPlane          &plane,
             const std::vector<Facet> &facets)
  {
    return std::make_unique<SectionShape>(whole, plane, facets);
  }
} // namespace hpmaxwell
