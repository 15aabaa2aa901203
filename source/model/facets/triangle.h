#pragma once

#include <hpmaxwell/model/faceting.h>

#include <optional>
#include <vector>

namespace hpmaxwell
{
  /**
   * An oriented triangle. Its vertices are kept sorted, so that
   * neighbours compute the very same numbers for the edge they share and no
   * segment slips between them. With two equal vertices it is a line segment.
   */
  class Triangle
  {
  public:
    /// The triangle whose vertices run counterclockwise, seen from its front.
    Triangle(const Point &a, const Point &b, const Point &c);

    /// A vertex, in lexicographic order.
    const Point &
    operator[](const unsigned int i) const
    {
      return vertices[i];
    }

    /// 1 if the sorted vertices run as the given ones did, else -1.
    int
    orientation() const
    {
      return sign;
    }

    /// The vertices, counterclockwise.
    Facet
    facet() const
    {
      return {vertices[0],
              vertices[sign > 0 ? 1 : 2],
              vertices[sign > 0 ? 2 : 1]};
    }

    /// The same triangle with front and back exchanged.
    Triangle
    flipped() const;

    /// Orders triangles by their vertices.
    bool
    operator<(const Triangle &other) const;

    /// Whether the vertices are the same, in any order.
    bool
    operator==(const Triangle &other) const;

    /// Whether at least one is.
    bool
    shares_vertex(const Triangle &other) const;

    /// A point near the centroid, but in line with no likely edge.
    Point
    middle() const;

    /// The smallest box around it.
    Box
    bounds() const;

    /// The normal on its front whose length is the area.
    Point
    area_vector() const;

    /// Whether it has a point in common with @p box.
    bool
    meets(const Box &box) const;

    /// Whether it comes within @p margin of @p other. Near corners, it may err
    /// towards true by a few margins.
    bool
    meets(const Triangle &other, double margin) const;

    /// The t in [0, 1] at which from + t (to - from) passes through, if any.
    std::optional<double>
    crossing(const Point &from, const Point &to) const;

  private:
    std::array<Point, 3> vertices;
    int                  sign;
  };

  /// @p facets as triangles.
  std::vector<Triangle>
  to_triangles(const std::vector<Facet> &facets);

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
