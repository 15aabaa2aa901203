#pragma once

#include <Eigen/Core>

#include "port_filter.h"
#include "pulse_derivatives.h"

namespace hpmaxwell
{
  /**
   * A mode of unit power at one frequency, as characteristic waves in
   * orthonormal profiles. If it enters a device with the amplitude a and leaves
   * with b, the waves a t + b r enter and a r + b t leave.
   */
  struct Characteristics
  {
    double           omega;
    Eigen::VectorXcd along;   ///< t.
    Eigen::VectorXcd against; ///< r.
    double           weight;  ///< Of its errors in a fit.
  };

  /**
   * The filter that joins a mesh to an endless guide. It takes a r from the
   * leaving waves w, and then gives the entering ones as a t + R w, and the
   * outgoing signal as q . w. A symmetric R with R t = r absorbs the mode and
   * turns no other into it, and q = t - R r sees no other.
   *
   * R and q are fitted with fixed poles, and R amplifies at no frequency. The
   * @p samples ascend, and the @p cutoff is an angular frequency.
   */
  PortFilter
  fit_filter(const std::vector<Characteristics> &samples, double cutoff);

  /// Adds the inputs that make a r and a t from a @p pulse. They need not be
  /// causal, as t and r are not where the mode's profile changes.
  PortFilter
  with_launch(const PortFilter                   &filter,
              const std::vector<Characteristics> &samples,
              const PulseDerivatives             &pulse);

  /// Improves such a launch where conduction changes the mode near the band's
  /// lower end, which no polynomial follows: the pulse then also passes through
  /// the filter's real poles. Any other filter is returned as it is.
  PortFilter
  with_relaxing_launch(const PortFilter                   &filter,
                       const std::vector<Characteristics> &samples,
                       const PulseDerivatives             &pulse);

  /// How a filter departs from that ideal.
  struct FilterErrors
  {
    /// The @p pulse is null unless the filter launches one.
    FilterErrors(const PortFilter       &filter,
                 const Characteristics  &mode,
                 const PulseDerivatives *pulse = nullptr);

    /// Takes the incident and the outgoing signal to the true a and b.
    Eigen::Matrix2cd calibration;

    /// About the part of a leaving wave that comes back, or is misread.
    double mismatch;

    /// The amplitude that is launched in other profiles than the mode's.
    double impurity;

    /// About the error which that leaves in an S-parameter.
    double launch_error;
  };
} // namespace hpmaxwell
