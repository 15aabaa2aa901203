#include "tail_judge.h"

#include <iomanip>
#include <numeric>

namespace hpmaxwell
{
  namespace
  {
    using Complex = std::complex<double>;

    /// The trial takes three quarters of a window, and needs enough to fit.
    constexpr std::size_t shortest_window =
      DampedSinusoids::least_length * 4 / 3;

    /// A sinusoid matters if its tail is this part of the result.
    constexpr double mattering_part = 0.01;

    /// The norm of a - b, or of a if b is empty.
    double
    norm_of_difference(const ComplexArray &a, const ComplexArray &b = {})
    {
      double square = 0;
      for (std::size_t s = 0; s < a.size(); ++s)
        square += std::norm(b.empty() ? a[s] : a[s] - b[s]);
      return std::sqrt(square);
    }

    /// The norm of the Fourier sums of @p samples that are a @p step apart.
    double
    norm_of_transform(const SampleRange &samples,
                      const double       step,
                      const double       frequency)
    {
      const Complex turn  = std::polar(1.0, -2 * pi * frequency * step);
      Complex       phase = step;
      ComplexArray  sums(samples.n_signals);
      for (std::size_t n = 0; n < samples.length; ++n, phase *= turn)
        for (unsigned int s = 0; s < samples.n_signals; ++s)
          sums[s] += phase * samples(n, s);
      return norm_of_difference(sums);
    }

    /**
     * How many more times the misprediction of a stretch of @p duration counts.
     * It may be a faint resonance that goes on. One that is undamped and a
     * quarter of the spacing from the nearest frequency counts for the time
     * 2 / (pi spacing). The bound keeps round-off from counting; the test
     * TailJudge.FindsAFaintResonance fails with a much lower one. One frequency
     * alone counts as one of a hundred across the band.
     */
    double
    repetitions(const std::vector<double> &frequencies, const double duration)
    {
      const double spacing = frequencies.size() > 1 ?
                               frequencies[1] - frequencies[0] :
                               frequencies[0] / 100;
      return 1 / std::clamp(pi / 2 * spacing * duration, 1e-3, 1.0);
    }

    /// Puts into the @p estimate the highest line of the @p tail that is sharp,
    /// lies near the band, and exceeds the part @p least of the result.
    void
    find_sharp_resonance(const FittedTail      &tail,
                         const TailJudge::Sums &sums,
                         double                 least,
                         TailEstimate          &estimate)
    {
      // No first mesh detunes by a tenth. A second pass has cubic cells at
      // least, whose damping leaves a Q of several hundred: a lower one is the
      // device's.
      constexpr double most_detuning = 0.1, sharp_quality = 100;

      const std::vector<double> &band = sums.frequencies;
      for (const auto &[frequency, height] : tail.lines())
        {
          const double centre  = frequency.real(),
                       nearest = std::clamp(centre, band.front(), band.back());
          const double scale =
            sums.scales[std::lower_bound(band.begin(), band.end(), nearest) -
                        band.begin()];
          const bool is_near =
                       std::abs(centre - nearest) <= most_detuning * nearest,
                     is_sharp =
                       centre >= 2 * sharp_quality * std::abs(frequency.imag());
          if (is_near && is_sharp && scale > 0 && height > least * scale)
            {
              least              = height / scale;
              estimate.resonance = frequency;
              estimate.distance  = std::abs(frequency - nearest);
            }
        }
    }

    /// The ticks of a @p clock so far that lie at the @p time or later.
    std::size_t
    n_ticks_since(const Clock &clock, const double time)
    {
      return std::max(0.0,
                      std::round(clock.next_time() / clock.interval()) -
                        std::ceil(time / clock.interval()));
    }
  } // namespace

  TailJudge::TailJudge(const SampleRange &samples,
                       const Clock       &clock,
                       const unsigned int samples_per_period,
                       const double       sources_end,
                       const std::size_t  most_fitted)
    : samples(samples)
    , samples_per_period(samples_per_period)
    , stride(samples_per_period / fitted_per_period)
    , most_fitted(most_fitted)
    , interval(clock.interval())
    , last_time(clock.next_time() - clock.interval())
    , n_free(n_ticks_since(clock, sources_end))
  {
  }

  // ---- The samples that are fitted

  SampleRange
  TailJudge::Window::all() const
  {
    return {values.data(), values.size() / n_signals, n_signals};
  }

  SampleRange
  TailJudge::Window::of_trial() const
  {
    return all().part(0, all().length * 3 / 4);
  }

  SampleRange
  TailJudge::Window::unseen() const
  {
    return all().part(of_trial().length, all().length);
  }

  /// Takes @p length samples that are @p step ticks apart, and end @p lag ticks
  /// before the last.
  TailJudge::Window
  TailJudge::window(const std::size_t  length,
                    const unsigned int step,
                    const std::size_t  lag) const
  {
    const std::size_t age = (length - 1) * step + lag;
    Window chosen{{}, samples.n_signals, {interval, step, age, last_time}};
    for (std::size_t n = 0; n < length; ++n)
      for (unsigned int s = 0; s < samples.n_signals; ++s)
        chosen.values.push_back(
          samples(samples.length - 1 - age + n * step, s));
    return chosen;
  }

  bool
  TailJudge::fits_last_sample() const
  {
    return n_free > 0 && (n_free - 1) % stride == 0;
  }

  /// The samples since the sources went off, unless they are too few. The first
  /// third is left out as soon as there are some to spare: it holds the echoes
  /// of the pulse, which take many poles.
  std::optional<TailJudge::Window>
  TailJudge::free_ringing() const
  {
    if (n_free == 0)
      return std::nullopt;
    const std::size_t lag      = (n_free - 1) % stride,
                      n_all    = (n_free + stride - 1) / stride,
                      n_stored = (samples.length + stride - 1 - lag) / stride,
                      n_wanted = std::max(3 * shortest_window, n_all * 2 / 3),
                      length =
                        std::min({n_all, n_stored, n_wanted, most_fitted});
    if (length < shortest_window)
      return std::nullopt;
    return window(length, stride, lag);
  }

  double
  TailJudge::misprediction() const
  {
    const std::optional<Window> ringing = free_ringing();
    if (!ringing)
      return HUGE_VAL;
    const std::vector<double> rest =
      FittedTail(ringing->of_trial(), ringing->timing)
        .misprediction(ringing->unseen());
    return std::sqrt(
      std::inner_product(rest.begin(), rest.end(), rest.begin(), 0.0) /
      rest.size());
  }

  // ---- Fourier sums

  TailJudge::Completion
  TailJudge::complete(const Sums &sums) const
  {
    Completion                  result;
    TailEstimate               &estimate = result.estimate;
    const std::optional<Window> ringing  = free_ringing();
    if (!ringing)
      {
        estimate.error = HUGE_VAL;
        return result;
      }
    const FittedTail &tail =
      result.tail.emplace(ringing->all(), ringing->timing);
    const FittedTail          trial(ringing->of_trial(), ringing->timing);
    const std::vector<double> rest = trial.misprediction(ringing->unseen());
    const SampleRange         missed{rest.data(),
                             ringing->unseen().length,
                             samples.n_signals};

    const double step = stride * interval,
                 times_missed =
                   1 + repetitions(sums.frequencies, step * missed.length);
    for (std::size_t f = 0; f < sums.frequencies.size(); ++f)
      if (const double frequency = sums.frequencies[f], scale = sums.scales[f];
          scale > 0)
        {
          const double error =
            norm_of_difference(tail.transform(frequency),
                               trial.transform(frequency)) +
            times_missed * norm_of_transform(missed, step, frequency);
          estimate.error = std::isfinite(error) ?
                             std::max(estimate.error, error / scale) :
                             HUGE_VAL;
          estimate.quality =
            std::max(estimate.quality,
                     tail.highest_quality(frequency, mattering_part * scale));
        }
    return result;
  }

  /// The norm over the signals of the sample @p age ticks before the last.
  double
  TailJudge::norm_at(const std::size_t age) const
  {
    double square = 0;
    for (unsigned int s = 0; s < samples.n_signals; ++s)
      square += std::pow(samples(samples.length - 1 - age, s), 2);
    return std::sqrt(square);
  }

  /// How many of the last samples belong to the ringing that goes on, and not
  /// to what has passed: three periods, and all before them until one is four
  /// times as high as any in the last period.
  std::size_t
  TailJudge::n_steady_samples() const
  {
    double      last = 0;
    std::size_t n    = 0;
    for (; n < samples.length; ++n)
      if (n < samples_per_period)
        last = std::max(last, norm_at(n));
      else if (n >= 3 * samples_per_period && norm_at(n) > 4 * last)
        break;
    return n;
  }

  std::vector<double>
  TailJudge::missing(const std::vector<double> &frequencies) const
  {
    // The height of the last samples does not tell what is missing, since a
    // resonance of high Q rings faintly and for long. Every run that has an End
    // time asks, so the fit is kept to a millisecond. A short stretch is
    // thinned less, which leaves the fit room for a dozen poles.
    constexpr std::size_t most_length = 128, ample_length = 48;
    const std::size_t     n_steady = n_steady_samples();
    const unsigned int    step =
      std::clamp<std::size_t>(n_steady / ample_length, 1, stride);
    const std::size_t length = std::min(n_steady / step, most_length);

    std::vector<double> norms(frequencies.size());
    if (length == 0)
      return norms;
    const Window        steady = window(length, step, 0);
    std::vector<double> rest   = steady.values;
    if (length >= DampedSinusoids::least_length)
      {
        const FittedTail tail(steady.all(), steady.timing);
        for (std::size_t f = 0; f < norms.size(); ++f)
          norms[f] = norm_of_difference(tail.transform(frequencies[f]));
        rest = tail.residual(steady.all());
      }

    // What the fit does not explain in the last half period, such as a pulse
    // that is just arriving, is taken to last for one more period.
    const std::size_t n_last =
      std::min<std::size_t>(samples_per_period / (2 * step), length);
    double unexplained = 0;
    for (std::size_t n = length - n_last; n < length; ++n)
      {
        const double *row = &rest[n * samples.n_signals];
        unexplained       = std::max(unexplained,
                               std::sqrt(std::inner_product(
                                 row, row + samples.n_signals, row, 0.0)));
      }
    for (double &norm : norms)
      norm += unexplained * samples_per_period * interval;
    return norms;
  }

  TailJudge::Limits::Limits(const MonitorContext &context,
                            const double          silent_error)
    : goal(context.goal.truncation)
    , silent_error(silent_error)
    // In a closed device the energy must leave through the ports, and changes
    // the S-parameters by the root of its share. In an open one most of it may
    // never pass a monitor.
    , energy(context.model.domain.is_open() ? 0.1 : 1e-3)
  {
    // A current that is no pulse may keep the field up on purpose.
    for (const auto &source : context.model.sources)
      if (!source->waveform())
        energy = HUGE_VAL;
  }

  TailJudge::Completion
  TailJudge::finish(const Sums        &sums,
                    const Limits      &limits,
                    const Snapshot    &snapshot,
                    const Run         &run,
                    const std::string &subject) const
  {
    if (sums.frequencies.empty())
      return {};
    Completion result = limits.goal > 0 ? complete(sums) : Completion();

    // A fit that was good enough to end the run is kept in any case. One that
    // fails says no more than that the signals go on.
    double &error = result.estimate.error;
    if (result.tail && error <= std::max(limits.goal, limits.silent_error))
      find_sharp_resonance(*result.tail, sums, limits.goal, result.estimate);
    else
      {
        result.tail.reset();
        std::vector<double> errors = missing(sums.frequencies);
        for (std::size_t f = 0; f < errors.size(); ++f)
          errors[f] = sums.scales[f] > 0 ? errors[f] / sums.scales[f] : 0;
        const auto worst = std::max_element(errors.begin(), errors.end());
        error            = *worst;
        if (error > limits.silent_error)
          {
            run.warn(message(subject,
                             ": the signal is truncated. What is still to come "
                             "would change the result at the frequency ",
                             sums.frequencies[worst - errors.begin()],
                             " by about ",
                             std::setprecision(2),
                             100 * std::min(error, 0.99),
                             "%. Raise End time, or lower Energy decay."));
            return result;
          }
      }

    // The signals are done with, but a pulse may still be on its way to them.
    if (snapshot.energy_left > limits.energy)
      run.warn(
        message("the run ends while ",
                std::setprecision(2),
                100 * std::min(snapshot.energy_left, 0.99),
                "% of the pulse's energy is still in the domain, and the "
                "spectra lack it. Raise End time, or lower Energy decay."));
    return result;
  }

  bool
  may_hide_resonance(const TailEstimate &now, const TailEstimate &earlier)
  {
    return std::abs(now.resonance - earlier.resonance) > now.distance;
  }

  // ---- Signals in time

  /// The largest magnitude among the last @p n samples of all signals.
  double
  TailJudge::largest_of_last(const std::size_t n) const
  {
    const SampleRange last =
      samples.part(samples.length - std::min(n, samples.length),
                   samples.length);
    double largest = 0;
    for (std::size_t i = 0; i < last.length * last.n_signals; ++i)
      largest = std::max(largest, std::abs(last.first[i]));
    return largest;
  }

  double
  TailJudge::peak() const
  {
    return largest_of_last(samples.length);
  }

  double
  TailJudge::recent() const
  {
    const double of_all = peak();
    return of_all > 0 ?
             largest_of_last(std::max<std::size_t>(samples.length / 10, 1)) /
               of_all :
             0;
  }

  bool
  TailJudge::has_died_away(const double level, const FieldSquare &field) const
  {
    // A quiet stretch may be the pause between two echoes. It is the end if the
    // field as a whole has gone, or if it has lasted for all of the ringing
    // that a fit would take.
    const bool has_field_gone = field.latest <= level * level * field.highest,
               is_long_quiet =
                 largest_of_last(n_free * 2 / 3) <= level * peak();
    return recent() <= level && (has_field_gone || is_long_quiet);
  }

  bool
  TailJudge::may_get_echo(const double level, const FieldSquare &field) const
  {
    // A pulse is stronger than the field's mean over the domain, so signals
    // that have seen one pass are never this faint.
    return field.latest <= level * level * field.highest &&
           field.latest > std::pow(level * peak(), 2);
  }

  TailJudge::Continuation
  TailJudge::continue_to(const double level, const double longest) const
  {
    Continuation                result;
    const std::optional<Window> ringing = free_ringing();
    if (!ringing)
      return result;

    const double     scale = peak(), height = level * scale;
    const FittedTail trial(ringing->of_trial(), ringing->timing);
    double           missed = 0;
    for (const double rest : trial.misprediction(ringing->unseen()))
      missed =
        std::isfinite(rest) ? std::max(missed, std::abs(rest)) : HUGE_VAL;
    if (missed > height)
      return result;

    const FittedTail &tail =
      result.tail.emplace(ringing->all(), ringing->timing);
    result.duration = tail.time_to_fall(height, longest);
    if (std::isfinite(result.duration))
      result.error =
        std::max(missed,
                 tail.largest_difference(trial, result.duration, height)) /
        scale;
    // Few samples can make a sinusoid seem undamped, so both fits must say so.
    else if (std::isinf(trial.time_to_fall(height, longest / 2)))
      result.error = missed / scale;
    return result;
  }
} // namespace hpmaxwell
