#include "history_writer.h"

namespace hpmaxwell
{
  HistoryWriter::HistoryWriter(const Model        &model,
                               const Communicator &communicator)
    : energy_unit(model.units.energy(model.dim))
    , history(communicator,
              {"time", "energy", "cells", "dofs", "step", "error_estimate"})
    , adaptations(communicator,
                  {"time",
                   "energy_before",
                   "energy_after",
                   "energy_discarded",
                   "error_discarded",
                   "cells",
                   "dofs"})
  {
  }

  void
  HistoryWriter::open(const std::filesystem::path &folder, const bool resumed)
  {
    history.open(folder / history_name, resumed);
    adaptations.open(folder / adaptations_name, resumed);
  }

  void
  HistoryWriter::write_energy(const double             time,
                              const double             norm_square,
                              const Space::Statistics &mesh,
                              const std::uint64_t      step,
                              const double             error)
  {
    history.write({time,
                   energy_unit * norm_square,
                   mesh.cells,
                   mesh.dofs,
                   double(step),
                   error});
  }

  void
  HistoryWriter::write_adaptation(const double             time,
                                  const Adaptation        &done,
                                  const Space::Statistics &mesh)
  {
    adaptations.write({time,
                       energy_unit * done.before,
                       energy_unit * done.after,
                       energy_unit * done.discarded,
                       std::sqrt(done.discarded / done.before),
                       mesh.cells,
                       mesh.dofs});
  }

  void
  HistoryWriter::flush()
  {
    history.flush();
    adaptations.flush();
  }

  void
  HistoryWriter::serialize(Archive &archive)
  {
    history.serialize(archive);
    adaptations.serialize(archive);
  }
} // namespace hpmaxwell
