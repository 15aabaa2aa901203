#include <hpmaxwell/operators/stepper.h>

#include <atomic>
#include <cassert>

#include "active_region.h"
#include "operators/local_time_stepping/cluster_interface.h"
#include "operators/system/subsystem.h"
#include "port_history.h"
#include "temporal_blocking.h"

namespace hpmaxwell
{
  /// The clusters with their lists of cells, and the vectors of a step.
  class Stepper::Implementation
  {
  public:
    /// Without @p given_ports it keeps states of its own, which start at rest.
    Implementation(const MaxwellOperator &maxwell,
                   Field                 &field,
                   PortStates            *given_ports,
                   TimeStepClusters     &&plan)
      : clustering(std::move(plan))
      , scheme(*clustering.scheme)
      , maxwell(maxwell)
      , space(*maxwell.space)
      , n_stages(scheme.stages.size())
      , n_shared(scheme.stages_per_factor > 2 ? n_stages : 4)
      , n_ports(space.grid.model.ports.size())
      , own_ports(maxwell.ports_at_rest())
      , state{checked(field), given_ports ? *given_ports : own_ports}
      , active_region(field, clustering, maxwell.driven_cells(), n_shared)
      , needs_ghosts(space.n_cells)
    {
      // Horner's rule needs two more vectors in turn, and a factor of two
      // stages only one.
      while (work.size() < std::min(2U, scheme.stages_per_factor - 1))
        {
          work.push_back({Field(maxwell.space, field.precision()), own_ports});
          maxwell.reserve(work.back().field);
        }
      for (const std::uint32_t c : maxwell.cells_at_ghosts())
        needs_ghosts[c] = true;

      for (unsigned int k = 0; k < clustering.n_clusters; ++k)
        clusters.emplace_back(maxwell.subsystem(
          [&](const std::uint32_t c) { return clustering.clusters[c] == k; },
          [&](const std::uint32_t c) { return clustering.reads(k, c); }));
      for (Cluster &cluster : clusters)
        if (cluster.equations.has_ports())
          cluster.port_history.emplace(scheme);

      if (clusters.size() == 1 && clustering.may_share_passes &&
          TemporalBlocking::pays(field))
        {
          std::vector<std::uint8_t> held = needs_ghosts;
          for (const std::uint32_t c : maxwell.driven_cells())
            held[c] = true;
          blocking.emplace(field, held, n_shared);
        }
      list_cells();
      touch_work_vectors();
    }

    void
    advance(const double time, const double step)
    {
      assert(step > 0);
      for (Cluster &cluster : clusters)
        if (cluster.port_history)
          cluster.port_history->clear();
      advance_from(0, time, step);
      if (active_region.update())
        list_cells();
    }

    std::vector<PortSignal>
    port_signals(const double time) const
    {
      if (n_ports == 0)
        return {};
      std::vector<double> outgoing(n_ports);
      for (const Cluster &cluster : clusters)
        if (cluster.port_history)
          cluster.port_history->add_signals(time, outgoing);
      space.communicator.sum(outgoing.data(), outgoing.size());
      return maxwell.port_signals(outgoing, time);
    }

    bool
    shares_passes() const
    {
      return blocking.has_value();
    }

    const TimeStepClusters     clustering;
    const TimeScheme          &scheme;
    std::atomic<std::uint64_t> n_modes_updated = 0;

  private:
    /// The cells of one step size.
    struct Cluster
    {
      explicit Cluster(Subsystem &&equations)
        : equations(std::move(equations))
      {
      }

      Subsystem equations;

      /// Its active cells. The outer ones read ghosts.
      CellList inner, outer;

      /// Those of them that the next finer cluster reads, and the next coarser.
      ClusterInterface at_finer, at_coarser;

      std::optional<PortHistory> port_history;
    };

    /// The unknowns of an intermediate vector of a step.
    struct WorkVector
    {
      Field      field;
      PortStates ports;
    };

    /// The @p field, once the operator has accepted it and made room in it.
    Field &
    checked(Field &field) const
    {
      maxwell.reserve(field);
      return field;
    }

    /// Takes their pages now, on all threads, rather than one by one in the
    /// first step.
    void
    touch_work_vectors()
    {
      space.communicator.in_parallel(
        space.n_cells,
        1024,
        [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t c = begin; c < end; ++c)
            if (takes_steps(c))
              for (WorkVector &each : work)
                with_number(each.field.precision(), [&](auto zero) {
                  *each.field.data<decltype(zero)>(c) = 0;
                });
        });
    }

    bool
    takes_steps(const std::uint32_t cell) const
    {
      return active_region.is_active(cell) && space.n_modes(cell) > 0;
    }

    /// Lists the active cells of the one cluster by tile and stage.
    void
    list_tiles()
    {
      tiles.resize(std::size_t(blocking->starts.back() + 1) * n_shared);
      std::vector<std::vector<std::uint32_t>> members(tiles.size());
      std::vector<std::uint32_t>              outer;
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        {
          if (!takes_steps(c))
            continue;
          if (needs_ghosts[c])
            outer.push_back(c);
          else
            for (unsigned int i = 0; i < n_shared; ++i)
              members[blocking->tiles[i][c] * n_shared + i].push_back(c);
        }
      for (std::size_t t = 0; t < tiles.size(); ++t)
        tiles[t] = CellList(space, std::move(members[t]));
      clusters[0].outer = CellList(space, std::move(outer));
    }

    /// Lists the active cells of each cluster, or of each tile.
    void
    list_cells()
    {
      if (blocking)
        return list_tiles();
      for (unsigned int k = 0; k < clusters.size(); ++k)
        {
          std::vector<std::uint32_t> inner, outer, at_finer, at_coarser;
          for (std::uint32_t c = 0; c < space.n_cells; ++c)
            if (clustering.clusters[c] == k && takes_steps(c))
              {
                (needs_ghosts[c] ? outer : inner).push_back(c);
                if (clustering.meets_finer[c])
                  at_finer.push_back(c);
                if (clustering.meets_coarser[c])
                  at_coarser.push_back(c);
              }
          Cluster &cluster = clusters[k];
          cluster.inner    = CellList(space, std::move(inner));
          cluster.outer    = CellList(space, std::move(outer));
          cluster.at_finer.assign(state.field, std::move(at_finer), n_stages);
          cluster.at_coarser.assign(state.field,
                                    std::move(at_coarser),
                                    n_stages);
        }
    }

    /// One @p step of cluster @p first, and as far with all finer ones. If
    /// there is a coarser one, this is the second half of its step.
    void
    advance_from(const unsigned int first, const double time, const double step)
    {
      const auto step_of = [&](const unsigned int k) {
        return std::ldexp(step, int(first) - int(k));
      };

      // All these clusters start a step now, and take their stages together.
      for (unsigned int k = first; k < clusters.size(); ++k)
        {
          clusters[k].equations.begin_step(time, step_of(k), scheme.times);
          if (clusters[k].port_history)
            clusters[k].port_history->begin_step(time, step_of(k));
          save_interfaces(first, k, 0);
        }
      for (unsigned int i = 0; i < n_stages; ++i)
        {
          if (i % n_shared == 0)
            begin_pass(i, step);
          for (unsigned int k = first; k < clusters.size(); ++k)
            {
              convert_interfaces(first, k, i);
              run_stage(clusters[k], i, step_of(k));
              save_interfaces(first, k, i + 1);
            }
        }

      // Each finer cluster has done the first half of the next coarser one's
      // step. They catch up from the finest on. In doing so they overwrite the
      // coarser cells that they read, which then get their result back.
      for (unsigned int k = clusters.size() - 1; k > first; --k)
        {
          advance_from(k, time + step_of(k), step_of(k));
          clusters[k - 1].at_finer.restore(n_stages, state.field);
        }
    }

    /// Keeps what other clusters will need of vector @p i of cluster @p k.
    void
    save_interfaces(const unsigned int first,
                    const unsigned int k,
                    const unsigned int i)
    {
      clusters[k].at_finer.save(i, vector(i).field);
      if (k > first && i < n_stages)
        clusters[k].at_coarser.save(i, vector(i).field);
    }

    /// Gives the cells that stage @p i of cluster @p k reads the values that
    /// they would have with its step. Steps that start together share their
    /// vector 0.
    void
    convert_interfaces(const unsigned int first,
                       const unsigned int k,
                       const unsigned int i)
    {
      const TimeScheme::Stage &stage  = scheme.stages[i];
      Field                   &source = vector(i).field;

      // The coarser cluster has just converted some of these cells for itself.
      if (k > first && i > 0)
        clusters[k].at_coarser.restore(i, source);

      // Coarser neighbours are in the first or the second half of their step.
      if (k > 0 && (k == first || i > 0))
        clusters[k - 1].at_finer.write(stage.halves[k == first], source);

      // Finer neighbours are continued over twice their step.
      if (k + 1 < clusters.size() && i > 0)
        clusters[k + 1].at_coarser.write(stage.doubled, source);
    }

    /// Takes all tiles but the last through the stages of a pass, from @p i on.
    /// The last one waits for ghosts and sources, so run_stage() takes it.
    void
    begin_pass(const unsigned int i, const double step)
    {
      // The margin of the active region lasts for one pass.
      if (i > 0 && active_region.update())
        list_cells();
      if (!blocking)
        return;
      const std::vector<std::uint32_t> &starts = blocking->starts;
      space.communicator.in_parallel(
        starts.size() - 1, 1, [&](const std::size_t thread, std::size_t) {
          for (std::size_t t = starts[thread] * n_shared;
               t < starts[thread + 1] * n_shared;
               ++t)
            n_modes_updated +=
              clusters[0].equations.sweep(stage(i + t % n_shared, step),
                                          tiles[t]);
        });
    }

    /// The source of stage @p i, which is the result of the one before.
    SystemState
    vector(const unsigned int i)
    {
      if (i % scheme.stages_per_factor == 0)
        return state;
      WorkVector &own = work[(i - 1) % work.size()];
      return {own.field, own.ports};
    }

    /// Stage @p i of a @p step; see TimeScheme.
    SystemStage
    stage(const unsigned int i, const double step)
    {
      const TimeScheme::Stage &of_scheme = scheme.stages[i];
      return {vector(i),
              vector(scheme.is_symplectic ? i : 0),
              vector(i + 1),
              {step * of_scheme.step[0], step * of_scheme.step[1]},
              of_scheme.samples};
    }

    void
    run_stage(Cluster &cluster, const unsigned int i, const double step)
    {
      const CellList &inner = blocking ?
                                tiles[tiles.size() - n_shared + i % n_shared] :
                                cluster.inner;
      n_modes_updated +=
        cluster.equations.take_stage(stage(i, step), inner, cluster.outer);
      if (cluster.port_history)
        {
          stage_signals.assign(n_ports, 0);
          cluster.equations.add_outgoing_signals(stage_signals);
          cluster.port_history->add_stage(stage_signals);
        }
    }

    const MaxwellOperator &maxwell;
    const Space           &space;
    const unsigned int     n_stages;

    /// The stages of one pass over memory. More than two short factors gain
    /// nothing, as their tiles outgrow the cache.
    const unsigned int n_shared;

    const std::size_t       n_ports;
    PortStates              own_ports;
    const SystemState       state;
    std::vector<WorkVector> work;

    ActiveRegion                    active_region;
    std::vector<std::uint8_t>       needs_ghosts; ///< By own cell.
    std::vector<Cluster>            clusters;
    std::optional<TemporalBlocking> blocking;
    std::vector<CellList>           tiles; ///< By tile, then stage.

    /// Room for the ports' signals, so that a stage allocates nothing.
    std::vector<double> stage_signals;
  };

  Stepper::Stepper(const MaxwellOperator &maxwell,
                   const SystemState     &state,
                   const Settings        &settings)
    : Stepper(maxwell, state, TimeStepClusters(maxwell, settings))
  {
  }

  Stepper::Stepper(const MaxwellOperator &maxwell,
                   Field                 &field,
                   const Settings        &settings)
    : implementation(
        std::make_unique<Implementation>(maxwell,
                                         field,
                                         nullptr,
                                         TimeStepClusters(maxwell, settings)))
  {
  }

  Stepper::Stepper(const MaxwellOperator &maxwell,
                   const SystemState     &state,
                   TimeStepClusters     &&plan)
    : implementation(std::make_unique<Implementation>(maxwell,
                                                      state.field,
                                                      &state.ports,
                                                      std::move(plan)))
  {
  }

  Stepper::~Stepper() = default;

  double
  Stepper::step() const
  {
    return implementation->clustering.step;
  }

  const TimeScheme &
  Stepper::scheme() const
  {
    return implementation->scheme;
  }

  std::pair<double, Box>
  Stepper::limit() const
  {
    return {implementation->clustering.least_step,
            implementation->clustering.limiting};
  }

  unsigned int
  Stepper::n_clusters() const
  {
    return implementation->clustering.n_clusters;
  }

  bool
  Stepper::shares_passes() const
  {
    return implementation->shares_passes();
  }

  unsigned int
  Stepper::n_steps(const std::uint32_t cell) const
  {
    return 1U << implementation->clustering.clusters[cell];
  }

  void
  Stepper::advance(const double time, const double step)
  {
    implementation->advance(time, step);
  }

  std::vector<PortSignal>
  Stepper::port_signals(const double time) const
  {
    return implementation->port_signals(time);
  }

  double
  Stepper::n_updates() const
  {
    return n_components * implementation->n_modes_updated;
  }
} // namespace hpmaxwell
