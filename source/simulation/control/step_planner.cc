#include "step_planner.h"

#include <iomanip>

#include "error_budget.h"
#include "simulation/setup/solver_settings.h"

namespace hpmaxwell
{
  namespace
  {
    /// The stable step on a cube whose rates are one, by which the steps of two
    /// schemes compare.
    double
    unit_step(const TimeScheme &scheme)
    {
      return scheme.stable_step({1, 1, 1}, 0);
    }

    /// The factor on the step that divides the error of a scheme by @p excess.
    /// It is a whole number of quarter octaves, so that it seldom changes, and
    /// six octaves at most.
    double
    shortening(const TimeScheme &scheme, const double excess)
    {
      if (!(excess > 1))
        return 1;
      const double quarters = std::ceil(4 * std::log2(excess) / scheme.order);
      return std::exp2(-std::min(24.0, quarters) / 4);
    }
  } // namespace

  StepPlanner::StepPlanner(const SolverSettings &solver,
                           const Model          &model,
                           const double          frequency)
    : is_automatic(!solver.integrator)
    , given_factor(solver.step_factor)
  {
    if (solver.integrator)
      candidates = {*solver.integrator};
    else if (solver.flux == Flux::centered && model.is_lossless())
      candidates = {Integrator::symplectic_4};
    else
      candidates = {Integrator::order_4, Integrator::order_8};
    chosen.integrator  = candidates[0];
    chosen.step_factor = given_factor;
    chosen.local_steps = solver.local_steps;

    // A step must resolve the sources, however coarse the mesh: there are ten
    // to their shortest period.
    if (frequency > 0)
      chosen.longest_step = 0.6 / frequency;
  }

  TimeStepClusters
  StepPlanner::plan(const MaxwellOperator &maxwell) const
  {
    TimeStepClusters usual(maxwell, chosen);
    if (!has_long_steps || chosen.integrator != Integrator::order_4 ||
        maxwell.flux != Flux::upwind)
      return usual;

    // At their stable steps order 6 is the more accurate, and takes fewer
    // stages for a given time. But it has no local steps, and its long ones
    // gain nothing if events cut them short.
    Stepper::Settings settings = chosen;
    settings.integrator        = Integrator::order_6;
    TimeStepClusters other(maxwell, settings);

    // The count of the work is good to about a tenth.
    return std::move(other.work() < 0.9 * usual.work() ? other : usual);
  }

  void
  StepPlanner::allow_long_steps()
  {
    has_long_steps = is_automatic;
  }

  void
  StepPlanner::set_cadence(const double cadence)
  {
    chosen.cadence = cadence;
  }

  bool
  StepPlanner::meet_error_rate(const Estimate &estimate,
                               const Stepper  &stepper,
                               const double    allowed,
                               const double    duration)
  {
    const Stepper::Settings before = chosen;
    double                  lowest = HUGE_VAL;
    for (const Integrator integrator : candidates)
      {
        // This scheme's longest steps are `scale` times the present ones.
        const TimeScheme &scheme = TimeScheme::of(integrator);
        const double scale = unit_step(scheme) / unit_step(stepper.scheme()) *
                             given_factor / before.step_factor;
        const double rate =
          stepping_error_rate(estimate, stepper, scheme, scale, duration);
        const double factor = shortening(scheme, rate / allowed);

        const double stages_per_time =
          scheme.stages.size() / (unit_step(scheme) * factor);
        if (stages_per_time < lowest)
          {
            lowest             = stages_per_time;
            chosen.integrator  = integrator;
            chosen.step_factor = factor * given_factor;
          }

        // At its longest step, the next candidate costs more than this.
        if (factor > 0.8)
          break;
      }
    return chosen.integrator != before.integrator ||
           chosen.step_factor != before.step_factor;
  }

  std::string
  StepPlanner::describe_replacement(const Stepper &stepper) const
  {
    const TimeScheme &scheme = stepper.scheme();
    if (scheme.integrator == chosen.integrator)
      return {};
    return message("Steps of ",
                   scheme.name,
                   " are cheaper on this mesh. Each is up to ",
                   std::setprecision(4),
                   stepper.step(),
                   " long, and counts as ",
                   scheme.counts_as,
                   '.');
  }

  void
  StepPlanner::serialize(Archive &archive)
  {
    archive(chosen.integrator,
            chosen.step_factor,
            chosen.longest_step,
            chosen.cadence);
    archive(has_long_steps);
  }
} // namespace hpmaxwell
