#pragma once

#include <hpmaxwell/model/box.h>

#include <optional>
#include <vector>

namespace hpmaxwell
{
  /**
   * A triangle without orientation. Its vertices are kept sorted, so that
   * neighbours compute the very same numbers for the edge they share and no
   * segment slips between them. With two equal vertices it is a line segment.
   */
  class Triangle
  {
  public:
    /// The triangle with these vertices, in any order.
    Triangle(const Point &a, const Point &b, const Point &c);

    /// A vertex, in lexicographic order.
    const Point &
    operator[](const unsigned int i) const
    {
      return vertices[i];
    }

    /// Orders triangles by their vertices.
    bool
    operator<(const Triangle &other) const;

    /// Whether the vertices are the same.
    bool
    operator==(const Triangle &other) const;

    /// The smallest box around it.
    Box
    bounds() const;

    /// A normal whose length is the area.
    Point
    area_vector() const;

    /// Whether it has a point in common with @p box.
    bool
    meets(const Box &box) const;

    /// The t in [0, 1] at which from + t (to - from) passes through, if any.
    std::optional<double>
    crossing(const Point &from, const Point &to) const;

  private:
    std::array<Point, 3> vertices;
  };

  /// An edge of a surface, with the triangles that it belongs to.
  struct Edge
  {
    Point                     from;      ///< The lexicographically smaller end.
    Point                     to;        ///< The other end.
    std::vector<unsigned int> triangles; ///< Their indices.
  };

  /// The distinct edges of @p triangles. Shared vertices must be equal exactly.
  std::vector<Edge>
  find_edges(const std::vector<Triangle> &triangles);
} // namespace hpmaxwell
