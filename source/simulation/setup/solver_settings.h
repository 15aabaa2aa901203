#pragma once

#include <hpmaxwell/operators/stepper.h>
#include <hpmaxwell/output/monitor.h>

namespace hpmaxwell
{
  /// The subsection "Solver".
  struct SolverSettings
  {
    static void
    declare_parameters(const Section &root);

    /// An earlier pass has met resonances up to the Q @p quality, and results
    /// of some @p faintness. All processes must call it.
    SolverSettings(const Section      &root,
                   const Model        &model,
                   const Communicator &communicator,
                   double              quality,
                   double              faintness = 1);

    /// What round-off adds to the error of a result that resonances up to the Q
    /// @p highest_q shape.
    double
    round_off(Precision of_field, double highest_q) const;

    /// No run may take more steps than this.
    static constexpr double max_steps = 1e9;

    Section      section;
    Goal         goal;
    double       quality; ///< The highest Q that earlier passes have met.
    bool         ends_by_itself; ///< Once the results have settled.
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
