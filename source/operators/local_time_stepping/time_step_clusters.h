#pragma once

#include <hpmaxwell/operators/stepper.h>

#include "operators/matrix_free/operator_table.h"

namespace hpmaxwell
{
  /**
   * Sorts the cells into clusters: cluster k takes \f$2^k\f$ steps for each one
   * of the whole mesh. Neighbours differ by one at most, and the cells of a
   * port stay together.
   */
  struct TimeStepClusters
  {
    /// Chooses what is cheapest. All processes must call it.
    TimeStepClusters(const Space             &space,
                     const OperatorTable     &table,
                     const TimeScheme        &scheme,
                     const Stepper::Settings &settings);

    const TimeScheme *scheme; ///< That takes the steps.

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
    double
    assign(const Space &space, const std::vector<std::uint16_t> &step_bins);
  };

  /// Those of the scheme in the @p settings, or of order 6 if they allow it and
  /// it is cheaper.
  TimeStepClusters
  cheapest_clusters(const Space             &space,
                    const OperatorTable     &table,
                    Flux                     flux,
                    const Stepper::Settings &settings);
} // namespace hpmaxwell
