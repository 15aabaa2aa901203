#pragma once

#include <hpmaxwell/adaptivity/estimator.h>
#include <hpmaxwell/model/archive.h>

#include "operators/local_time_stepping/time_step_clusters.h"

namespace hpmaxwell
{
  struct SolverSettings;

  /**
   * Chooses the integrator of a run, and the length of its steps.
   *
   * An integrator that the user has named is always taken. Otherwise:
   * - A lossless case with the centered flux gets the symplectic scheme of
   *   order 4, and any other the Runge-Kutta scheme of order 4.
   * - Where adaptivity has a tolerance that this would miss, order 8 replaces
   *   it if that is cheaper than shorter steps; see meet_error_rate().
   * - Order 6 replaces order 4 on each mesh where it takes less work, provided
   *   that nothing needs the field after short steps; see plan().
   *
   * All processes call its functions together, and find the same.
   */
  class StepPlanner
  {
  public:
    /// The sources of the run have angular frequencies up to @p frequency.
    StepPlanner(const SolverSettings &solver,
                const Model          &model,
                double                frequency);

    /// The steps on the mesh of an operator.
    TimeStepClusters
    plan(const MaxwellOperator &maxwell) const;

    /// Tells that nothing is sampled or integrated from step to step, so that a
    /// scheme may be taken whose steps count as several.
    void
    allow_long_steps();

    /// Sets the usual time between events on which a step must end.
    void
    set_cadence(double cadence);

    /**
     * Takes the cheapest integrator and step whose error, as a norm, grows no
     * faster than the @p allowed rate for the field that has this @p estimate.
     * That field is advanced by @p stepper, for the @p duration in all.
     * @return Whether the choice has changed, so that a new plan() is needed.
     */
    bool
    meet_error_rate(const Estimate &estimate,
                    const Stepper  &stepper,
                    double          allowed,
                    double          duration);

    /// The present choice, before plan() has looked at a mesh.
    const Stepper::Settings &
    settings() const
    {
      return chosen;
    }

    /// A sentence for the log if @p stepper has another scheme than the
    /// settings(), or else nothing.
    std::string
    describe_replacement(const Stepper &stepper) const;

    /// Saves or loads the choice.
    void
    serialize(Archive &archive);

  private:
    /// Those that meet_error_rate() chooses from, the usual one first.
    std::vector<Integrator> candidates;

    const bool        is_automatic; ///< The user has named no integrator.
    const double      given_factor; ///< The user's Step factor.
    Stepper::Settings chosen;
    bool              has_long_steps = false; ///< Whether they may be taken.
  };
} // namespace hpmaxwell
