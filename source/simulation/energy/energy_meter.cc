#include "energy_meter.h"

#include "discretization/media/media_terms.h"

namespace hpmaxwell
{
  EnergyMeter::EnergyMeter(const SolverState &state)
    : state(state)
  {
  }

  void
  EnergyMeter::measure(const double peak)
  {
    measured = state.field->norm_square();
    if (const MediaTerms *media = state.field->space().media())
      measured += media->stored_in_walls(*state.field);
    guard(measured);

    // The first measurement after the sources' end still raises the ceiling,
    // since they have worked for a part of the time since the one before.
    if (measured_at < state.excitation.envelope.end)
      ceiling = std::max(peak, measured);
    measured_at = state.time;
  }

  void
  EnergyMeter::guard(const double now) const
  {
    const double slack =
      TimeScheme::of(state.planner.settings().integrator).energy_slack;
    const bool has_grown =
      measured_at >= state.excitation.envelope.end && now > slack * ceiling;
    if (std::isfinite(now) && !has_grown)
      return;
    throw RunError(message(std::isfinite(now) ?
                             "the energy grows without a source" :
                             "the field is not finite",
                           " at time ",
                           state.time,
                           ", near ",
                           state.hottest_cell().center(),
                           state.input.solver.step_factor > 1 ?
                             ". Solver/Step factor is above 1." :
                             ""));
  }

  double
  EnergyMeter::energy() const
  {
    const Model &model = state.input.model;
    return model.units.energy(model.dim) * measured;
  }

  void
  EnergyMeter::serialize(Archive &archive)
  {
    archive(measured, measured_at, ceiling);
  }
} // namespace hpmaxwell
