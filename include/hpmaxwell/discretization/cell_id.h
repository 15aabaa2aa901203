#pragma once

#include <hpmaxwell/basis/overlap.h>

#include <tuple>

namespace hpmaxwell
{
  /// The most bisections of a root cell along an axis.
  constexpr unsigned int max_level = 24;

  /// A half-open box in whole numbers. A root cell has the edge length
  /// \f$2^{\text{max\_level}}\f$, so comparisons of cells are exact.
  struct Span
  {
    std::array<std::int64_t, 3> begin; ///< The first position inside.
    std::array<std::int64_t, 3> end;   ///< The first one beyond.

    /// Whether the interiors meet.
    bool
    overlaps(const Span &other) const
    {
      for (unsigned int d = 0; d < 3; ++d)
        if (other.end[d] <= begin[d] || other.begin[d] >= end[d])
          return false;
      return true;
    }
  };

  /// The place of a cell: an Interval along each axis, counted from the first
  /// root cell. Along an axis that the case lacks, it is that root cell.
  struct CellId
  {
    std::array<std::uint64_t, 3> index{}; ///< Among the cells of its level.
    std::array<std::uint8_t, 3>  level{}; ///< Bisections of the root cell.

    /// The extent along an axis.
    Interval
    interval(const unsigned int d) const
    {
      return {level[d], index[d]};
    }

    /// The number of the root cell along an axis.
    std::uint32_t
    root(const unsigned int d) const
    {
      return index[d] >> level[d];
    }

    /// The same place in whole numbers.
    Span
    span() const
    {
      Span span{};
      for (unsigned int d = 0; d < 3; ++d)
        {
          span.begin[d] = index[d] << (max_level - level[d]);
          span.end[d]   = (index[d] + 1) << (max_level - level[d]);
        }
      return span;
    }

    /// The cell that was bisected along the axes whose bits @p axes has.
    CellId
    parent(const unsigned int axes) const
    {
      CellId id = *this;
      for (unsigned int d = 0; d < 3; ++d)
        if (axes >> d & 1)
          {
            --id.level[d];
            id.index[d] /= 2;
          }
      return id;
    }

    /// Whether the two are the same.
    bool
    operator==(const CellId &other) const
    {
      return index == other.index && level == other.level;
    }

    /// An order on which all processes agree.
    bool
    operator<(const CellId &other) const
    {
      return std::tie(index, level) < std::tie(other.index, other.level);
    }
  };
} // namespace hpmaxwell
