#include "triangle.h"

#include <tuple>

namespace hpmaxwell
{
  Triangle::Triangle(const Point &a, const Point &b, const Point &c)
    : vertices{{a, b, c}}
  {
    std::sort(vertices.begin(), vertices.end());
  }

  bool
  Triangle::operator<(const Triangle &other) const
  {
    return vertices < other.vertices;
  }

  bool
  Triangle::operator==(const Triangle &other) const
  {
    return vertices == other.vertices;
  }

  Box
  Triangle::bounds() const
  {
    const auto &[a, b, c] = vertices;
    return Box{a, a}.hull({b, b}).hull({c, c});
  }

  Point
  Triangle::area_vector() const
  {
    const auto &[a, b, c] = vertices;
    return 0.5 * cross(b - a, c - a);
  }

  bool
  Triangle::meets(const Box &box) const
  {
    if (!bounds().meets(box))
      return false;

    // Two convex bodies meet unless a plane separates them, and such a plane is
    // parallel to a face of one or to an edge of each.
    const Point a         = vertices[0] - box.center();
    const Point b         = vertices[1] - box.center();
    const Point c         = vertices[2] - box.center();
    const auto  separates = [&](const Point &normal) {
      double reach = 0;
      for (unsigned int d = 0; d < 3; ++d)
        reach += std::abs(normal[d]) * box.size()[d] / 2;
      const auto [lowest, highest] =
        std::minmax({dot(normal, a), dot(normal, b), dot(normal, c)});
      return lowest > reach || highest < -reach;
    };

    if (separates(area_vector()))
      return false;
    for (const Point &edge : {b - a, c - b, a - c})
      for (const Point &axis : {Point(1, 0, 0), Point(0, 1, 0), Point(0, 0, 1)})
        if (separates(cross(edge, axis)))
          return false;
    return true;
  }

  std::optional<double>
  Triangle::crossing(const Point &from, const Point &to) const
  {
    const auto &[a, b, c] = vertices;
    const Point  normal   = area_vector();
    const double before   = dot(normal, from - a);
    const double after    = dot(normal, to - a);
    if ((before > 0) == (after > 0))
      return std::nullopt;

    const auto passes_left = [&](const Point &p, const Point &q) {
      return dot(cross(to - from, p - from), q - p) > 0;
    };
    const bool side = passes_left(a, b);
    if (passes_left(b, c) != side || passes_left(a, c) == side)
      return std::nullopt;
    return before / (before - after);
  }

  std::vector<Edge>
  find_edges(const std::vector<Triangle> &triangles)
  {
    std::vector<std::tuple<Point, Point, unsigned int>> uses;
    uses.reserve(3 * triangles.size());
    for (unsigned int i = 0; i < triangles.size(); ++i)
      {
        const Triangle &t = triangles[i];
        uses.insert(uses.end(),
                    {{t[0], t[1], i}, {t[1], t[2], i}, {t[0], t[2], i}});
      }
    std::sort(uses.begin(), uses.end());

    std::vector<Edge> edges;
    for (const auto &[from, to, triangle] : uses)
      {
        if (edges.empty() || edges.back().from != from || edges.back().to != to)
          edges.push_back({from, to, {}});
        edges.back().triangles.push_back(triangle);
      }
    return edges;
  }
} // namespace hpmaxwell
