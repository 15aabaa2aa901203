#pragma once

#include <functional>

#include "output/ringing/damped_sinusoids.h"

namespace hpmaxwell
{
  /**
   * Signals that ring freely, beyond their last sample. Times count sample
   * intervals from that one on.
   *
   * The signals are DampedSinusoids. A trial fit to the first three quarters of
   * the samples tells the error: by how far it misses the last quarter, and by
   * how far it then departs from the fit to all.
   */
  class Continuation
  {
  public:
    /// Follows the @p samples until they stay below the @p level, but not for
    /// longer than @p longest.
    Continuation(const SampleRange &samples, double level, double longest);

    /// Calls @p take with all signals at the times @p first, then every @p
    /// step, up to @p last.
    void
    evaluate(double                                             first,
             double                                             step,
             double                                             last,
             const std::function<void(double, const double *)> &take) const;

    /// The time from which they stay below the level. It is infinite if that
    /// comes too late.
    double duration = 0;

    /// The largest error of a signal until then. For an infinite duration it is
    /// that of the last quarter of the samples.
    double error = HUGE_VAL;

    /// The highest Q among the sinusoids above the level.
    double quality = 0;

  private:
    /// \f$a_s e^{rt}\f$ for each signal s.
    struct Term
    {
      std::complex<double>              rate;
      std::vector<std::complex<double>> amplitudes;
      double                            height = 0; ///< The largest of these.
    };
    using Terms = std::vector<Term>;

    Terms
    list_terms(const DampedSinusoids &model, std::size_t last_sample) const;
    static double
    time_to_fall(const Terms &terms, double level, double longest);
    void
    evaluate(Terms                                              all,
             double                                             first,
             double                                             step,
             double                                             last,
             const std::function<void(double, const double *)> &take) const;

    unsigned int n_signals;
    double       negligible; ///< A term below this is dropped.
    Terms        terms;
  };
} // namespace hpmaxwell
