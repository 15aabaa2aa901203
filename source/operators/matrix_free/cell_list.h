#pragma once

#include "cell_update.h"

namespace hpmaxwell
{
  /// Own cells that take a stage together. Threads share them by their cost.
  class CellList
  {
  public:
    CellList() = default;
    CellList(const Space &space, std::vector<std::uint32_t> members);

    /// Takes them through a stage, on up to @p most_threads threads.
    /// @return The number of modes updated.
    double
    update(const CellUpdate   &update_range,
           const StageVectors &stage,
           unsigned int        most_threads) const;

  private:
    std::vector<std::uint32_t> cells;
    std::vector<std::uint64_t> costs   = {0}; ///< Of the cells before each.
    double                     n_modes = 0;
  };
} // namespace hpmaxwell
