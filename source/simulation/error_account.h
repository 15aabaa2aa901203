#pragma once

#include <hpmaxwell/adaptivity/estimator.h>
#include <hpmaxwell/operators/stepper.h>

namespace hpmaxwell
{
  /// The errors that a run has gathered, as squared norms.
  struct ErrorAccount
  {
    /// Their sum.
    double
    total() const
    {
      return std::max(initial, present) + propagation + discarded +
             stepping * stepping;
    }

    double initial = 0; ///< Of projecting the initial field.
    double present =
      0; ///< Of representing the field when it was last examined.
    double propagation = 0; ///< Damping and dispersion on the mesh.
    double discarded   = 0; ///< By coarsening.
    double stepping = 0; ///< The integrator's; a norm, as it adds up in phase.
    double time     = 0; ///< Up to which they are counted.
  };

  /// The rate at which an integrator's error grows, as a norm, with the steps
  /// of
  /// @p stepper times @p scale. All processes must call it.
  double
  stepping_error_rate(const Estimate   &estimate,
                      const Stepper    &stepper,
                      const TimeScheme &scheme,
                      double            scale,
                      double            duration);
} // namespace hpmaxwell
