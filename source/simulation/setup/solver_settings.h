#pragma once

#include <hpmaxwell/output/monitor.h>

#include "case_description.h"

namespace hpmaxwell
{
  /// How one pass is solved: the SolverDescription, with all that it leaves
  /// open filled in for the model of that pass.
  struct SolverSettings
  {
    /// An earlier pass has met resonances up to the Q @p quality, and results
    /// of some @p faintness. All processes must call it.
    SolverSettings(const CaseDescription &description,
                   const Model           &model,
                   const Communicator    &communicator,
                   double                 quality,
                   double                 faintness = 1);

    /// What round-off adds to the error of a result that resonances up to the Q
    /// @p highest_q shape.
    double
    round_off(Precision of_field, double highest_q) const;

    /// No run may take more steps than this.
    static constexpr double max_steps = 1e9;

    Place        place; ///< Of the subsection "Solver".
    RunMode      mode;
    Goal         goal;
    double       quality; ///< The highest Q that earlier passes have met.
    bool         ends_by_itself; ///< Whether each run does, in any mode.
    double       end_time;       ///< At the latest.
    unsigned int most_passes;
    double       energy_decay; ///< Zero runs to the end.
    Flux         flux;

    /// The peak of a pulse's spectrum over its least value at a frequency of
    /// the results. These are divided by it, and so is their round-off. A faint
    /// result counts likewise.
    double magnification;

    Precision precision;
    bool      assembled;
    bool
      local_steps; ///< They need the upwind flux, which damps what they excite.
    double step_factor;
    double memory; ///< In bytes, for all processes.

    /// The one that the user has named. If empty, the StepPlanner chooses.
    std::optional<Integrator> integrator;
  };
} // namespace hpmaxwell
