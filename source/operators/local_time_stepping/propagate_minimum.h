#pragma once

#include <hpmaxwell/discretization/topology.h>

namespace hpmaxwell
{
  /// Passes the values of the cells in @p queue on among the own cells, as
  /// propagate_minimum() does, and empties it. It does not communicate.
  template <typename Value, typename Cost>
  void
  propagate_minimum_locally(const Topology             &topology,
                            std::vector<Value>         &values,
                            const Cost                 &cost,
                            const int                   limit,
                            std::vector<std::uint32_t> &queue)
  {
    for (std::size_t next = 0; next < queue.size(); ++next)
      if (const int value = values[queue[next]]; value < limit)
        for (const Topology::Neighbor &other : topology.neighbors(queue[next]))
          if (const std::uint32_t c = other.cell;
              !other.wall && c < topology.n_owned && values[c] > value &&
              values[c] > value + int(cost(c)))
            {
              values[c] = value + cost(c);
              queue.push_back(c);
            }
    queue.clear();
  }

  /**
   * Lowers each cell's value to that of any open neighbour plus `cost(cell)`,
   * until nothing changes on any process. Values of @p limit and above are not
   * passed on. The cells of each list in @p groups, on all processes, end up
   * with one value. There is a value for each ghost too.
   */
  template <typename Value, typename Cost>
  void
  propagate_minimum(const Topology                                &topology,
                    std::vector<Value>                            &values,
                    const Cost                                    &cost,
                    const int                                      limit,
                    const std::vector<std::vector<std::uint32_t>> &groups = {})
  {
    std::vector<std::uint32_t> queue, at_ghosts;
    const auto lower = [&](const std::uint32_t cell, const int value) {
      if (value < values[cell])
        {
          values[cell] = value;
          queue.push_back(cell);
        }
    };
    const auto for_neighbors = [&](const std::uint32_t cell,
                                   const auto         &visit) {
      for (const Topology::Neighbor &other : topology.neighbors(cell))
        if (!other.wall)
          visit(other.cell);
    };

    for (std::uint32_t c = 0; c < topology.n_owned; ++c)
      {
        if (values[c] < limit)
          queue.push_back(c);
        if (topology.communicator.size > 1)
          for_neighbors(c, [&](const std::uint32_t other) {
            if (other >= topology.n_owned &&
                (at_ghosts.empty() || at_ghosts.back() != c))
              at_ghosts.push_back(c);
          });
      }
    do
      {
        propagate_minimum_locally(topology, values, cost, limit, queue);
        topology.update_ghosts(values);
        for (const std::uint32_t c : at_ghosts)
          for_neighbors(c, [&](const std::uint32_t other) {
            if (values[other] < limit)
              lower(c, values[other] + cost(c));
          });
        std::vector<double> lowest(groups.size(), 1e9);
        for (std::size_t g = 0; g < groups.size(); ++g)
          for (const std::uint32_t c : groups[g])
            lowest[g] = std::min<double>(lowest[g], values[c]);
        topology.communicator.min(lowest.data(), lowest.size());
        for (std::size_t g = 0; g < groups.size(); ++g)
          for (const std::uint32_t c : groups[g])
            lower(c, lowest[g]);
      }
    while (topology.communicator.any(!queue.empty()));
  }
} // namespace hpmaxwell
