#pragma once

#include <hpmaxwell/operators/stepper.h>

#include "operator_table.h"

namespace hpmaxwell
{
  /**
   * Sorts the cells into clusters: cluster k takes \f$2^k\f$ steps for each one
   * of the whole mesh. Neighbours differ by one at most, and the cells of a
   * port stay together.
   */
  struct Clustering
  {
    /// Chooses what is cheapest. All processes must call it.
    Clustering(const Space             &space,
               const OperatorTable     &table,
               const TimeScheme        &scheme,
               const Stepper::Settings &settings);

    double step;       ///< Of cluster 0.
    double least_step; ///< The smallest stable one of any cell.
    Box    limiting;   ///< That cell.

    /// By own or ghost cell.
    std::vector<std::uint8_t> clusters;

    /// By cluster and cell: zero for its own cells, the distance from them for
    /// finer ones nearby, and more than the number of stages for the rest.
    std::vector<std::vector<std::uint8_t>> depths;

    /// By cell: whether a finer cluster touches it.
    std::vector<std::uint8_t> is_rim;

  private:
    double
    assign(const Space                                   &space,
           const std::vector<std::uint16_t>              &grades,
           const std::vector<std::vector<std::uint32_t>> &ties,
           unsigned int                                   n_stages);
  };
} // namespace hpmaxwell
