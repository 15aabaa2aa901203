#include "resonance_search.h"

#include <hpmaxwell/model/box.h>

#include <optional>

namespace hpmaxwell
{
  namespace
  {
    using Complex = std::complex<double>;

    /// What rings for less than two periods is no resonance. The poles of
    /// absorbing layers and ports are of this kind.
    constexpr double least_quality = 5;

    /// Terms below this part of the signals are left out. Round-off in single
    /// precision makes some of a hundredth of it.
    constexpr double faintest = 1e-5;

    /// A pole is clear if fewer samples move it by less than this part of the
    /// width of its line, or of one over their duration.
    constexpr double steady = 0.01;

    /**
     * A band-pass under a Gaussian, with a finite response. It takes a sinusoid
     * to a multiple of itself, and leaves the fit only those near the band.
     */
    struct BandPass
    {
      /// The Gaussian is cut off at this many deviations, at 2e-8.
      static constexpr double reach = 6;

      /// The frequencies count cycles per sample.
      BandPass(const std::size_t n_taps, double lowest, double highest)
        : taps(n_taps)
      {
        const double deviation = n_taps / (2 * reach),
                     skirt     = 1 / (2 * pi * deviation);
        lowest                 = std::max(0.0, lowest - skirt);
        highest                = std::min(0.5, highest + skirt);
        for (std::size_t m = 0; m < n_taps; ++m)
          {
            const double t = m - (n_taps - 1) / 2.0;
            taps[m]        = std::exp(-t * t / (2 * deviation * deviation)) *
                      (t == 0 ? 2 * (highest - lowest) :
                                (std::sin(2 * pi * highest * t) -
                                 std::sin(2 * pi * lowest * t)) /
                                  (pi * t));
          }
        // What the skirt lets pass must not fold back below its own end.
        stride = std::max(1.0, 0.5 / (highest + reach * skirt));
      }

      std::vector<double>
      operator()(const SampleRange &samples) const
      {
        std::vector<double> result;
        for (std::size_t n = 0; n + taps.size() <= samples.length; n += stride)
          for (unsigned int s = 0; s < samples.n_signals; ++s)
            {
              double &sum = result.emplace_back();
              for (std::size_t m = 0; m < taps.size(); ++m)
                sum += taps[m] * samples(n + m, s);
            }
        return result;
      }

      /// Its factor for the sinusoid exp(rate n).
      Complex
      response(const Complex rate) const
      {
        Complex sum = 0;
        for (std::size_t m = 0; m < taps.size(); ++m)
          sum += taps[m] * std::exp(rate * double(m));
        return sum;
      }

      std::vector<double> taps;
      std::size_t         stride;
    };

    /// The terms of positive frequency in a fit, by frequency.
    std::vector<RingingMode>
    list_terms(const SampleRange &samples, const double interval)
    {
      const DampedSinusoids    model(samples);
      std::vector<RingingMode> terms;
      for (std::size_t k = 0; k < model.poles.size(); ++k)
        if (model.poles[k].imag() > 0)
          {
            RingingMode &term = terms.emplace_back();
            term.rate         = std::log(model.poles[k]) / interval;
            for (unsigned int s = 0; s < samples.n_signals; ++s)
              term.amplitudes.push_back(model.amplitude(k, s));
          }
      std::sort(terms.begin(), terms.end(), [](const auto &a, const auto &b) {
        return a.rate.imag() < b.rate.imag();
      });
      return terms;
    }

    /// Sets the doubt of a @p term, and tells whether it is clear. Its distance
    /// from its @p neighbor must be clear too.
    bool
    confirm(RingingMode                    &term,
            const std::vector<RingingMode> &trial,
            const double                    duration,
            const double                    neighbor)
    {
      Complex nearest = HUGE_VAL;
      for (const RingingMode &other : trial)
        if (std::abs(other.rate - term.rate) < std::abs(nearest))
          nearest = other.rate - term.rate;
      term.doubt += Complex(std::abs(nearest.real()), std::abs(nearest.imag()));
      return std::abs(nearest) <
             std::min(steady * std::max(-term.rate.real(), 1 / duration),
                      neighbor / 8);
    }

    /// Merges the terms that are much nearer to each other than one over the
    /// @p duration, unless both are clear.
    std::vector<RingingMode>
    merge_unresolved(const std::vector<RingingMode> &terms,
                     const std::vector<RingingMode> &trial,
                     const double                    duration)
    {
      std::vector<RingingMode> all;
      for (const RingingMode &term : terms)
        {
          const double distance =
            all.empty() ? HUGE_VAL : std::abs(term.rate - all.back().rate);
          const auto is_clear = [&](RingingMode copy) {
            return confirm(copy, trial, duration, distance);
          };
          if (distance * duration < 0.1 &&
              !(is_clear(term) && is_clear(all.back())))
            all.back() = merged(all.back(), term);
          else
            all.push_back(term);
        }
      return all;
    }
  } // namespace

  double
  RingingMode::frequency() const
  {
    return rate.imag() / (2 * pi);
  }

  double
  RingingMode::amplitude() const
  {
    double square = 0;
    for (const Complex &each : amplitudes)
      square += std::norm(each);
    return 2 * std::sqrt(square);
  }

  RingingMode
  merged(const RingingMode &a, const RingingMode &b)
  {
    const double  share = b.amplitude() / (a.amplitude() + b.amplitude());
    const Complex step  = b.rate - a.rate;
    RingingMode   both  = a;
    both.rate += share * step;
    both.doubt += share * (b.doubt - a.doubt) +
                  std::min(share, 1 - share) *
                    Complex(std::abs(step.real()), std::abs(step.imag()));
    for (std::size_t s = 0; s < both.amplitudes.size(); ++s)
      both.amplitudes[s] += b.amplitudes[s];
    return both;
  }

  ResonanceSearch::ResonanceSearch(const SampleRange &samples,
                                   const double       interval,
                                   const double       lowest,
                                   const double       highest)
  {
    // The filter takes a quarter of the samples.
    const BandPass            filter(std::clamp<std::size_t>(samples.length / 4,
                                                  1,
                                                  DampedSinusoids::most_length /
                                                    (highest * interval)),
                          lowest * interval,
                          highest * interval);
    const double              step = filter.stride * interval;
    const std::vector<double> filtered =
      filter(samples.part(0,
                          std::min(samples.length,
                                   filter.taps.size() +
                                     filter.stride *
                                       (DampedSinusoids::most_length - 1))));
    const SampleRange all{filtered.data(),
                          filtered.size() / samples.n_signals,
                          samples.n_signals};
    if (all.length < 2 * DampedSinusoids::least_length)
      return;
    for (const double value : filtered)
      peak = std::max(peak, std::abs(value));

    // The trial lacks both ends, since what is damped shows in the first.
    const std::vector<RingingMode> trial = list_terms(
      all.part(all.length / 16, all.length / 16 + all.length * 3 / 4), step);
    const double duration = all.length * step;
    is_incomplete         = false;
    for (RingingMode &term :
         merge_unresolved(list_terms(all, step), trial, duration))
      {
        const double frequency = term.frequency(),
                     size      = term.amplitude() / peak;
        if (frequency < 0.95 * lowest || frequency > 1.05 * highest ||
            term.loss() * least_quality > 1 || size < faintest)
          continue;
        if (confirm(term, trial, duration, HUGE_VAL))
          {
            const Complex response = filter.response(term.rate * interval);
            for (Complex &amplitude : term.amplitudes)
              amplitude /= response;
            found.push_back(std::move(term));
          }
        // More samples tell nothing of a term that has died away.
        else if (lowest <= frequency && frequency <= highest &&
                 size * std::exp(term.rate.real() * duration) > 10 * faintest)
          is_incomplete = true;
      }
  }
} // namespace hpmaxwell
