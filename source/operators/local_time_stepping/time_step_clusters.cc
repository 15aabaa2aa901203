#include "time_step_clusters.h"

#include <cassert>

#include "propagate_minimum.h"

namespace hpmaxwell
{
  namespace
  {
    /// The steps of two cells differ by a million at most.
    constexpr int max_cluster = 20;

    /// Steps are rounded down to bins, of which an octave has this many.
    constexpr unsigned int per_octave = 16;

    constexpr double unlimited = std::numeric_limits<double>::infinity();

    /// How often @p step must be halved to be stable.
    int
    halvings(const double step, const double stable)
    {
      return step <= stable * (1 + 1e-9) ?
               0 :
               std::ilogb(step / (stable * (1 + 1e-9))) + 1;
    }

    /// The step that goes with a bin.
    double
    step_of_bin(const double least, const unsigned int step_bin)
    {
      return least * std::exp2(double(step_bin) / per_octave);
    }

    /**
     * Each cell's step, as a bin above the least, lowered so that it rises
     * slowly from cell to cell. A cluster extrapolates the finer cells nearby
     * over its own step, and stays stable only if those that are much too stiff
     * for it lie behind others that pass little on in that time.
     */
    std::vector<std::uint16_t>
    bin_steps(
      const Space                                   &space,
      const std::vector<double>                     &stable,
      const double                                   least,
      const TimeScheme                              &scheme,
      const std::vector<std::vector<std::uint32_t>> &same_cluster_groups)
    {
      const int                  highest = per_octave * (max_cluster - 1) - 1;
      std::vector<std::uint16_t> step_bins(space.topology->ids.size(), highest);
      std::vector<std::uint8_t>  rises(space.n_cells, 1);
      space.communicator.in_parallel(
        space.n_cells,
        2048,
        [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t c = begin; c < end; ++c)
            if (space.n_modes(c) > 0)
              {
                step_bins[c] = std::min<double>(
                  per_octave * std::log2(stable[c] / least) + 1e-9, highest);

                // This measures the part of a value on one face that reaches
                // the opposite face within the cell's own step.
                const std::array<double, 3> rates  = space.rates(c);
                double                      passed = 0;
                for (unsigned int d = 0; d < space.grid.dim; ++d)
                  passed = std::max(passed,
                                    stable[c] * rates[d] / (space.n(c)[d] + 1));
                rises[c] = std::clamp<double>(
                  per_octave * scheme.steepest_rise / passed + 1e-9,
                  1,
                  per_octave);
              }
        });
      propagate_minimum(
        *space.topology,
        step_bins,
        [&](const std::uint32_t c) { return rises[c]; },
        highest,
        same_cluster_groups);
      return step_bins;
    }

    /// The step of cluster 0 that a histogram of the cells' steps favours.
    double
    promising_step(const Space                         &space,
                   const std::vector<std::uint16_t>    &step_bins,
                   const double                         least,
                   const std::function<double(double)> &shortened)
    {
      std::vector<double> costs(per_octave * (max_cluster - 1));
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        costs[step_bins[c]] += space.cost(c);
      space.communicator.sum(costs.data(), costs.size());

      std::vector<double> steps(costs.size());
      for (unsigned int i = 0; i < steps.size(); ++i)
        steps[i] = step_of_bin(least, i);
      double best = 0, lowest = unlimited;
      while (costs.back() == 0)
        costs.pop_back();
      for (unsigned int candidate = 0;
           candidate < costs.size() &&
           (candidate == 0 ||
            shortened(steps[candidate - 1]) < shortened(unlimited));
           ++candidate)
        {
          // A cell that is k clusters down takes 2^k steps. Each coarser
          // cluster reads a part of the finer cells too, which is counted as
          // 0.3 of their further steps.
          const double step = shortened(steps[candidate]);
          double       cost = 0;
          for (unsigned int i = 0; i < costs.size(); ++i)
            if (costs[i] > 0)
              cost += costs[i] *
                      (1.3 * (1U << halvings(step, steps[i])) - 0.3) / step;

          // A longer step brings more clusters, so it must gain something.
          if (cost < 0.97 * lowest)
            std::tie(best, lowest) = std::pair(step, cost);
        }
      return best;
    }
  } // namespace

  TimeStepClusters::TimeStepClusters(const MaxwellOperator   &maxwell,
                                     const Stepper::Settings &settings)
    : scheme(&TimeScheme::of(settings.integrator))
    , may_share_passes(settings.share_passes)
  {
    if (scheme->needs_upwind_flux && maxwell.flux != Flux::upwind)
      throw std::logic_error(scheme->name + " needs the upwind flux");

    const Space        &space        = *maxwell.space;
    const Communicator &communicator = space.communicator;
    std::vector<double> stable       = maxwell.stable_steps(*scheme);
    for (double &own : stable)
      own *= settings.step_factor;
    const auto smallest = std::min_element(stable.begin(), stable.end());
    least_step =
      communicator.min(smallest == stable.end() ? unlimited : *smallest);
    if (least_step == unlimited)
      throw InputError("metal fills the whole domain");
    std::vector<Box> mine;
    if (smallest != stable.end() && *smallest == least_step)
      mine.push_back(
        space.grid.box(space.topology->extent(smallest - stable.begin())));
    for (const std::vector<Box> &boxes : communicator.gather(mine))
      if (!boxes.empty())
        limiting = boxes[0];

    // A whole number of steps fills the time between two events.
    const auto shortened = [&](double wanted) {
      wanted = std::min(wanted, settings.longest_step);
      return wanted >= settings.cadence ?
               settings.cadence :
             settings.cadence < 1e6 * wanted ?
               settings.cadence /
                 std::ceil(settings.cadence / wanted * (1 - 1e-12)) :
               wanted;
    };

    const double of_all_cells =
      communicator.sum(space.n_cells,
                       [&](const std::size_t c) { return space.cost(c); });
    cost = of_all_cells / shortened(least_step);

    double longest = 0;
    for (const double own : stable)
      longest = std::max(longest, own < unlimited ? own : 0);
    longest = std::min(communicator.max(longest), shortened(unlimited));

    // Local steps must gain enough to pay for their bookkeeping.
    if (settings.local_steps && scheme->has_local_steps &&
        longest > 1.2 * least_step)
      {
        const std::vector<std::uint16_t> step_bins = bin_steps(
          space, stable, least_step, *scheme, maxwell.inseparable_cells());
        step = promising_step(space, step_bins, least_step, shortened);
        const double local =
          halvings(step, least_step) > 0 ? assign(space, step_bins) : cost;
        if (local < 0.95 * cost)
          {
            cost = local;
            return;
          }
      }

    // A step that stands for several could pass the next adaptation.
    step = std::min(least_step, settings.longest_step);
    if (scheme->counts_as > 1)
      step = std::min(step, settings.cadence);
    clusters.assign(space.topology->ids.size(), 0);
    meets_finer = meets_coarser = clusters;
    n_clusters                  = 1;
  }

  double
  TimeStepClusters::assign(const Space                      &space,
                           const std::vector<std::uint16_t> &step_bins)
  {
    const Topology &topology = *space.topology;
    n_clusters               = halvings(step, least_step) + 1;
    std::array<std::uint8_t, per_octave * max_cluster> by_bin{};
    for (unsigned int i = 0; i < by_bin.size(); ++i)
      by_bin[i] = halvings(step, step_of_bin(least_step, i));
    clusters.resize(step_bins.size());
    std::transform(step_bins.begin(),
                   step_bins.end(),
                   clusters.begin(),
                   [&](const std::uint16_t step_bin) {
                     return by_bin[step_bin];
                   });

    // Converting a cell's stages for another cluster takes about half as long
    // as its update. A coarser one reads them in every other step. Quarters are
    // exact, so the sum does not depend on its order.
    double sum = 0;
    meets_finer.assign(clusters.size(), false);
    meets_coarser = meets_finer;
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      {
        for (const Topology::Neighbor &other : topology.neighbors(c))
          if (!other.wall)
            {
              assert(clusters[other.cell] <= clusters[c] + 1 &&
                     "neighbours differ by more than one cluster");
              meets_finer[c] |= clusters[other.cell] > clusters[c];
              meets_coarser[c] |= clusters[other.cell] < clusters[c];
            }
        sum +=
          (space.cost(c) +
           (meets_finer[c] / 2.0 + meets_coarser[c] / 4.0) * space.n_modes(c)) *
          (1U << clusters[c]);
      }
    topology.update_ghosts(meets_finer);
    topology.update_ghosts(meets_coarser);
    return space.communicator.sum(sum) / step;
  }
} // namespace hpmaxwell
