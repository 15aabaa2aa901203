#pragma once

#include "error_budget.h"
#include "simulation/solver_state.h"

namespace hpmaxwell
{
  /**
   * Runs the adaptive cycle on a SolverState. At intervals it estimates the
   * error and adds it to the ErrorBudget. If there is a Strategy, it then
   * adapts the mesh, the degrees and the integrator. All processes call its
   * functions together.
   */
  class AdaptivityController
  {
  public:
    explicit AdaptivityController(SolverState &state);

    /// Builds the mesh, and projects the initial field until that is resolved.
    void
    initialize();

    /// Takes the usual time between the monitors' events.
    void
    set_cadence(double cadence);

    /// Whether adapt() must come before a step that ends at @p time.
    bool
    is_due(const double time) const
    {
      return time > due + 1e-6 * interval;
    }

    /// Estimates the error, and adapts. The squared norm has just been noted.
    Adaptation
    adapt(double norm_square);

    /// Brings the budget up to the present.
    Estimate
    estimate_error();

    /// Takes the field's present squared norm.
    void
    note_norm(const double norm_square)
    {
      peak = std::max(peak, norm_square);
    }

    /// The error so far, relative to the largest norm.
    double
    error() const
    {
      return peak > 0 ? std::sqrt(budget.total() / peak) : 0;
    }

    /// What the user should know about limits that have cost accuracy.
    std::vector<std::string>
    shortfalls() const;

    /// Saves or loads the state.
    void
    serialize(Archive &archive);

    double peak = 0; ///< The largest squared norm so far.

  private:
    double
    planned_end() const;
    double
    horizon() const;
    double
    reference(double norm) const;
    void
    plan_interval();
    Adaptation
    adapt_to(const Estimate &estimate,
             double          norm,
             double          remaining,
             double          allowance);
    void
    balance_after(const Adaptation &done, const Estimate &estimate);
    Adaptation
    adapt_to_trial_field(double norm, double allowance);
    double
    damp_noise(double norm_square);
    void
    add_standing_demands(std::vector<Demand> &demands) const;
    void
    resolve_initial_field();
    Adaptation
    adapt_to_trial_interval(double part);
    void
    limit_stepping_error(const Estimate &estimate, double norm);
    void
    project_initial_field();

    SolverState              &state;
    const Case               &input;
    std::unique_ptr<Strategy> strategy;
    ErrorBudget               budget;
    double                    fastest  = 0; ///< Speed of light in the mesh.
    double                    cadence  = HUGE_VAL;
    double                    interval = 0, due = 0;
    double                    out_of_memory = -1; ///< The first time it was.
  };
} // namespace hpmaxwell
