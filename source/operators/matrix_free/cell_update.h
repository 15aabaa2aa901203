#pragma once

#include <hpmaxwell/discretization/field.h>

namespace hpmaxwell
{
  /// One stage of an integrator: `result = base + steps * L source`.
  struct StageVectors
  {
    const Field &source;
    const Field &base; ///< It may be the result.
    Field       &result;
    double       steps[2]; ///< For E and for H.
  };

  /// Takes a range of own cells through a stage, once their exterior states are
  /// there. Threads may call it for different cells at the same time.
  using CellUpdate = std::function<
    void(const std::uint32_t *, const std::uint32_t *, const StageVectors &)>;

  /**
   * The CellUpdate by the vectorised kernels, with the poles and lossy walls of
   * @p media unless that is null. Each cell takes the routine of its
   * CellKind. Every sweep ends here, be it of a tile, a cluster of local steps
   * or the cells that wait for other processes, so a new kind needs one more
   * case here and no change to those.
   *
   * That rests on two rules for a kind's update. It reads no further than its
   * neighbours' CellLayout::n_shared_modes(), and writes only its own
   * storage. Edge functions must afterwards be shared; see EdgeSpace.
   */
  void
  update_cells(const kernels::Table &table,
               const MediaTerms     *media,
               const std::uint32_t  *begin,
               const std::uint32_t  *end,
               const StageVectors   &stage);
} // namespace hpmaxwell
