#include "energy_meter.h"

#include <iomanip>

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

    // Energy swings in and out of an absorbing layer, so a window must be long:
    // a quarter of the time so far, and one crossing of the domain at least.
    if (state.time < state.excitation.envelope.end)
      return;
    if (const Model &model = state.input.model; state.time >= window_end)
      {
        highs.push_back(0);
        window_end = state.time + std::max(state.time / 4,
                                           norm(model.domain.box.size()) /
                                             model.units.speed);
      }
    highs.back() = std::max(highs.back(), measured);
  }

  /// No layer of finite thickness is exactly passive for a field that decays
  /// into it. A trapped mode may so grow, while it holds far less than the
  /// peak.
  std::optional<std::string>
  EnergyMeter::slow_growth(const double peak) const
  {
    const auto &sides = state.input.model.domain.sides;
    if (std::count(sides.begin(), sides.end(), Boundary::pml) == 0 ||
        highs.size() < 5)
      return {};

    // The last window is not complete. The four before it must rise one after
    // the other, which an echo does not do, and to an energy that matters.
    const auto   end = highs.end() - 1, begin = end - 4;
    const double growth = end[-1] / *begin;
    if (!std::is_sorted(begin, end) || end[-1] <= 1e-6 * peak || growth < 1.05)
      return {};
    return message(std::setprecision(3),
                   "the energy has grown by the factor ",
                   growth,
                   " without a source: an absorbing layer amplifies a mode "
                   "whose tail reaches into it. Move the open sides away, or "
                   "raise Boundary/PML cells.");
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
