#include "loss_writer.h"

#include <iomanip>

#include "simulation/energy/loss_meter.h"

namespace hpmaxwell
{
  namespace
  {
    /// Objects that have just the same conductivity share a material, and are
    /// named as in "a+b".
    std::vector<std::string>
    absorbing_objects(const Scene &scene)
    {
      std::vector<std::string> all;
      for (const unsigned int material : absorbing_materials(scene))
        {
          std::string &names = all.emplace_back();
          for (const auto *list : {&scene.objects(), &scene.films()})
            for (const Scene::ObjectInfo &object : *list)
              if (object.material == material)
                names += (names.empty() ? "" : "+") + object.name;
        }
      return all;
    }

    std::vector<std::string>
    columns_of(const std::vector<std::string> &objects)
    {
      std::vector<std::string> columns = {"time"};
      for (const std::string &names : objects)
        columns.insert(columns.end(), {"power_" + names, "energy_" + names});
      return columns;
    }
  } // namespace

  LossWriter::LossWriter(const Scene &scene, const Communicator &communicator)
    : objects(absorbing_objects(scene))
    , table(communicator, columns_of(objects))
  {
  }

  void
  LossWriter::open(const std::filesystem::path &folder, const bool resumed)
  {
    table.open(folder / name, resumed);
  }

  void
  LossWriter::write(const double time, const LossMeter &losses)
  {
    if (written == time)
      return;
    const std::vector<double> powers   = losses.total_powers(),
                              energies = losses.total_energies();
    std::vector<double> row            = {time};
    for (std::size_t i = 0; i < objects.size(); ++i)
      row.insert(row.end(), {powers[i], energies[i]});
    table.write(row);
    written = time;
  }

  void
  LossWriter::flush()
  {
    table.flush();
  }

  std::string
  LossWriter::describe(const LossMeter &losses) const
  {
    const std::vector<double> energies = losses.total_energies();
    std::string               text;
    for (std::size_t i = 0; i < objects.size(); ++i)
      text += message(std::setprecision(4),
                      i == 0 ? "Energy lost: " : ", ",
                      energies[i],
                      " in ",
                      objects[i]);
    return text + '.';
  }

  void
  LossWriter::serialize(Archive &archive, const bool has_file)
  {
    archive(written);
    if (has_file)
      table.serialize(archive);
  }
} // namespace hpmaxwell
