#pragma once

#include <hpmaxwell/output/monitor.h>

#include "fitted_tail.h"
#include "output/clock.h"

namespace hpmaxwell
{
  /**
   * Tells what some signals would still do if the run went on, and how well
   * that is known. Ports, far fields, probes and the field as a whole all ask
   * it whether the run may end, and what its end has cost them.
   *
   * Once the sources are off, the signals are sums of damped sinusoids, and a
   * FittedTail continues them. To learn its error, the first three quarters of
   * the samples are fitted on their own. The error is by how far this trial
   * misses the last quarter, and by how far it then departs from the fit to
   * all samples.
   *
   * No signal shows an echo that has yet to arrive. The energy that is left in
   * the field bounds that.
   *
   * A judge only looks at the samples. Make a new one when these change.
   */
  class TailJudge
  {
  public:
    /// A fit takes this many samples in the shortest period of the pulses. At
    /// twice that frequency their spectra are below 1e-9.
    static constexpr unsigned int fitted_per_period = 4;

    /// The @p samples are those of the last ticks of the @p clock, which ticks
    /// @p samples_per_period times in the shortest period. A fit takes no more
    /// than @p most_fitted of them.
    TailJudge(const SampleRange &samples,
              const Clock       &clock,
              unsigned int       samples_per_period,
              double             sources_end,
              std::size_t        most_fitted = DampedSinusoids::most_length);

    /// Whether fits will take the last sample. Whoever needs
    /// FittedTail::weights() keeps the other signals at these times.
    bool
    fits_last_sample() const;

    /// The root mean square by which the trial mispredicts the signals. It is
    /// infinite without enough samples.
    double
    misprediction() const;

    /// @name Signals whose Fourier sums are the result
    /// @{

    /// Where the sums are wanted, and by frequency the norm over all signals
    /// that makes an error of one.
    struct Sums
    {
      std::vector<double> frequencies, scales;
    };

    /// The tail to add to the sums, if any, and what is known of it.
    struct Completion
    {
      std::optional<FittedTail> tail;
      TailEstimate              estimate;
    };

    /// Fits the tail. Without enough samples there is none, and the error is
    /// infinite.
    Completion
    complete(const Sums &sums) const;

    /// By frequency, the norm of what the sums lack if no tail is added. This
    /// needs no trial, and works while the sources are on.
    std::vector<double>
    missing(const std::vector<double> &frequencies) const;

    /// What the end of a run may leave undone.
    struct Limits
    {
      Limits(const MonitorContext &context, double silent_error);

      double goal;         ///< Goal::truncation. If zero, no tail is added.
      double silent_error; ///< Of the result, without a warning.
      double energy;       ///< The part left in the field, likewise.
    };

    /// Ends a @p run with the last @p snapshot. It gives a tail if the goal
    /// allows one and the fit is good. It warns, naming the @p subject, if the
    /// run has ended too soon.
    Completion
    finish(const Sums        &sums,
           const Limits      &limits,
           const Snapshot    &snapshot,
           const Run         &run,
           const std::string &subject) const;

    /// @}
    /// @name Signals that are the result themselves
    /// The judge must have all their samples. A `level` is a part of peak().
    /// @{

    /// The largest magnitude of any sample.
    double
    peak() const;

    /// That within the last tenth of the samples, over peak().
    double
    recent() const;

    /// The mean square of the field over the domain.
    struct FieldSquare
    {
      double highest = 0; ///< So far.
      double latest  = 0; ///< Of late.
    };

    /// Whether the signals will stay below the @p level.
    bool
    has_died_away(double level, const FieldSquare &field) const;

    /// Whether the signals are so faint that what is left of the field, though
    /// nothing against its own peak, may yet bring an echo above the @p level.
    bool
    may_get_echo(double level, const FieldSquare &field) const;

    /// The signals from their last sample until they stay below a level.
    struct Continuation
    {
      std::optional<FittedTail> tail;

      /// How long that takes. It is infinite if it would take too long.
      double duration = 0;

      /// The largest error until then, over peak(). For an infinite duration it
      /// is that of the last quarter of the samples.
      double error = HUGE_VAL;
    };

    /// Follows the signals down to the @p level, for the time @p longest at
    /// most.
    Continuation
    continue_to(double level, double longest) const;

    /// @}

  private:
    /// Every stride-th of the last samples, ready to be fitted.
    struct Window
    {
      SampleRange
      all() const;
      SampleRange
      of_trial() const;
      SampleRange
      unseen() const;

      std::vector<double> values;
      unsigned int        n_signals;
      FittedTail::Timing  timing;
    };

    Window
    window(std::size_t length, unsigned int step, std::size_t lag) const;
    std::optional<Window>
    free_ringing() const;
    std::size_t
    n_steady_samples() const;
    double
    norm_at(std::size_t age) const;
    double
    largest_of_last(std::size_t n) const;

    const SampleRange  samples;
    const unsigned int samples_per_period, stride;
    const std::size_t  most_fitted;
    const double       interval, last_time;
    const std::size_t  n_free; ///< The ticks since the sources went off.
  };

  /// A coarse mesh can damp or detune a sharp resonance so much that two passes
  /// agree by both missing it. This tells whether the resonance is nearer to
  /// the band than to where the @p earlier pass had it. The result then counts
  /// as wholly changed.
  bool
  may_hide_resonance(const TailEstimate &now, const TailEstimate &earlier);
} // namespace hpmaxwell
