#include "active_region.h"

#include "operators/local_time_stepping/propagate_minimum.h"

namespace hpmaxwell
{
  namespace
  {
    std::vector<std::uint32_t>
    with_cells_at_ghosts(const Topology            &topology,
                         std::vector<std::uint32_t> cells)
    {
      const auto is_ghost = [&](const Topology::Neighbor &other) {
        return !other.wall && other.cell >= topology.n_owned;
      };
      if (topology.communicator.size > 1)
        for (std::uint32_t c = 0; c < topology.n_owned; ++c)
          if (const Topology::Neighbors others = topology.neighbors(c);
              std::any_of(others.begin(), others.end(), is_ghost))
            cells.push_back(c);
      return cells;
    }
  } // namespace

  ActiveRegion::ActiveRegion(const Field               &field,
                             const TimeStepClusters    &clustering,
                             std::vector<std::uint32_t> driven,
                             const unsigned int         n_stages)
    : field(field)
    , clustering(clustering)
    , driven(with_cells_at_ghosts(*field.space().topology, std::move(driven)))
    , n_stages(n_stages)
    , active(field.space().n_cells)
  {
    extend();
  }

  void
  ActiveRegion::extend()
  {
    const Space        &space = field.space();
    std::vector<double> densities(space.n_cells);
    space.communicator.in_parallel(
      space.n_cells, 1024, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t c = begin; c < end; ++c)
          densities[c] = field.density(c);
      });
    const double peak = densities.empty() ?
                          0 :
                          *std::max_element(densities.begin(), densities.end());
    threshold =
      peak * (field.precision() == Precision::in_double ? 1e-32 : 1e-18);

    // Distances are in layers of cluster 0; a finer cluster gets through more
    // in a step. One step carries a value as many layers as it has stages.
    const int layer = 1 << (clustering.n_clusters - 1), watch = 2 * layer,
              margin = watch + n_stages * layer;
    std::vector<int>           distances(space.n_cells, margin + 1);
    std::vector<std::uint32_t> support = driven;
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      if (!(densities[c] <= threshold))
        support.push_back(c);
    for (const std::uint32_t c : support)
      distances[c] = 0;
    propagate_minimum_locally(
      *space.topology,
      distances,
      [&](const std::uint32_t c) { return layer >> clustering.clusters[c]; },
      margin,
      support);

    double costs[2] = {};
    front_cells.clear();
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      {
        active[c] |= distances[c] <= margin;
        costs[active[c]] +=
          double(space.cost(c)) * (1U << clustering.clusters[c]);
        if (distances[c] > watch && distances[c] <= watch + layer)
          front_cells.push_back(c);
      }
    all_active = costs[0] < 0.1 * costs[1];
    if (all_active)
      active.assign(space.n_cells, true);
  }

  bool
  ActiveRegion::update()
  {
    if (all_active || std::none_of(front_cells.begin(),
                                   front_cells.end(),
                                   [&](const std::uint32_t c) {
                                     return !(field.density(c) <= threshold);
                                   }))
      return false;
    extend();
    return true;
  }
} // namespace hpmaxwell
