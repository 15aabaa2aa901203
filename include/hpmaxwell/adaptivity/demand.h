#pragma once

#include <hpmaxwell/basis/legendre.h>
#include <hpmaxwell/model/parameters.h>

#include <limits>

namespace hpmaxwell
{
  /**
   * The least resolution of the cells that overlap a box. A cell gets the most
   * that any demand asks of it, and is coarsened where none objects.
   *
   * A demand may name a level, or a size that holds in any material and on any
   * root cell. Cells that are smaller than that can do with lower degrees.
   */
  struct Demand
  {
    /// A degree for cells of the demanded size, for half of it, and so on.
    using Degrees = std::array<std::uint8_t, 6>;

    Demand() = default;

    /// One level and one degree along every axis.
    Demand(const Box         &region,
           const unsigned int least_level,
           const unsigned int degree)
      : region(region)
    {
      level.fill(least_level);
      for (Degrees &degrees : need)
        degrees.fill(degree);
    }

    Box                         region;  ///< It may reach beyond the domain.
    std::array<std::uint8_t, 3> level{}; ///< By axis.

    /// By axis: the longest time that light may take to cross a cell.
    Point size = {std::numeric_limits<double>::infinity(),
                  std::numeric_limits<double>::infinity(),
                  std::numeric_limits<double>::infinity()};

    std::array<Degrees, 3> need{}; ///< By axis: lower degrees are raised.
    std::array<Degrees, 3> keep{}; ///< Degrees are not reduced below these.
  };

  /// What adaptivity may do: the entries of "Adaptivity" that all strategies
  /// share.
  struct Limits
  {
    Limits() = default;

    /// Reads the entries.
    explicit Limits(const Section &adaptivity);

    /// Declares them.
    static void
    declare_parameters(const Section &adaptivity);

    unsigned int max_level     = 3;     ///< Of bisection.
    unsigned int min_degree    = 0;     ///< Along every axis.
    unsigned int max_degree    = 6;     ///< Likewise.
    bool         anisotropic_p = true;  ///< Whether each axis has its degree.
    bool         anisotropic_h = false; ///< Whether each has its level.
  };
} // namespace hpmaxwell
