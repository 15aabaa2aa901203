#include "triangle.h"

#include <tuple>

namespace hpmaxwell
{
  Triangle::Triangle(const Point &a, const Point &b, const Point &c)
    : vertices{{a, b, c}}
    , sign(((b < a) + (c < a) + (c < b)) % 2 == 0 ? 1 : -1)
  {
    std::sort(vertices.begin(), vertices.end());
  }

  Triangle
  Triangle::flipped() const
  {
    Triangle result = *this;
    result.sign     = -sign;
    return result;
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

  bool
  Triangle::shares_vertex(const Triangle &other) const
  {
    return std::find_first_of(vertices.begin(),
                              vertices.end(),
                              other.vertices.begin(),
                              other.vertices.end()) != vertices.end();
  }

  Point
  Triangle::middle() const
  {
    // Rays are cast from this point. With irrational weights, they are unlikely
    // to pass exactly through an edge of a regular mesh.
    const auto &[a, b, c] = vertices;
    return a + (1 / pi) * (b - a) + std::sqrt(0.125) * (c - a);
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
    return 0.5 * sign * cross(b - a, c - a);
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

  bool
  Triangle::meets(const Triangle &other, const double margin) const
  {
    if (!bounds().grown(margin).meets(other.bounds()))
      return false;

    // The separating axis theorem, as for a box. The candidates are the two
    // normals and the cross products of the edges. For triangles in one plane
    // those all coincide, so the edges' normals within that plane are tried
    // too.
    const auto separates = [&](const Point &normal) {
      const auto range = [&](const Triangle &t) {
        return std::minmax({dot(normal, t[0] - vertices[0]),
                            dot(normal, t[1] - vertices[0]),
                            dot(normal, t[2] - vertices[0])});
      };
      const auto   own = range(*this), others = range(other);
      const double gap =
        std::max(own.first - others.second, others.first - own.second);
      return gap > margin * norm(normal);
    };
    const auto edge = [](const Triangle &t, const unsigned int i) {
      return t[(i + 1) % 3] - t[i];
    };

    for (const Triangle *t : {this, &other})
      {
        const Point normal = t->area_vector();
        if (separates(normal))
          return false;
        for (unsigned int i = 0; i < 3; ++i)
          if (separates(cross(normal, edge(*t, i))))
            return false;
      }
    for (unsigned int i = 0; i < 3; ++i)
      for (unsigned int j = 0; j < 3; ++j)
        if (separates(cross(edge(*this, i), edge(other, j))))
          return false;
    return true;
  }

  std::optional<double>
  Triangle::crossing(const Point &from, const Point &to) const
  {
    const auto &[a, b, c] = vertices;
    const Point  normal   = cross(b - a, c - a);
    const double before   = dot(normal, from - a);
    const double after    = dot(normal, to - a);
    if ((before > 0) == (after > 0))
      return std::nullopt;

    // The segment crosses the plane. It hits the triangle if it passes all
    // three edges on the same side. Each edge is tested from its smaller vertex
    // to its larger, so the neighbour across it gets the same bits, and exactly
    // one of the two is hit. The edge from a to c runs against the cycle.
    const auto passes_left = [&](const Point &p, const Point &q) {
      return dot(cross(to - from, p - from), q - p) > 0;
    };
    const bool side = passes_left(a, b);
    if (passes_left(b, c) != side || passes_left(a, c) == side)
      return std::nullopt;
    return before / (before - after);
  }

  std::vector<Triangle>
  to_triangles(const std::vector<Facet> &facets)
  {
    std::vector<Triangle> triangles;
    triangles.reserve(facets.size());
    for (const auto &[a, b, c] : facets)
      triangles.emplace_back(a, b, c);
    return triangles;
  }

  std::vector<Edge>
  find_edges(const std::vector<Triangle> &triangles)
  {
    // Sorting brings all uses of one edge together.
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
