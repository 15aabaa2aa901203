#pragma once

#include <hpmaxwell/discretization/field.h>

#include "clustering.h"

namespace hpmaxwell
{
  /**
   * Which cells take steps. A cell is live if it is driven, or if its field
   * exceeds the round-off of the largest. Cells are awake within a margin of
   * live ones, and stay so. All processes must call the functions together.
   */
  class Wakefulness
  {
  public:
    /// The arguments must outlive it.
    Wakefulness(const Field               &field,
                const Clustering          &clustering,
                std::vector<std::uint32_t> driven,
                unsigned int               n_stages);

    /// Whether an own cell is updated.
    bool
    is_awake(const std::uint32_t cell) const
    {
      return awake[cell];
    }

    /// Wakes more cells if the field has come halfway through the margin, and
    /// tells whether it did.
    bool
    update();

  private:
    void
    wake();

    const Field                     &field;
    const Clustering                &clustering;
    const std::vector<std::uint32_t> driven;
    const unsigned int               n_stages;

    std::vector<std::uint8_t>  awake;
    std::vector<std::uint32_t> sentinels;
    double                     threshold = 0;
    bool                       all_awake = false;
  };
} // namespace hpmaxwell
