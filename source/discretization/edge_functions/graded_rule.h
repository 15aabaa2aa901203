#pragma once

#include <hpmaxwell/basis/legendre.h>

#include <vector>

namespace hpmaxwell
{
  /// The values of some functions, by point.
  using LineValues = std::vector<std::array<double, max_points>>;

  /// A Gauss rule on [0, 1] for a polynomial times a power of the distance from
  /// an end.
  struct GradedRule
  {
    /// The rule for the singular @p ends, as bits.
    static const GradedRule &
    of(unsigned int ends);

    /// One point, for an axis along which a box is flat.
    static const GradedRule &
    flat();

    std::size_t
    size() const
    {
      return weights.size();
    }

    /// Of each point from both ends, which keeps the digits of the small one.
    std::vector<std::array<double, 2>> distances;
    std::vector<double>                weights;
    LineValues                         legendre;
  };
} // namespace hpmaxwell
