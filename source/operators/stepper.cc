#include <hpmaxwell/operators/stepper.h>

#include "cell_list.h"
#include "forcing.h"
#include "halo.h"
#include "rim.h"
#include "wakefulness.h"

namespace hpmaxwell
{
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
      , wakefulness(field,
                    clustering,
                    maxwell.forcing ? maxwell.forcing->cells() :
                                      std::vector<std::uint32_t>(),
                    n_stages)
      , needs_ghosts(space.n_cells)
    {
      for (Field *vector : {&field, &work[0], &work[1]})
        vector->reserve(maxwell.arrays->n_modes);
      for (const std::vector<OperatorTable::Slot> &slots : maxwell.arrays->sent)
        for (const OperatorTable::Slot &slot : slots)
          needs_ghosts[slot.cell] = true;

      for (unsigned int k = 0; k < clustering.depths.size(); ++k)
        {
          const auto is_read = [&](const std::uint32_t c) {
            return clustering.depths[k][c] <= n_stages ||
                   (clustering.is_rim[c] && clustering.clusters[c] + 1U == k);
          };
          clusters.push_back(
            {Halo(space, *maxwell.arrays, is_read), {}, {}, {}, {}});
          if (maxwell.forcing)
            clusters.back().forcing =
              std::make_unique<Forcing>(*maxwell.forcing,
                                        clustering.depths[k],
                                        n_stages);
        }
      list_cells();

      // Take the pages now, on all threads, rather than one by one in the first
      // step.
      space.communicator.in_parallel(
        space.n_cells,
        1024,
        [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t c = begin; c < end; ++c)
            for (Field &vector : work)
              if (wakefulness.is_awake(c) && space.n_modes(c) > 0)
                with_number(field.precision(), [&](auto zero) {
                  vector.data<decltype(zero)>()[std::size_t(n_components) *
                                                space.offset(c)] = 0;
                });
        });
    }

    void
    advance(const double time, const double step)
    {
      advance_cluster(0, time, step, 0);
      if (wakefulness.update())
        list_cells();
    }

    const Space                    &space;
    const kernels::Table            table;
    const decltype(Settings::apply) apply;
    const TimeScheme               &scheme;
    const unsigned int              n_stages;
    const Clustering                clustering;
    double                          n_modes_updated = 0;

  private:
    struct Cluster
    {
      Halo                     halo;
      CellList                 inner, outer; ///< The latter need ghosts.
      Rim                      rim;
      std::unique_ptr<Forcing> forcing;
    };

    void
    list_cells()
    {
      for (unsigned int k = 0; k < clusters.size(); ++k)
        {
          std::vector<std::uint32_t> layers[2][TimeScheme::max_stages], rim;
          for (std::uint32_t c = 0; c < space.n_cells; ++c)
            if (const unsigned int depth = clustering.depths[k][c];
                depth < n_stages && wakefulness.is_awake(c) &&
                space.n_modes(c) > 0)
              {
                layers[needs_ghosts[c]][depth].push_back(c);
                if (depth == 0 && clustering.is_rim[c])
                  rim.push_back(c);
              }
          clusters[k].rim.assign(field, std::move(rim), n_stages);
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
      if (cluster.forcing)
        cluster.forcing->begin_step(time, step, scheme.times);
      cluster.rim.save(0, field);
      for (unsigned int i = 0; i < n_stages; ++i)
        {
          Field &source = i == 0 ? field : work[(i - 1) % 2];
          Field &result = i + 1 == n_stages ? field : work[i % 2];
          if (k > 0)
            clusters[k - 1].rim.write(scheme.stages[i].halves[half], source);
          run_stage(cluster, i, step, source, result);
          cluster.rim.save(i + 1, result);
        }
      if (cluster.forcing)
        cluster.forcing->end_step();

      if (k + 1 < clusters.size())
        {
          advance_cluster(k + 1, time, step / 2, 0);
          advance_cluster(k + 1, time + step / 2, step / 2, 1);
          TimeScheme::Weights last{};
          last[n_stages] = 1;
          cluster.rim.write(last, field);
        }
    }

    void
    run_stage(Cluster           &cluster,
              const unsigned int i,
              const double       step,
              Field             &source,
              Field             &result)
    {
      const TimeScheme::Stage &stage = scheme.stages[i];
      const Field             &base  = scheme.is_symplectic() ? source : field;
      const double steps[2]    = {step * stage.step[0], step * stage.step[1]};
      const unsigned int depth = n_stages - 1 - i;

      cluster.halo.start(source);
      if (cluster.forcing)
        cluster.forcing->fill_slots(stage.samples, source);
      if (apply)
        update_with_matrix(source, base, result, steps);
      else
        {
          n_modes_updated +=
            cluster.inner.update(table, depth, source, base, result, steps);
          cluster.halo.finish(source);
          n_modes_updated +=
            cluster.outer.update(table, depth, source, base, result, steps);
        }
      if (cluster.forcing)
        cluster.forcing->add_stage(steps[0], depth, source, result);
    }

    void
    update_with_matrix(const Field &source,
                       const Field &base,
                       Field       &result,
                       const double steps[2])
    {
      rate.resize(std::size_t(n_components) * space.n_modes());
      apply(source.data<double>(), rate.data());
      for (std::size_t j = 0; j < rate.size(); ++j)
        result.data<double>()[j] =
          base.data<double>()[j] + steps[j % 2] * rate[j];
      n_modes_updated += space.n_modes();
    }

    Field                    &field;
    Field                     work[2];
    Wakefulness               wakefulness;
    std::vector<std::uint8_t> needs_ghosts;
    std::vector<Cluster>      clusters;
    std::vector<double>       rate;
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
    return implementation->clustering.depths.size();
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
