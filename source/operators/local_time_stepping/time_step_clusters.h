#pragma once

#include <hpmaxwell/operators/stepper.h>

namespace hpmaxwell
{
  /**
   * The steps that one scheme takes on a mesh. Cells are sorted into clusters:
   * cluster k takes \f$2^k\f$ steps for each one of the whole mesh. Neighbours
   * differ by one at most, and MaxwellOperator::inseparable_cells() stay
   * together. Without local steps there is one cluster.
   */
  struct TimeStepClusters
  {
    /// Finds the step of cluster 0 that takes the least work. All processes
    /// must call it.
    TimeStepClusters(const MaxwellOperator   &maxwell,
                     const Stepper::Settings &settings);

    /// The modes that are updated for each unit of time, in all stages.
    double
    work() const
    {
      return cost * scheme->stages.size();
    }

    const TimeScheme *scheme;           ///< That takes the steps.
    bool              may_share_passes; ///< As Stepper::Settings::share_passes.

    double step;       ///< Of cluster 0.
    double least_step; ///< The smallest stable one of any cell.
    Box    limiting;   ///< That cell.
    double cost;       ///< Of one stage in every step, for each unit of time.

    /// By own or ghost cell.
    std::vector<std::uint8_t> clusters;

    unsigned int n_clusters = 1;

    /// By own or ghost cell: whether a finer cluster touches it, and whether a
    /// coarser one does.
    std::vector<std::uint8_t> meets_finer, meets_coarser;

    /// Whether a stage of cluster @p k reads an own or ghost cell.
    bool
    reads(const unsigned int k, const std::uint32_t cell) const
    {
      return clusters[cell] == k ||
             (clusters[cell] + 1U == k && meets_finer[cell]) ||
             (clusters[cell] == k + 1 && meets_coarser[cell]);
    }

  private:
    /// Puts each cell into the coarsest cluster whose step its bin allows.
    /// @return The `cost` of that.
    double
    assign(const Space &space, const std::vector<std::uint16_t> &step_bins);
  };
} // namespace hpmaxwell
