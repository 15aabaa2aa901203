#include <hpmaxwell/operators/stepper.h>

#include <atomic>
#include <cassert>

#include "active_region.h"
#include "cell_list.h"
#include "discretization/edge_functions/edge_groups.h"
#include "discretization/edge_functions/edge_space.h"
#include "operators/local_time_stepping/cluster_interface.h"
#include "operators/matrix_free/ghost_exchange.h"
#include "operators/sources/source_terms.h"
#include "port_history.h"
#include "temporal_blocking.h"

namespace hpmaxwell
{
  /// The clusters with their lists of cells, and the vectors of a step.
  class Stepper::Implementation
  {
  public:
    Implementation(const MaxwellOperator &maxwell,
                   Field                 &field,
                   const Settings        &settings)
      : space(*maxwell.space)
      , table(maxwell.table(maxwell.flux))
      , apply(settings.apply)
      , clustering(
          cheapest_clusters(space, *maxwell.arrays, maxwell.flux, settings))
      , scheme(*clustering.scheme)
      , n_stages(scheme.stages.size())
      , n_shared(scheme.stages_per_factor() > 2 ? n_stages : 4)
      , field(field)
      , active_region(field, clustering, driven_cells(maxwell), n_shared)
      , needs_ghosts(space.n_cells)
    {
      field.reserve(maxwell.arrays->n_modes);
      while (work.size() < std::min(2U, scheme.stages_per_factor() - 1))
        work.emplace_back(maxwell.space, field.precision())
          .reserve(maxwell.arrays->n_modes);
      for (const std::vector<OperatorTable::TraceSlot> &slots :
           maxwell.arrays->sent)
        for (const OperatorTable::TraceSlot &slot : slots)
          needs_ghosts[slot.cell] = true;

      for (unsigned int k = 0; k < clustering.n_clusters; ++k)
        {
          const auto is_read = [&](const std::uint32_t c) {
            return clustering.reads(k, c);
          };
          Cluster &cluster = clusters.emplace_back(
            GhostExchange(space, *maxwell.arrays, is_read),
            list_edge_groups(k));
          if (maxwell.source_terms)
            cluster.source_terms =
              std::make_unique<SourceTerms>(*maxwell.source_terms,
                                            clustering.clusters,
                                            k);
          if (cluster.source_terms &&
              !cluster.source_terms->port_terms().is_empty())
            cluster.port_history.emplace(scheme);
        }
      if (clusters.size() == 1 && !apply && settings.share_passes &&
          TemporalBlocking::pays(field))
        {
          std::vector<std::uint8_t> held = needs_ghosts;
          for (const std::uint32_t c : driven_cells(maxwell))
            held[c] = true;
          blocking.emplace(field, held, n_shared);
        }
      list_cells();

      // Take the pages now, on all threads, rather than one by one in the first
      // step.
      space.communicator.in_parallel(
        space.n_cells,
        1024,
        [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t c = begin; c < end; ++c)
            for (Field &each : work)
              if (active_region.is_active(c) && space.n_modes(c) > 0)
                with_number(field.precision(), [&](auto zero) {
                  *each.data<decltype(zero)>(c) = 0;
                });
        });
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
      std::vector<double> outgoing(space.grid.model.ports.size());
      if (outgoing.empty() || !clusters[0].source_terms)
        return std::vector<PortSignal>(outgoing.size());
      for (const Cluster &cluster : clusters)
        if (cluster.port_history)
          cluster.port_history->add_signals(time, outgoing);
      space.communicator.sum(outgoing.data(), outgoing.size());
      return clusters[0].source_terms->port_signals(outgoing, time);
    }

    bool
    shares_passes() const
    {
      return blocking.has_value();
    }

    const Space                    &space;
    const kernels::Table            table;
    const decltype(Settings::apply) apply;
    const TimeStepClusters          clustering;
    const TimeScheme               &scheme;
    const unsigned int              n_stages;

    /// The stages of one pass. More than two short factors gain nothing, as
    /// their tiles outgrow the cache.
    const unsigned int n_shared;

    std::atomic<std::uint64_t> n_modes_updated = 0;

  private:
    /// What the cells of one step size need for a stage.
    struct Cluster
    {
      Cluster(GhostExchange exchange, std::vector<std::uint32_t> groups)
        : ghost_exchange(std::move(exchange))
        , edge_groups(std::move(groups))
      {
      }

      GhostExchange                ghost_exchange;
      std::vector<std::uint32_t>   edge_groups;
      CellList                     inner, outer; ///< The latter need ghosts.
      ClusterInterface             at_finer, at_coarser;
      std::unique_ptr<SourceTerms> source_terms;
      std::optional<PortHistory>   port_history;
    };

    /// The cells on which each stage has more to do than their own update.
    static std::vector<std::uint32_t>
    driven_cells(const MaxwellOperator &maxwell)
    {
      std::vector<std::uint32_t> cells;
      if (maxwell.source_terms)
        cells = maxwell.source_terms->cells();
      if (const EdgeSpace *edges = maxwell.space->edges())
        cells.insert(cells.end(), edges->cells.begin(), edges->cells.end());
      return cells;
    }

    std::vector<std::uint32_t>
    list_edge_groups(const unsigned int k) const
    {
      std::vector<std::uint32_t> list;
      const EdgeGroups          *groups =
        space.edges() ? space.edges()->groups.get() : nullptr;
      for (std::uint32_t g = 0; groups && g < groups->size(); ++g)
        if (clustering.clusters[groups->any_cell(g)] == k)
          list.push_back(g);
      return list;
    }

    void
    list_tiles()
    {
      tiles.resize(std::size_t(blocking->starts.back() + 1) * n_shared);
      std::vector<std::vector<std::uint32_t>> members(tiles.size());
      std::vector<std::uint32_t>              outer;
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        if (needs_ghosts[c] && active_region.is_active(c))
          outer.push_back(c);
        else
          for (unsigned int i = 0; i < n_shared && active_region.is_active(c) &&
                                   space.n_modes(c) > 0;
               ++i)
            members[blocking->tiles[i][c] * n_shared + i].push_back(c);
      for (std::size_t t = 0; t < tiles.size(); ++t)
        tiles[t] = CellList(space, std::move(members[t]));
      clusters[0].outer = CellList(space, std::move(outer));
    }

    void
    list_cells()
    {
      if (blocking)
        return list_tiles();
      for (unsigned int k = 0; k < clusters.size(); ++k)
        {
          std::vector<std::uint32_t> cells[2], at_finer, at_coarser;
          for (std::uint32_t c = 0; c < space.n_cells; ++c)
            if (clustering.clusters[c] == k && active_region.is_active(c) &&
                space.n_modes(c) > 0)
              {
                cells[needs_ghosts[c]].push_back(c);
                if (clustering.meets_finer[c])
                  at_finer.push_back(c);
                if (clustering.meets_coarser[c])
                  at_coarser.push_back(c);
              }
          Cluster &cluster = clusters[k];
          cluster.inner    = CellList(space, std::move(cells[0]));
          cluster.outer    = CellList(space, std::move(cells[1]));
          cluster.at_finer.assign(field, std::move(at_finer), n_stages);
          cluster.at_coarser.assign(field, std::move(at_coarser), n_stages);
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
      for (unsigned int k = first; k < clusters.size(); ++k)
        {
          if (clusters[k].source_terms)
            clusters[k].source_terms->begin_step(time,
                                                 step_of(k),
                                                 scheme.times);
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

      for (unsigned int k = clusters.size() - 1; k > first; --k)
        {
          advance_from(k, time + step_of(k), step_of(k));
          clusters[k - 1].at_finer.restore(n_stages, field);
        }
    }

    /// Keeps what other clusters will need of vector @p i of cluster @p k.
    void
    save_interfaces(const unsigned int first,
                    const unsigned int k,
                    const unsigned int i)
    {
      clusters[k].at_finer.save(i, vector(i));
      if (k > first && i < n_stages)
        clusters[k].at_coarser.save(i, vector(i));
    }

    /// Gives the cells that stage @p i of cluster @p k reads the values that
    /// they would have with its step. Steps that start together share their
    /// vector 0.
    void
    convert_interfaces(const unsigned int first,
                       const unsigned int k,
                       const unsigned int i)
    {
      if (k > first && i > 0)
        clusters[k].at_coarser.restore(i, vector(i));
      if (k > 0 && (k == first || i > 0))
        clusters[k - 1].at_finer.write(scheme.stages[i].halves[k == first],
                                       vector(i));
      if (k + 1 < clusters.size() && i > 0)
        clusters[k + 1].at_coarser.write(doubling[i], vector(i));
    }

    /// Takes all tiles but the last through the stages of a pass, from @p i on.
    /// The last one waits for ghosts and sources, so run_stage() takes it.
    void
    begin_pass(const unsigned int i, const double step)
    {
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
            update(tiles[t], i + t % n_shared, step, 1);
        });
    }

    /// The source of stage i, which is the result of the one before.
    Field &
    vector(const unsigned int i)
    {
      return i % scheme.stages_per_factor() == 0 ? field :
                                                   work[(i - 1) % work.size()];
    }

    const Field &
    base(const unsigned int i)
    {
      return vector(scheme.is_symplectic() ? i : 0);
    }

    void
    run_stage(Cluster &cluster, const unsigned int i, const double step)
    {
      cluster.ghost_exchange.start(vector(i));
      if (cluster.source_terms)
        cluster.source_terms->fill_slots(scheme.stages[i].samples, vector(i));
      if (cluster.port_history)
        cluster.port_history->add_stage(
          cluster.source_terms->port_terms().own_outgoing());
      if (apply)
        update_with_matrix(i, step);
      else
        {
          update(blocking ? tiles[tiles.size() - n_shared + i % n_shared] :
                            cluster.inner,
                 i,
                 step,
                 space.communicator.n_threads);
          cluster.ghost_exchange.finish(vector(i));
          update(cluster.outer, i, step, space.communicator.n_threads);
        }
      if (cluster.source_terms)
        {
          cluster.source_terms->add_stage(step * scheme.stages[i].step[0],
                                          vector(i + 1));
          if (&vector(i + 1) == &field)
            cluster.source_terms->end_factor();
        }
      if (!cluster.edge_groups.empty())
        space.edges()->groups->share(vector(i + 1), cluster.edge_groups);
    }

    void
    update(const CellList    &cells,
           const unsigned int i,
           const double       step,
           const unsigned int n_threads)
    {
      const StageVectors stage{vector(i),
                               base(i),
                               vector(i + 1),
                               {step * scheme.stages[i].step[0],
                                step * scheme.stages[i].step[1]}};
      n_modes_updated += cells.update(table, stage, n_threads);
    }

    void
    update_with_matrix(const unsigned int i, const double step)
    {
      rate.resize(std::size_t(n_components) * space.n_modes());
      apply(vector(i).data<double>(), rate.data());
      const double *from = base(i).data<double>();
      double       *to   = vector(i + 1).data<double>();
      for (std::size_t j = 0; j < rate.size(); ++j)
        to[j] = from[j] + step * scheme.stages[i].step[j % 2] * rate[j];
      n_modes_updated += space.n_modes();
    }

    Field                          &field;
    std::vector<Field>              work;
    ActiveRegion                    active_region;
    std::vector<std::uint8_t>       needs_ghosts;
    std::vector<Cluster>            clusters;
    std::optional<TemporalBlocking> blocking;
    std::vector<CellList>           tiles; ///< By tile, then stage.
    std::vector<double>             rate;

    const std::vector<TimeScheme::Weights> doubling = doubling_weights(scheme);
  };

  Stepper::Stepper(const MaxwellOperator &maxwell,
                   Field                 &field,
                   const Settings        &settings)
  {
    if (&field.space() != maxwell.space.get() ||
        (settings.apply &&
         (settings.local_steps || field.precision() != Precision::in_double)))
      throw std::logic_error(
        "a Stepper needs a field in the operator's space, and with a matrix "
        "one step size and double precision");
    if (settings.integrator == Integrator::order_6 &&
        maxwell.flux != Flux::upwind)
      throw std::logic_error("order 6 needs the upwind flux");
    implementation = std::make_unique<Implementation>(maxwell, field, settings);
  }

  Stepper::~Stepper() = default;

  double
  Stepper::step() const
  {
    return implementation->clustering.step;
  }

  Integrator
  Stepper::integrator() const
  {
    return implementation->scheme.integrator;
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
