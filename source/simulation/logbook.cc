#include "logbook.h"

namespace hpmaxwell
{
  Logbook::Logbook(const Solution &solution)
    : solution(solution)
    , energy_unit(solution.input.model.units.energy(solution.input.model.dim))
    , history(solution.input.communicator,
              {"time", "energy", "cells", "dofs", "step", "error_estimate"})
    , adaptations(solution.input.communicator,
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
  Logbook::open(const std::filesystem::path &folder, const bool resumed)
  {
    mesh = solution.field->space().statistics();
    history.open(folder / "history.csv", resumed);
    adaptations.open(folder / "adaptations.csv", resumed);
  }

  void
  Logbook::record(Follower &follower)
  {
    if (recorded == solution.time)
      return;
    norm_square = solution.field->norm_square();
    guard(norm_square);
    follower.note_norm(norm_square);
    if (recorded < solution.excitation.activity.end)
      ceiling = follower.peak;
    history.write({recorded = solution.time,
                   energy_unit * norm_square,
                   mesh.cells,
                   mesh.dofs,
                   double(solution.n_steps),
                   follower.error()});
  }

  void
  Logbook::guard(const double now) const
  {
    // A symplectic scheme keeps a nearby energy, which is far off for rough
    // fields.
    const Integrator  integrator = solution.settings.integrator;
    const double      slack      = integrator == Integrator::leapfrog     ? 12 :
                                   integrator == Integrator::symplectic_4 ? 2 :
                                                                            1.05;
    const char *const fault =
      !std::isfinite(now) ? "the field is not finite" :
      now > slack * ceiling && recorded >= solution.excitation.activity.end ?
                            "the energy grows without a source" :
                            nullptr;
    if (fault)
      throw RunError(message(fault,
                             " at time ",
                             solution.time,
                             ", near ",
                             solution.hottest_cell().center(),
                             solution.input.solver.step_factor > 1 ?
                               ". Solver/Step factor is above 1." :
                               ""));
  }

  void
  Logbook::record(const Adaptation &done)
  {
    mesh = solution.field->space().statistics();
    if (done.before > 0)
      adaptations.write({solution.time,
                         energy_unit * done.before,
                         energy_unit * done.after,
                         energy_unit * done.discarded,
                         std::sqrt(done.discarded / done.before),
                         mesh.cells,
                         mesh.dofs});
  }

  void
  Logbook::flush()
  {
    history.flush();
    adaptations.flush();
  }

  void
  Logbook::serialize(Archive &archive)
  {
    archive(norm_square, recorded, ceiling);
    history.serialize(archive);
    adaptations.serialize(archive);
  }
} // namespace hpmaxwell
