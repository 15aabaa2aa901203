#pragma once

#include <hpmaxwell/discretization/field.h>

#include "operators/local_time_stepping/time_step_clusters.h"

namespace hpmaxwell
{
  /**
   * The cells that take steps. The field's support is where it is driven, or
   * exceeds the round-off of its largest value. Cells become active within a
   * margin of that, and stay so.
   *
   * It does not communicate. Each process judges by its own largest value, and
   * takes the cells beside its ghosts as driven, since a wave may enter there.
   */
  class ActiveRegion
  {
  public:
    /// The arguments must outlive it.
    ActiveRegion(const Field               &field,
                 const TimeStepClusters    &clustering,
                 std::vector<std::uint32_t> driven,
                 unsigned int               n_stages);

    /// Whether an own cell is updated.
    bool
    is_active(const std::uint32_t cell) const
    {
      return active[cell];
    }

    /// Activates more cells if the field has come halfway through the margin,
    /// and tells whether it did.
    bool
    update();

  private:
    void
    extend();

    const Field                     &field;
    const TimeStepClusters          &clustering;
    const std::vector<std::uint32_t> driven;
    const unsigned int               n_stages;

    std::vector<std::uint8_t>  active;
    std::vector<std::uint32_t> front_cells;
    double                     threshold  = 0;
    bool                       all_active = false;
  };
} // namespace hpmaxwell
