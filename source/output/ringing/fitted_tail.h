#pragma once

#include <hpmaxwell/output/results.h>

#include <functional>

#include "damped_sinusoids.h"

namespace hpmaxwell
{
  /**
   * Signals beyond their last sample, as DampedSinusoids that were fitted to
   * earlier ones: \f$x_s(T + t) = \sum_k a_{ks} e^{r_k t}\f$, where T is the
   * time of the last sample. It gives them in time, and as what they add to a
   * Fourier sum. A TailJudge tells how far that can be trusted.
   */
  class FittedTail
  {
  public:
    /// Where the fitted samples lie among the ticks of a Clock.
    struct Timing
    {
      double       interval;  ///< Between two ticks.
      unsigned int stride;    ///< The ticks from one fitted sample to the next.
      std::size_t  age;       ///< The ticks from the first of them to T.
      double       last_time; ///< T.
    };

    /// Fits the @p samples.
    FittedTail(const SampleRange &samples, const Timing &timing);

    /// The @p samples that follow the fitted ones, less the fit.
    std::vector<double>
    misprediction(const SampleRange &samples) const
    {
      return model.misprediction(samples);
    }

    /// The fitted @p samples themselves, less the fit.
    std::vector<double>
    residual(const SampleRange &samples) const;

    /// What the ticks after T add to the FourierSums of each signal.
    ComplexArray
    transform(double frequency) const;

    /// The same for any other signal of the same field, which has the same
    /// rates: the weights of its samples at the times of the fitted ones.
    ComplexArray
    weights(double frequency) const;

    /// The highest Q of the sinusoids that add more than @p least to the
    /// transform of a signal, or zero.
    double
    highest_quality(double frequency, double least) const;

    /// One of the sinusoids as a line of the spectrum.
    struct SpectralLine
    {
      std::complex<double> frequency; ///< \f$r / 2 \pi j\f$.
      double               height;    ///< The norm of its transform there.
    };

    /// All of them.
    std::vector<SpectralLine>
    lines() const;

    /// The time t from which all signals stay below the @p level. It is
    /// infinite if that comes later than @p longest.
    double
    time_to_fall(double level, double longest) const;

    /// The highest Q of the sinusoids that start above the @p level, or zero.
    double
    highest_quality(double level) const;

    /// Gets the number of a time, and all signals then.
    using Receiver = std::function<void(std::size_t, const double *)>;

    /// Calls @p take for t = @p first, and then every @p step up to @p last.
    /// Sinusoids are left out once they are far below the @p level.
    void
    evaluate(double          first,
             double          step,
             double          last,
             double          level,
             const Receiver &take) const;

    /// The largest difference from an @p other fit up to t = @p last, at the
    /// steps of the fitted samples.
    double
    largest_difference(const FittedTail &other,
                       double            last,
                       double            level) const;

  private:
    /// \f$a_s e^{rt}\f$ for each signal s.
    struct Sinusoid
    {
      std::complex<double> rate;
      ComplexArray         amplitudes;
      double               height = 0; ///< The largest of their magnitudes.
    };

    std::vector<Sinusoid>
    sinusoids() const;
    void
    add_up(std::vector<Sinusoid> all,
           double                first,
           double                step,
           double                last,
           double                level,
           const Receiver       &take) const;
    std::complex<double>
    factor(std::size_t pole, double frequency) const;

    DampedSinusoids model;
    unsigned int    n_signals;
    Timing          timing;
    ComplexArray    rates; ///< By pole, for one tick: \f$r\f$ times interval.
  };
} // namespace hpmaxwell
