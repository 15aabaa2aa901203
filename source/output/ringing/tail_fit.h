#pragma once

#include <hpmaxwell/output/truncation.h>

#include "damped_sinusoids.h"

namespace hpmaxwell
{
  /**
   * Continues signals beyond the end of a run. Once the sources are off they
   * are DampedSinusoids, whose Fourier sums are geometric series.
   *
   * The first three quarters of the samples are fitted on their own. How far
   * that fit misses the last quarter, and how far its tail lies from that of
   * the whole fit, is the error.
   */
  class TailFit
  {
  public:
    using Complex = std::complex<double>;

    /// It keeps this many samples in the shortest period of the pulses. At
    /// twice that frequency their spectra are below 1e-9.
    static constexpr unsigned int kept_per_period = 4;

    /// The signals come every @p interval, and @p samples_per_period times in
    /// that period. A fit takes the last @p most_length that are kept at most.
    /// One that errs by @p accepted_error may end a run, so finish() keeps it
    /// whatever its limit.
    TailFit(unsigned int n_signals,
            double       interval,
            unsigned int samples_per_period,
            double       accepted_error = 0,
            std::size_t  most_length    = DampedSinusoids::most_length);

    /// Forgets all samples.
    void
    reset();

    /// Takes the next sample of each signal, which counts if the sources are
    /// off in @p run. Tells whether it is kept.
    bool
    add(const Run &run, double time, const std::vector<double> &values);

    /// The root mean square by which the signals were mispredicted. It is
    /// infinite without enough samples.
    double
    misprediction() const;

    /// Fits the tail, and returns the largest error that it leaves in the norm
    /// of the sums at @p frequencies, over their @p scales.
    double
    fit(const std::vector<double> &frequencies,
        const std::vector<double> &scales);

    /// The same at the end of a run, unless the sums are better without a tail
    /// by the @p truncation's estimate. An error above @p limit gets a warning
    /// that names the @p result.
    double
    finish(const std::vector<double> &frequencies,
           const std::vector<double> &scales,
           const Truncation          &truncation,
           double                     limit,
           const Run                 &run,
           const std::string         &result);

    /// What the Fourier sum of each signal lacks, by the last fit.
    std::vector<Complex>
    tails(double frequency) const;

    /// The same for any signal of the same field, as the weights of its last
    /// samples among those that were kept.
    std::vector<Complex>
    weights(double frequency) const;

    /// A coarse mesh can damp or detune a sharp resonance so much that two
    /// passes agree by both missing it. This appends the complex frequency of
    /// the highest one to the @p result's values. While that is nearer to the
    /// band than to the @p earlier one, the result counts as wholly changed.
    void
    assess_resonance(Assessment                &result,
                     const std::vector<double> &earlier) const;

    /// Whether these are @p n values with such a frequency appended.
    static bool
    holds_values(const std::vector<double> &earlier, const std::size_t n)
    {
      return earlier.size() == n + 2;
    }

    /// The highest Q of the sinusoids that matter by the last fit, or zero.
    double highest_quality = 0;

    const std::size_t most_length; ///< See above.

    void
    serialize(Archive &archive);

  private:
    SampleRange
    window() const;
    std::vector<Complex>
    factors(const DampedSinusoids &model, double frequency) const;
    std::vector<Complex>
    tails(const DampedSinusoids &model, double frequency) const;

    void
    find_resonance(const std::vector<double> &frequencies,
                   const std::vector<double> &scales);

    struct Resonance
    {
      Complex frequency;
      double  distance = HUGE_VAL; ///< From the band, in the complex plane.
      double  height   = 0;        ///< Over the scale of the result.
    } resonance;

    const unsigned int n_signals, stride;
    const double       interval, accepted_error;

    std::vector<double> samples; ///< The last that were kept.
    std::uint64_t       n_seen    = 0;
    double              last_time = 0;

    std::optional<DampedSinusoids> whole;
  };
} // namespace hpmaxwell
