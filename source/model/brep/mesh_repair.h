#pragma once

#include <hpmaxwell/model/faceting.h>

#include <optional>

namespace hpmaxwell
{
  /// A triangle, by the numbers of its vertices.
  using Corners = std::array<unsigned int, 3>;

  /// An edge, from one vertex to another.
  using Link = std::pair<unsigned int, unsigned int>;

  /// The edges that more of @p triangles run along forwards than backwards. A
  /// closed surface has none.
  std::vector<Link>
  open_edges(const std::vector<Corners> &triangles);

  /// For each of @p vertices, the one that replaces it if the ends of the
  /// @p open edges that lie within @p tolerance of each other become one.
  std::vector<unsigned int>
  weld_ends(const std::vector<Point> &vertices,
            const std::vector<Link>  &open,
            double                    tolerance);

  /// Triangles that close the holes at the @p open edges, or nothing if a hole
  /// is on average wider than @p width.
  std::optional<std::vector<Corners>>
  fill_slits(const std::vector<Point> &vertices,
             const std::vector<Link>  &open,
             double                    width);
} // namespace hpmaxwell
