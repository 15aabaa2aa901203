#include "loss_writer.h"

#include <iomanip>

#include "discretization/media/media_terms.h"

namespace hpmaxwell
{
  namespace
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

    /// Objects that have just the same conductivity share a material.
    std::string
    objects_of(const Scene &scene, const unsigned int material)
    {
      std::string names;
      for (const auto *list : {&scene.objects(), &scene.films()})
        for (const Scene::ObjectInfo &object : *list)
          if (object.material == material)
            names += (names.empty() ? "" : "+") + object.name;
      return names;
    }

    std::vector<std::string>
    columns_of(const Scene &scene)
    {
      std::vector<std::string> columns = {"time"};
      for (const unsigned int material : absorbing_materials(scene))
        for (const char *what : {"power_", "energy_"})
          columns.push_back(what + objects_of(scene, material));
      return columns;
    }
  } // namespace

  LossWriter::LossWriter(SolverState &state)
    : state(state)
    , materials(absorbing_materials(state.input.model.scene))
    , table(state.input.communicator, columns_of(state.input.model.scene))
    , powers(materials.size())
    , energies(materials.size())
  {
  }

  std::filesystem::path
  LossWriter::file(const Model &model, const std::filesystem::path &folder)
  {
    return absorbing_materials(model.scene).empty() ? "" :
                                                      folder / "losses.csv";
  }

  void
  LossWriter::open(const std::filesystem::path &folder, const bool resumed)
  {
    if (!materials.empty())
      table.open(file(state.input.model, folder), resumed);
  }

  /// By material, on the own cells.
  std::vector<double>
  LossWriter::measure()
  {
    state.prepare();
    Field       &field = state.field.value();
    const Space &space = field.space();
    const Scene &scene = state.input.model.scene;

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

    if (!scene.films().empty())
      {
        state.maxwell->update_exterior(field, state.time);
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

  std::vector<double>
  LossWriter::total(std::vector<double> shares) const
  {
    state.input.communicator.sum(shares.data(), shares.size());
    return shares;
  }

  void
  LossWriter::record(const bool writes)
  {
    if (materials.empty() || written == state.time)
      return;
    const Model              &model = state.input.model;
    const std::vector<double> rates = measure();
    std::vector<double>       shares;
    for (std::size_t i = 0; i < materials.size(); ++i)
      {
        const double power =
          model.units.energy(model.dim) * rates[materials[i]];
        energies[i] += (state.time - measured) * (powers[i] + power) / 2;
        powers[i] = power;
        shares.insert(shares.end(), {power, energies[i]});
      }
    measured = state.time;
    if (writes)
      {
        std::vector<double> row = total(shares);
        row.insert(row.begin(), state.time);
        table.write(row);
        written = state.time;
      }
  }

  std::string
  LossWriter::finish()
  {
    if (materials.empty())
      return {};
    record(true);
    table.flush();
    const std::vector<double> lost = total(energies);
    std::string               text;
    for (std::size_t i = 0; i < materials.size(); ++i)
      text += message(std::setprecision(4),
                      i == 0 ? "Energy lost: " : ", ",
                      lost[i],
                      " in ",
                      objects_of(state.input.model.scene, materials[i]));
    return text + '.';
  }

  void
  LossWriter::serialize(Archive &archive)
  {
    if (!archive.is_loading())
      for (std::vector<double> *shares : {&powers, &energies})
        *shares = total(*shares);
    // An earlier format does not tell what was lost so far.
    if (archive.version() < 3)
      materials.clear();
    else
      archive(materials, powers, energies, measured, written);
    // The archive has the totals, which now are the first process's share.
    if (state.input.communicator.rank != 0)
      for (std::vector<double> *shares : {&powers, &energies})
        shares->assign(shares->size(), 0);
    if (!materials.empty())
      table.serialize(archive);
  }
} // namespace hpmaxwell
