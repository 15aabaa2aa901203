#pragma once

#include "operators/matrix_free/cell_update.h"

namespace hpmaxwell
{
  /// Cells that threads share by cost.
  class CellList
  {
  public:
    CellList() = default;
    CellList(const Space &space, std::vector<std::uint32_t> members);

    /// Takes them through a stage.
    /// @return The number of modes updated.
    double
    update(const kernels::Table &table,
           const StageVectors   &stage,
           unsigned int          most_threads) const;

  private:
    std::vector<std::uint32_t> cells;
    std::vector<std::uint64_t> costs   = {0}; ///< Of the cells before each.
    double                     n_modes = 0;
  };
} // namespace hpmaxwell
