#include "history_writer.h"

#include "discretization/media/media_terms.h"

namespace hpmaxwell
{
  HistoryWriter::HistoryWriter(const SolverState &state)
    : state(state)
    , energy_unit(state.input.model.units.energy(state.input.model.dim))
    , history(state.input.communicator,
              {"time", "energy", "cells", "dofs", "step", "error_estimate"})
    , adaptations(state.input.communicator,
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
    mesh = state.field->space().statistics();
    history.open(folder / "history.csv", resumed);
    adaptations.open(folder / "adaptations.csv", resumed);
  }

  void
  HistoryWriter::record(AdaptivityController &controller)
  {
    if (recorded == state.time)
      return;
    norm_square = state.field->norm_square();
    if (const MediaTerms *media = state.field->space().media())
      norm_square += media->stored_in_walls(*state.field);
    guard(norm_square);
    controller.note_norm(norm_square);
    if (recorded < state.excitation.envelope.end)
      ceiling = controller.peak;
    history.write({recorded = state.time,
                   energy_unit * norm_square,
                   mesh.cells,
                   mesh.dofs,
                   double(state.n_steps),
                   controller.error()});
  }

  void
  HistoryWriter::guard(const double now) const
  {
    // A symplectic scheme keeps a nearby energy, which is far off for rough
    // fields.
    const Integrator  integrator = state.settings.integrator;
    const double      slack      = integrator == Integrator::leapfrog     ? 12 :
                                   integrator == Integrator::symplectic_4 ? 2 :
                                                                            1.05;
    const char *const fault =
      !std::isfinite(now) ? "the field is not finite" :
      now > slack * ceiling && recorded >= state.excitation.envelope.end ?
                            "the energy grows without a source" :
                            nullptr;
    if (fault)
      throw RunError(message(fault,
                             " at time ",
                             state.time,
                             ", near ",
                             state.hottest_cell().center(),
                             state.input.solver.step_factor > 1 ?
                               ". Solver/Step factor is above 1." :
                               ""));
  }

  void
  HistoryWriter::record(const Adaptation &done)
  {
    mesh = state.field->space().statistics();
    if (done.before > 0)
      adaptations.write({state.time,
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
    archive(norm_square, recorded, ceiling);
    history.serialize(archive);
    adaptations.serialize(archive);
  }
} // namespace hpmaxwell
