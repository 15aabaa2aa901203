#include "loss_meter.h"

#include "discretization/media/media_terms.h"

namespace hpmaxwell
{
  std::vector<unsigned int>
  absorbing_materials(const Scene &scene)
  {
    std::vector<unsigned int> all;
    for (unsigned int m = 0; m < scene.materials().size(); ++m)
      if (scene.materials()[m].may_absorb())
        all.push_back(m);
    return all;
  }

  LossMeter::LossMeter(SolverState &state)
    : state(state)
    , materials(absorbing_materials(state.input.model.scene))
    , powers(materials.size())
    , energies(materials.size())
  {
  }

  /// How fast the own cells lose Field::norm_square(), for every material.
  std::vector<double>
  LossMeter::rates_of_loss()
  {
    state.prepare();
    Field       &field = state.field.value();
    const Space &space = field.space();
    const Scene &scene = state.input.model.scene;

    // Each block of cells has sums of its own, which are then added in a fixed
    // order. So the result does not depend on the threads.
    const std::size_t                grain = 64, n = scene.materials().size();
    std::vector<std::vector<double>> parts(space.n_cells / grain + 1,
                                           std::vector<double>(n));
    space.communicator.in_parallel(
      space.n_cells,
      grain,
      [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t c = begin; c < end; ++c)
          if (space.is_physical(c))
            space.media()->add_losses(field, c, parts[begin / grain]);
      });
    std::vector<double> sums(n);
    for (const std::vector<double> &part : parts)
      std::transform(
        part.begin(), part.end(), sums.begin(), sums.begin(), std::plus<>());

    // The field in a film is that of the flux, which needs both of its sides.
    if (!scene.films().empty())
      {
        state.maxwell->update_exterior(state.unknowns(), state.time);
        const kernels::Table arrays =
          state.maxwell->table(state.input.solver.flux);
        if (space_of_films.lock() != field.shared_space())
          {
            films.emplace(space, arrays);
            space_of_films = field.shared_space();
          }
        films->add(arrays, field, sums);
      }
    return sums;
  }

  void
  LossMeter::measure()
  {
    const Model              &model = state.input.model;
    const std::vector<double> rates = rates_of_loss();
    for (std::size_t i = 0; i < materials.size(); ++i)
      {
        const double power =
          model.units.energy(model.dim) * rates[materials[i]];
        energies[i] += (state.time - measured_at) * (powers[i] + power) / 2;
        powers[i] = power;
      }
    measured_at = state.time;
  }

  std::vector<double>
  LossMeter::total(std::vector<double> shares) const
  {
    state.input.communicator.sum(shares.data(), shares.size());
    return shares;
  }

  std::vector<double>
  LossMeter::total_powers() const
  {
    return total(powers);
  }

  std::vector<double>
  LossMeter::total_energies() const
  {
    return total(energies);
  }

  void
  LossMeter::serialize(Archive &archive)
  {
    if (!archive.is_loading())
      for (std::vector<double> *shares : {&powers, &energies})
        *shares = total(*shares);
    archive(materials, powers, energies, measured_at);
    // The archive has the totals, which become the first process's share.
    if (state.input.communicator.rank != 0)
      for (std::vector<double> *shares : {&powers, &energies})
        shares->assign(shares->size(), 0);
  }
} // namespace hpmaxwell
