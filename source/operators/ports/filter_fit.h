#pragma once

#include <Eigen/Core>

#include "port_filter.h"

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
   * The filter that joins a mesh to an endless guide. A symmetric R with
   * R t = r absorbs the mode, and turns no other into it. Then q = t - R r
   * launches the mode and measures it, less \f$r \cdot q\f$ times the incident
   * signal. The @p samples ascend, and @p cutoff is an angular frequency.
   *
   * Each is fitted with fixed poles, and R amplifies at no frequency.
   */
  PortFilter
  fit_filter(const std::vector<Characteristics> &samples, double cutoff);

  /// The largest error that a filter makes in an S-parameter of a mode.
  double
  mismatch(const PortFilter &filter, const Characteristics &mode);
} // namespace hpmaxwell
