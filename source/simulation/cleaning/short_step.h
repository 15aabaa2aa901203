#pragma once

#include "simulation/reporting/progress_reporter.h"
#include "simulation/solver_state.h"

/// @file
/// Names a sliver that cleaning has had to keep and that sets the time step,
/// with its cost and the remedy.
namespace hpmaxwell
{
  /// Does so before the run. Throws an InputError if that would not end in any
  /// reasonable time.
  void
  report_short_step(const SolverState &state, ProgressReporter &reporter);

  /// The same as a warning, if the sliver costs enough for one.
  std::vector<std::string>
  check_short_step(const SolverState &state);
} // namespace hpmaxwell
