#include "outline.h"

#include <numeric>

namespace hpmaxwell
{
  namespace
  {
    /// Positive if the way from @p a over @p b to @p c turns left.
    double
    turn(const Point &a, const Point &b, const Point &c)
    {
      return cross(b - a, c - a)[2];
    }

    /// Whether the segments ab and cd have a point in common. Each must have
    /// its ends on both sides of the other's line. The bounding boxes decide if
    /// all four points lie on one line.
    bool
    segments_meet(const Point &a,
                  const Point &b,
                  const Point &c,
                  const Point &d)
    {
      return Box{a, a}.hull({b, b}).meets(Box{c, c}.hull({d, d})) &&
             turn(a, b, c) * turn(a, b, d) <= 0 &&
             turn(c, d, a) * turn(c, d, b) <= 0;
    }

    std::string
    describe(const Point &from, const Point &to)
    {
      return message("the edge from (",
                     from[0],
                     ", ",
                     from[1],
                     ") to (",
                     to[0],
                     ", ",
                     to[1],
                     ")");
    }
  } // namespace

  Outline::Outline(const Section &section, const bool is_closed)
    : points(section.points("Points", 2))
  {
    points.erase(std::unique(points.begin(), points.end()), points.end());
    if (is_closed && points.size() > 1 && points.front() == points.back())
      points.pop_back();
    const std::size_t n = points.size(), n_edges = is_closed ? n : n - 1;
    if (n < 2U + is_closed)
      section.fail("Points",
                   message("needs at least ",
                           2 + is_closed,
                           " different points"));

    // Test all pairs of edges that are not neighbours. The last edge is a
    // neighbour of the first if it ends where that begins.
    for (std::size_t i = 0; i < n_edges; ++i)
      for (std::size_t j = i + 2; j < n_edges; ++j)
        if (const Point &end = points[(j + 1) % n];
            (i > 0 || j + 1 < n_edges || end != points[0]) &&
            segments_meet(points[i], points[i + 1], points[j], end))
          section.fail(
            "Points",
            describe(points[i], points[i + 1]) + " meets " +
              describe(points[j], end) +
              ". List the points in their order along the outline, and "
              "make a hole with a later object");
    if (is_closed && area() == 0)
      section.fail("Points", "all lie on one line");
    if (is_closed && area() < 0)
      std::reverse(points.begin(), points.end());
  }

  double
  Outline::area() const
  {
    double sum = 0;
    for (std::size_t i = 2; i < points.size(); ++i)
      sum += turn(points[0], points[i - 1], points[i]) / 2;
    return sum;
  }

  std::vector<std::array<unsigned int, 3>>
  Outline::triangulate() const
  {
    // Ear clipping: a corner that turns left and holds no other vertex can be
    // cut off. If round-off hides all such corners for a whole round, the rest
    // has no area, and any corner will do.
    std::vector<unsigned int> left(points.size());
    std::iota(left.begin(), left.end(), 0);
    std::vector<std::array<unsigned int, 3>> triangles;
    for (std::size_t i = 0, misses = 0; left.size() > 2; ++i)
      {
        const std::size_t n = left.size();
        i %= n;
        const std::array corner = {left[(i + n - 1) % n],
                                   left[i],
                                   left[(i + 1) % n]};
        const Point     &a = points[corner[0]], &b = points[corner[1]],
                    &c       = points[corner[2]];
        const auto is_within = [&](const unsigned int other) {
          const Point &p = points[other];
          return p != a && p != b && p != c && turn(a, b, p) >= 0 &&
                 turn(b, c, p) >= 0 && turn(c, a, p) >= 0;
        };
        if (++misses > n || (turn(a, b, c) > 0 &&
                             std::none_of(left.begin(), left.end(), is_within)))
          {
            triangles.push_back(corner);
            left.erase(left.begin() + i);
            misses = 0;
          }
      }
    return triangles;
  }
} // namespace hpmaxwell
