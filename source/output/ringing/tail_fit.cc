#include "tail_fit.h"

#include <numeric>

namespace hpmaxwell
{
  namespace
  {
    using Complex = std::complex<double>;

    /// The samples of a window that the trial fit sees.
    std::size_t
    n_fitted(const SampleRange &window)
    {
      return window.length * 3 / 4;
    }

    double
    distance(const std::vector<Complex> &a, const std::vector<Complex> &b)
    {
      double square = 0;
      for (std::size_t s = 0; s < a.size(); ++s)
        square += std::norm(a[s] - b[s]);
      return std::sqrt(square);
    }

    /// The norm of the Fourier sums of some samples, which @p turn in between.
    double
    norm_of_sums(const SampleRange &samples, const Complex turn)
    {
      std::vector<Complex> sums(samples.n_signals);
      Complex              phase = 1;
      for (std::size_t n = 0; n < samples.length; ++n, phase *= turn)
        for (unsigned int s = 0; s < samples.n_signals; ++s)
          sums[s] += phase * samples(n, s);
      return distance(sums, std::vector<Complex>(sums.size()));
    }

    /**
     * How many more times the misprediction of a stretch of @p duration counts.
     * It may be a faint resonance that goes on. One that is undamped and a
     * quarter of the spacing from the nearest frequency counts for the time
     * 2 / (pi spacing). The bound keeps round-off from counting; the test
     * TailFit.FindsAFaintResonance fails with a much lower one. One frequency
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
  } // namespace

  TailFit::TailFit(const unsigned int n_signals,
                   const double       interval,
                   const unsigned int samples_per_period,
                   const double       accepted_error,
                   const std::size_t  most_length)
    : most_length(most_length)
    , n_signals(n_signals)
    , stride(samples_per_period / kept_per_period)
    , interval(interval)
    , accepted_error(accepted_error)
  {
  }

  void
  TailFit::reset()
  {
    samples.clear();
    whole.reset();
    n_seen = 0;
  }

  bool
  TailFit::add(const Run                 &run,
               const double               time,
               const std::vector<double> &values)
  {
    if (time < run.sources_end)
      return false;
    last_time = time;
    if (n_seen++ % stride != 0)
      return false;
    if (samples.size() == 2 * most_length * n_signals)
      samples.erase(samples.begin(), samples.end() - most_length * n_signals);
    samples.insert(samples.end(), values.begin(), values.end());
    return true;
  }

  /// The first third of the ringing is left out as soon as there are samples
  /// to spare: it holds the echoes of the pulse, which take many poles. The
  /// window is empty while it is too short.
  SampleRange
  TailFit::window() const
  {
    const std::size_t n_kept = (n_seen + stride - 1) / stride,
                      least  = DampedSinusoids::least_length * 4 / 3,
                      length = std::min({n_kept,
                                         std::max(3 * least, n_kept * 2 / 3),
                                         most_length}),
                      end    = samples.size() / n_signals;
    return SampleRange{samples.data(), end, n_signals}.part(
      length < least ? end : end - length, end);
  }

  double
  TailFit::misprediction() const
  {
    const SampleRange all = window();
    if (all.length == 0)
      return HUGE_VAL;
    const std::vector<double> rest =
      DampedSinusoids(all.part(0, n_fitted(all)))
        .misprediction(all.part(n_fitted(all), all.length));
    return std::sqrt(
      std::inner_product(rest.begin(), rest.end(), rest.begin(), 0.0) /
      rest.size());
  }

  /// The tail of each sinusoid of a model that starts with the window.
  std::vector<Complex>
  TailFit::factors(const DampedSinusoids &model, const double frequency) const
  {
    const double omega = 2 * pi * frequency,
                 age =
                   window().length - 1 + double((n_seen - 1) % stride) / stride;
    const Complex phase = std::polar(interval, -omega * last_time);

    std::vector<Complex> all;
    for (const Complex pole : model.poles)
      {
        const Complex rate  = std::log(pole),
                      ratio = std::exp(rate / double(stride) -
                                       Complex(0, omega * interval));
        all.push_back(phase * std::exp(rate * age) * ratio / (1.0 - ratio));
      }
    return all;
  }

  std::vector<Complex>
  TailFit::tails(const DampedSinusoids &model, const double frequency) const
  {
    const std::vector<Complex> each = factors(model, frequency);
    std::vector<Complex>       sums(n_signals);
    for (unsigned int s = 0; s < n_signals; ++s)
      for (std::size_t k = 0; k < each.size(); ++k)
        sums[s] += each[k] * model.amplitude(k, s);
    return sums;
  }

  std::vector<Complex>
  TailFit::tails(const double frequency) const
  {
    return whole ? tails(*whole, frequency) : std::vector<Complex>(n_signals);
  }

  std::vector<Complex>
  TailFit::weights(const double frequency) const
  {
    return whole ? whole->weights(factors(*whole, frequency)) :
                   std::vector<Complex>();
  }

  double
  TailFit::fit(const std::vector<double> &frequencies,
               const std::vector<double> &scales)
  {
    whole.reset();
    highest_quality       = 0;
    const SampleRange all = window();
    if (all.length == 0)
      return HUGE_VAL;
    const DampedSinusoids    &model = whole.emplace(all);
    const DampedSinusoids     trial(all.part(0, n_fitted(all)));
    const SampleRange         unseen = all.part(n_fitted(all), all.length);
    const std::vector<double> rest   = trial.misprediction(unseen);

    const double step = stride * interval,
                 weight =
                   step * (1 + repetitions(frequencies, step * unseen.length));
    double largest = 0;
    for (std::size_t f = 0; f < frequencies.size(); ++f)
      if (scales[f] > 0)
        {
          const double error =
            distance(tails(model, frequencies[f]),
                     tails(trial, frequencies[f])) +
            weight *
              norm_of_sums({rest.data(), unseen.length, n_signals},
                           std::polar(1.0, -2 * pi * frequencies[f] * step));
          largest = std::isfinite(error) ?
                      std::max(largest, error / scales[f]) :
                      HUGE_VAL;

          // A sinusoid matters if its tail is a hundredth of the result.
          const std::vector<Complex> each = factors(model, frequencies[f]);
          for (std::size_t k = 0; k < each.size(); ++k)
            for (unsigned int s = 0; s < n_signals; ++s)
              if (std::abs(each[k] * model.amplitude(k, s)) > 0.01 * scales[f])
                highest_quality =
                  std::max(highest_quality,
                           std::abs(std::arg(model.poles[k]) /
                                    (2 * std::log(std::abs(model.poles[k])))));
        }
    return largest;
  }

  double
  TailFit::finish(const std::vector<double> &frequencies,
                  const std::vector<double> &scales,
                  const Truncation          &truncation,
                  const double               limit,
                  const Run                 &run,
                  const std::string         &result)
  {
    const double with_tail = fit(frequencies, scales);
    resonance              = {};
    if (with_tail <= std::max(limit, accepted_error))
      {
        find_resonance(frequencies, scales);
        return with_tail;
      }

    // A fit that fails says no more than that the signals go on.
    whole.reset();
    truncation.check(frequencies, scales, limit, run, result);
    const std::vector<double> missing = truncation.missing(frequencies);
    double                    largest = 0;
    for (std::size_t f = 0; f < missing.size(); ++f)
      largest = std::max(largest, scales[f] > 0 ? missing[f] / scales[f] : 0);
    return largest;
  }

  /// No first mesh detunes by a tenth. A second pass has cubic cells at least,
  /// whose damping leaves a Q of several hundred: a lower one is the device's.
  void
  TailFit::find_resonance(const std::vector<double> &frequencies,
                          const std::vector<double> &scales)
  {
    constexpr double most_detuning = 0.1, least_quality = 100;
    if (!whole || frequencies.empty())
      return;
    const DampedSinusoids &model = *whole;
    for (std::size_t k = 0; k < model.poles.size(); ++k)
      {
        const Complex frequency =
          std::log(model.poles[k]) / Complex(0, 2 * pi * stride * interval);
        const double centre  = frequency.real(),
                     nearest = std::clamp(centre,
                                          frequencies.front(),
                                          frequencies.back());
        const double scale =
          scales[std::lower_bound(
                   frequencies.begin(), frequencies.end(), nearest) -
                 frequencies.begin()];
        if (std::abs(centre - nearest) > most_detuning * nearest ||
            centre < 2 * least_quality * std::abs(frequency.imag()) ||
            scale <= 0)
          continue;

        double square = 0;
        for (unsigned int s = 0; s < n_signals; ++s)
          square += std::norm(model.amplitude(k, s));
        if (const double height =
              std::sqrt(square) * std::abs(factors(model, centre)[k]) / scale;
            height > std::max(accepted_error, resonance.height))
          resonance = {frequency, std::abs(frequency - nearest), height};
      }
  }

  void
  TailFit::assess_resonance(Assessment                &result,
                            const std::vector<double> &earlier) const
  {
    result.values.insert(result.values.end(),
                         {resonance.frequency.real(),
                          resonance.frequency.imag()});
    if (earlier.size() == result.values.size() &&
        std::abs(resonance.frequency -
                 Complex(earlier[earlier.size() - 2], earlier.back())) >
          resonance.distance)
      result.change = std::max(result.change, 1.0);
  }

  void
  TailFit::serialize(Archive &archive)
  {
    archive(samples, n_seen, last_time);
  }
} // namespace hpmaxwell
