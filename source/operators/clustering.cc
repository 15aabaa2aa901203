#include "clustering.h"

#include "spread.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr int          max_cluster = 20;
    constexpr unsigned int per_octave  = 8;
    constexpr double       unlimited = std::numeric_limits<double>::infinity();

    std::vector<double>
    stable_steps(const Space         &space,
                 const OperatorTable &table,
                 const TimeScheme    &scheme,
                 const double         factor)
    {
      const kernels::Table view = table.view(Flux::upwind);
      std::vector<double>  steps(space.n_cells, unlimited);
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        if (space.n_modes(c) > 0)
          {
            const kernels::Medium &medium = view.media[view.cells[c].medium];
            steps[c] =
              factor *
              scheme.stable_step(space.rates(c),
                                 medium.loss + medium.shift +
                                   *std::max_element(medium.stretch,
                                                     medium.stretch + 3));
          }
      for (unsigned int p = 0; p < table.ports.size(); ++p)
        for (const OperatorTable::Slot &slot : table.ports[p])
          {
            const Port &port = space.grid.model.ports[p];
            steps[slot.cell] =
              std::min(steps[slot.cell],
                       factor / (2 * pi * port.cutoff(port.mode)));
          }
      return steps;
    }

    /// How often @p step must be halved to be stable.
    int
    halvings(const double step, const double stable)
    {
      return step <= stable * (1 + 1e-9) ?
               0 :
               std::ilogb(step / (stable * (1 + 1e-9))) + 1;
    }

    /// The step of cluster 0 that a histogram of the cells' steps favours.
    double
    promising_step(const Space                         &space,
                   const std::vector<double>           &stable,
                   const double                         least,
                   const std::function<double(double)> &shortened)
    {
      std::vector<double> costs(per_octave * (max_cluster - 1));
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        costs[std::min<double>(per_octave * std::log2(stable[c] / least) + 1e-9,
                               costs.size() - 1)] += space.cost(c);
      space.communicator.sum(costs.data(), costs.size());

      std::vector<double> steps(costs.size());
      for (unsigned int i = 0; i < steps.size(); ++i)
        steps[i] = least * std::exp2(double(i) / per_octave);
      double best = 0, lowest = unlimited;
      for (unsigned int candidate = 0; candidate < costs.size(); ++candidate)
        {
          // Each coarser cluster works on a part of the finer cells too.
          const double step = shortened(steps[candidate]);
          double       cost = 0;
          for (unsigned int i = 0; i < costs.size(); ++i)
            if (costs[i] > 0)
              cost += costs[i] *
                      (1.3 * (1U << halvings(step, steps[i])) - 0.3) / step;
          if (cost < 0.97 * lowest)
            std::tie(best, lowest) = std::pair(step, cost);
        }
      return best;
    }
  } // namespace

  Clustering::Clustering(const Space             &space,
                         const OperatorTable     &table,
                         const TimeScheme        &scheme,
                         const Stepper::Settings &settings)
  {
    const Communicator       &communicator = space.communicator;
    const std::vector<double> stable =
      stable_steps(space, table, scheme, settings.step_factor);
    const auto smallest = std::min_element(stable.begin(), stable.end());
    least_step =
      communicator.min(smallest == stable.end() ? unlimited : *smallest);
    if (least_step == unlimited)
      throw InputError("metal fills the whole domain");
    std::vector<Box> mine;
    if (smallest != stable.end() && *smallest == least_step)
      mine.push_back(
        space.grid.box(space.topology->ids[smallest - stable.begin()]));
    for (const std::vector<Box> &boxes : communicator.gather(mine))
      if (!boxes.empty())
        limiting = boxes[0];

    // A whole number of steps fills the time between two events.
    const auto shortened = [&](double wanted) {
      wanted = std::min(wanted, settings.longest_step);
      return settings.cadence < 1e6 * wanted ?
               settings.cadence /
                 std::ceil(settings.cadence / wanted * (1 - 1e-12)) :
               wanted;
    };
    std::vector<std::vector<std::uint32_t>> ties(table.ports.size());
    for (unsigned int p = 0; p < ties.size(); ++p)
      for (const OperatorTable::Slot &slot : table.ports[p])
        ties[p].push_back(slot.cell);

    if (settings.local_steps && !scheme.is_symplectic())
      {
        step        = promising_step(space, stable, least_step, shortened);
        double cost = 0;
        for (std::uint32_t c = 0; c < space.n_cells; ++c)
          cost += space.cost(c);
        if (halvings(step, least_step) > 0 &&
            assign(space, stable, ties, scheme.stages.size()) <
              0.95 * communicator.sum(cost) / shortened(least_step))
          return;
      }
    step = std::min(least_step, settings.longest_step);
    clusters.assign(space.topology->ids.size(), 0);
    is_rim = clusters;
    depths = {clusters};
  }

  /// Returns the cost per unit of time.
  double
  Clustering::assign(const Space                                   &space,
                     const std::vector<double>                     &stable,
                     const std::vector<std::vector<std::uint32_t>> &ties,
                     const unsigned int                             n_stages)
  {
    const Topology &topology = *space.topology;
    const int       finest   = halvings(step, least_step);
    clusters.assign(topology.ids.size(), finest);
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      clusters[c] = finest - halvings(step, stable[c]);
    spread(
      topology, clusters, [](std::uint32_t) { return 1; }, finest, ties);
    for (std::uint8_t &cluster : clusters)
      cluster = finest - cluster;

    // Costs are whole numbers, so that their sum does not depend on its order.
    double cost = 0;
    is_rim.assign(clusters.size(), false);
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      {
        for (const Topology::Neighbor &other : topology.neighbors(c))
          is_rim[c] |= !other.wall && clusters[other.cell] > clusters[c];
        cost +=
          double(is_rim[c] * n_stages * space.n_modes(c)) * (1U << clusters[c]);
      }
    topology.update_ghosts(is_rim);

    depths.assign(finest + 1, std::vector<std::uint8_t>(clusters.size()));
    for (int k = 0; k <= finest; ++k)
      {
        std::vector<std::uint8_t> &depth = depths[k];
        std::transform(clusters.begin(),
                       clusters.end(),
                       depth.begin(),
                       [&](const int cluster) {
                         return cluster == k ? 0 : n_stages + 1;
                       });
        if (k < finest)
          spread(
            topology,
            depth,
            [&](const std::uint32_t c) {
              return clusters[c] > k ? 1 : n_stages + 1;
            },
            n_stages,
            ties);
        for (std::uint32_t c = 0; c < space.n_cells; ++c)
          if (depth[c] < n_stages)
            cost += double((n_stages - depth[c]) * space.cost(c)) * (1U << k);
      }
    return space.communicator.sum(cost) / n_stages / step;
  }
} // namespace hpmaxwell
