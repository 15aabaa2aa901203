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
      , scheme(TimeScheme::of(settings.integrator))
      , n_stages(scheme.stages.size())
      , clustering(space, *maxwell.arrays, scheme, settings)
      , field(field)
      , work{Field(maxwell.space, field.precision()),
             Field(maxwell.space, field.precision())}
      , active_region(field, clustering, driven_cells(maxwell), n_stages)
      , needs_ghosts(space.n_cells)
    {
      for (Field *each : {&field, &work[0], &work[1]})
        each->reserve(maxwell.arrays->n_modes);
      for (const std::vector<OperatorTable::TraceSlot> &slots :
           maxwell.arrays->sent)
        for (const OperatorTable::TraceSlot &slot : slots)
          needs_ghosts[slot.cell] = true;

      for (unsigned int k = 0; k < clustering.overlap_depths.size(); ++k)
        {
          const auto is_read = [&](const std::uint32_t c) {
            return clustering.overlap_depths[k][c] <= n_stages ||
                   (clustering.at_cluster_interface[c] &&
                    clustering.clusters[c] + 1U == k);
          };
          clusters.push_back({GhostExchange(space, *maxwell.arrays, is_read),
                              {},
                              {},
                              {},
                              {},
                              list_edge_groups(k)});
          if (maxwell.source_terms)
            clusters.back().source_terms =
              std::make_unique<SourceTerms>(*maxwell.source_terms,
                                            clustering.overlap_depths[k],
                                            n_stages);
        }
      if (clusters.size() == 1 && !apply && settings.share_passes &&
          TemporalBlocking::pays(field))
        {
          std::vector<std::uint8_t> held = needs_ghosts;
          for (const std::uint32_t c : driven_cells(maxwell))
            held[c] = true;
          blocking.emplace(field, held, n_stages);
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
      advance_cluster(0, time, step, 0);
      if (active_region.update())
        list_cells();
    }

    bool
    shares_passes() const
    {
      return blocking.has_value();
    }

    const Space                    &space;
    const kernels::Table            table;
    const decltype(Settings::apply) apply;
    const TimeScheme               &scheme;
    const unsigned int              n_stages;
    const TimeStepClusters          clustering;
    std::atomic<std::uint64_t>      n_modes_updated = 0;

  private:
    /// What the cells of one step size need for a stage.
    struct Cluster
    {
      GhostExchange                ghost_exchange;
      CellList                     inner, outer; ///< The latter need ghosts.
      ClusterInterface             interface;
      std::unique_ptr<SourceTerms> source_terms;

      /// By stage, the groups of edge functions that it updates.
      std::vector<std::vector<std::uint32_t>> edge_groups;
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

    std::vector<std::vector<std::uint32_t>>
    list_edge_groups(const unsigned int k) const
    {
      std::vector<std::vector<std::uint32_t>> lists(n_stages);
      const EdgeGroups                       *groups =
        space.edges() ? space.edges()->groups.get() : nullptr;
      for (std::uint32_t g = 0; groups && g < groups->size(); ++g)
        for (unsigned int i = 0;
             i + clustering.overlap_depths[k][groups->any_cell(g)] < n_stages;
             ++i)
          lists[i].push_back(g);
      return lists;
    }

    void
    list_tiles()
    {
      tiles.assign(std::size_t(blocking->starts.back() + 1) * n_stages, {});
      std::vector<std::vector<std::uint32_t>> members(tiles.size());
      std::vector<std::uint32_t>              outer;
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        if (needs_ghosts[c] && active_region.is_active(c))
          outer.push_back(c);
        else
          for (unsigned int i = 0; i < n_stages && active_region.is_active(c) &&
                                   space.n_modes(c) > 0;
               ++i)
            members[blocking->tiles[i][c] * n_stages + i].push_back(c);
      for (std::size_t t = 0; t < tiles.size(); ++t)
        tiles[t].add_layer(space, members[t]);
      clusters[0].outer.clear();
      clusters[0].outer.add_layer(space, outer);
    }

    void
    list_cells()
    {
      if (blocking)
        return list_tiles();
      for (unsigned int k = 0; k < clusters.size(); ++k)
        {
          std::vector<std::uint32_t> layers[2][TimeScheme::max_stages],
            interface;
          for (std::uint32_t c = 0; c < space.n_cells; ++c)
            if (const unsigned int depth = clustering.overlap_depths[k][c];
                depth < n_stages && active_region.is_active(c) &&
                space.n_modes(c) > 0)
              {
                layers[needs_ghosts[c]][depth].push_back(c);
                if (depth == 0 && clustering.at_cluster_interface[c])
                  interface.push_back(c);
              }
          clusters[k].interface.assign(field, std::move(interface), n_stages);
          clusters[k].inner.clear();
          clusters[k].outer.clear();
          for (unsigned int depth = 0; depth < n_stages; ++depth)
            {
              clusters[k].inner.add_layer(space, layers[0][depth]);
              clusters[k].outer.add_layer(space, layers[1][depth]);
            }
        }
    }

    /// One step of cluster k and of all finer ones. It is the first or the
    /// second @p half of a step of the coarser one.
    void
    advance_cluster(const unsigned int k,
                    const double       time,
                    const double       step,
                    const unsigned int half)
    {
      Cluster &cluster = clusters[k];
      if (cluster.source_terms)
        cluster.source_terms->begin_step(time, step, scheme.times);
      if (blocking)
        run_tiles(step);
      cluster.interface.save(0, field);
      for (unsigned int i = 0; i < n_stages; ++i)
        {
          if (k > 0)
            clusters[k - 1].interface.write(scheme.stages[i].halves[half],
                                            vector(i));
          run_stage(cluster, i, step);
          cluster.interface.save(i + 1, vector(i + 1));
        }
      if (cluster.source_terms)
        cluster.source_terms->end_step();

      if (k + 1 < clusters.size())
        {
          advance_cluster(k + 1, time, step / 2, 0);
          advance_cluster(k + 1, time + step / 2, step / 2, 1);
          TimeScheme::Weights last{};
          last[n_stages] = 1;
          cluster.interface.write(last, field);
        }
    }

    /// Takes all tiles but the last through all stages. The last one waits for
    /// ghosts and sources, so run_stage() takes it.
    void
    run_tiles(const double step)
    {
      const std::vector<std::uint32_t> &starts = blocking->starts;
      space.communicator.in_parallel(
        starts.size() - 1, 1, [&](const std::size_t thread, std::size_t) {
          for (std::size_t t = starts[thread] * n_stages;
               t < starts[thread + 1] * n_stages;
               ++t)
            update(tiles[t], t % n_stages, step, 1);
        });
    }

    /// The source of stage i, which is the result of the one before.
    Field &
    vector(const unsigned int i)
    {
      return i % n_stages == 0 ? field : work[(i - 1) % 2];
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
      if (apply)
        update_with_matrix(i, step);
      else
        {
          update(blocking ? tiles[tiles.size() - n_stages + i] : cluster.inner,
                 i,
                 step,
                 space.communicator.n_threads);
          cluster.ghost_exchange.finish(vector(i));
          update(cluster.outer, i, step, space.communicator.n_threads);
        }
      if (cluster.source_terms)
        cluster.source_terms->add_stage(step * scheme.stages[i].step[0],
                                        n_stages - 1 - i,
                                        vector(i + 1));
      if (!cluster.edge_groups[i].empty())
        space.edges()->groups->share(vector(i + 1), cluster.edge_groups[i]);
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
      n_modes_updated +=
        cells.update(table, blocking ? 0 : n_stages - 1 - i, stage, n_threads);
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
    Field                           work[2];
    ActiveRegion                    active_region;
    std::vector<std::uint8_t>       needs_ghosts;
    std::vector<Cluster>            clusters;
    std::optional<TemporalBlocking> blocking;
    std::vector<CellList>           tiles; ///< By tile, then stage.
    std::vector<double>             rate;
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
    implementation = std::make_unique<Implementation>(maxwell, field, settings);
  }

  Stepper::~Stepper() = default;

  double
  Stepper::step() const
  {
    return implementation->clustering.step;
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
    return implementation->clustering.overlap_depths.size();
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

  double
  Stepper::n_updates() const
  {
    return n_components * implementation->n_modes_updated;
  }
} // namespace hpmaxwell
