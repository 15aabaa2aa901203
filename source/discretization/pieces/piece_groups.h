#pragma once

#include <cstdint>

#include "polygon.h"

namespace hpmaxwell
{
  /// The metal walls of a region, summed by the direction that they face.
  class Walls
  {
  public:
    /// Adds a polygon whose @p normal points out of the region, which lies in a
    /// @p cell.
    void
    add(const Polygon &polygon, const Point &normal, const Box &cell);

    void
    add(const Walls &other);

    /// Whether a wall of each stands back to back with one of the other, as do
    /// the two faces of a plate or of a sharp wedge.
    bool
    are_behind(const Walls &other) const;

  private:
    struct Sum
    {
      double area = 0, share = 0; ///< The latter is in faces of a cell.
      Point  normal, center;      ///< Weighted by area.
    };
    std::array<Sum, 6> sums;
  };

  /**
   * Regions that are joined step by step. One polynomial cannot hold the two
   * fields on either side of a wall, so it tells which groups should stay
   * apart.
   */
  class PieceGroups
  {
  public:
    /// Each region on its own.
    explicit PieceGroups(std::size_t n_regions);

    /// Notes that a sheet lies between two regions. It must precede all joins.
    void
    separate(std::uint32_t a, std::uint32_t b);

    /// The region that stands for the group of @p region.
    std::uint32_t
    find(std::uint32_t region);

    /// Whether a wall lies between two groups.
    bool
    are_separated(std::uint32_t a, std::uint32_t b);

    /// Adds the group @p b to the group @p a.
    void
    join(std::uint32_t a, std::uint32_t b);

    std::vector<Walls> walls; ///< By group. It is empty if there are none.

  private:
    std::vector<std::uint32_t>              parents;
    std::vector<std::vector<std::uint32_t>> beyond_sheets;
  };
} // namespace hpmaxwell
