#pragma once

#include <hpmaxwell/basis/legendre.h>

namespace hpmaxwell
{
  /// The interval \f$2^{-level} [index, index + 1]\f$. Two of them are either
  /// nested or have no interior point in common.
  struct Interval
  {
    unsigned int  level = 0; ///< The number of bisections.
    std::uint64_t index = 0; ///< The position among those of its level.
  };

  /// Level differences up to this are tabulated at the first call; larger ones
  /// are computed when they are first asked for, and kept.
  constexpr unsigned int max_tabulated_difference = 6;

  /**
   * The \f$L^2\f$ projection between the modes of two nested intervals,
   * \f$ P_{mn} = |I_{to}|^{-1} \int_{I_{to} \cap I_{from}} \varphi_m^{to}
   * \varphi_n^{from} \f$. It refines, merges and couples hanging faces. Merging
   * across one level is half the transpose of refining.
   *
   * The result lives as long as the program. It is null for equal intervals,
   * which stands for the identity.
   */
  const Matrix1D *
  projection(const Interval &from, const Interval &to);

  /// The projection of a polynomial on @p whole that is set to zero outside
  /// @p part. It is null if @p part covers @p whole.
  const Matrix1D *
  window(const Interval &whole, const Interval &part);
} // namespace hpmaxwell
