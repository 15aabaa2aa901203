#pragma once

#include <deal.II/base/config.h>

#include <deal.II/base/types.h>

#include <vector>

/// @file
/// What differs between the versions of deal.II from 9.4 on.
namespace hpmaxwell::deal_ii_version
{
  /// The orientation of two periodic faces that are translates of each other.
#if DEAL_II_VERSION_GTE(9, 7, 0)
  constexpr auto standard_orientation =
    dealii::numbers::default_geometric_orientation;
#else
  constexpr unsigned char standard_orientation = 1;
#endif

  /// Completes a serial SolutionTransfer that was prepared with @p before.
  template <typename Transfer, typename VectorType>
  void
  interpolate(Transfer                                       &transfer,
              [[maybe_unused]] const std::vector<VectorType> &before,
              std::vector<VectorType>                        &after)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    transfer.interpolate(after);
#else
    transfer.interpolate(before, after);
#endif
  }
} // namespace hpmaxwell::deal_ii_version
