#pragma once

#include <hpmaxwell/discretization/field.h>
#include <hpmaxwell/operators/flux.h>
#include <hpmaxwell/operators/time_scheme.h>

#include <optional>

namespace hpmaxwell
{
  /// The subsection "Solver", as the user has stated it. Empty members are left
  /// open, and SolverSettings fills them in for each pass.
  struct SolverDescription
  {
    static void
    declare_parameters(const Section &root);

    explicit SolverDescription(const Section &root);

    /// The end of a run may leave this part of the accuracy, so that most of it
    /// is left for the mesh.
    static constexpr double truncation_share = 1.0 / 8;

    /// The accuracy that the entries state or imply, if they do.
    std::optional<double>
    expected_accuracy() const;

    Place place; ///< For messages.

    std::optional<double> accuracy;   ///< Zero stands for "none".
    std::optional<double> truncation; ///< What the end of a run may leave.
    std::optional<double> end_time;
    unsigned int          most_passes;
    double                energy_decay; ///< Zero runs to the end.

    Flux                      flux;
    std::optional<Integrator> integrator;
    double                    step_factor;
    bool                      local_steps;
    std::optional<Precision>  precision;
    bool                      assembled;
    std::optional<double>     memory; ///< In bytes, for all processes.
  };
} // namespace hpmaxwell
