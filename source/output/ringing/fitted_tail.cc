#include "fitted_tail.h"

namespace hpmaxwell
{
  namespace
  {
    using Complex = std::complex<double>;

    /// A fit has a few hundred sinusoids at most. Those below this part of a
    /// level add up to less than a thousandth of it.
    constexpr double negligible = 1e-6;

    /// The Q of \f$e^{rt}\f$.
    double
    quality_of(const Complex rate)
    {
      return std::abs(rate.imag() / rate.real()) / 2;
    }
  } // namespace

  FittedTail::FittedTail(const SampleRange &samples, const Timing &timing)
    : model(samples)
    , n_signals(samples.n_signals)
    , timing(timing)
  {
    for (const Complex pole : model.poles)
      rates.push_back(std::log(pole) / double(timing.stride));
  }

  std::vector<double>
  FittedTail::residual(const SampleRange &samples) const
  {
    std::vector<double> rest(samples.first,
                             samples.first + samples.length * n_signals);
    for (std::size_t k = 0; k < rates.size(); ++k)
      {
        Complex power = 1;
        for (std::size_t n = 0; n < samples.length;
             ++n, power *= model.poles[k])
          for (unsigned int s = 0; s < n_signals; ++s)
            rest[n * n_signals + s] -= (model.amplitude(k, s) * power).real();
      }
    return rest;
  }

  /// The Fourier sum after T of a sinusoid that is one at the first fitted
  /// sample. Each tick multiplies its term by q = exp((r - j omega) interval),
  /// so the terms add up to q / (1 - q) times that at T.
  Complex
  FittedTail::factor(const std::size_t pole, const double frequency) const
  {
    const double  omega = 2 * pi * frequency;
    const Complex q =
      std::exp(rates[pole] - Complex(0, omega * timing.interval));
    return std::polar(timing.interval, -omega * timing.last_time) *
           std::exp(rates[pole] * double(timing.age)) * q / (1.0 - q);
  }

  ComplexArray
  FittedTail::transform(const double frequency) const
  {
    ComplexArray sums(n_signals);
    for (std::size_t k = 0; k < rates.size(); ++k)
      {
        const Complex of_pole = factor(k, frequency);
        for (unsigned int s = 0; s < n_signals; ++s)
          sums[s] += of_pole * model.amplitude(k, s);
      }
    return sums;
  }

  ComplexArray
  FittedTail::weights(const double frequency) const
  {
    ComplexArray factors;
    for (std::size_t k = 0; k < rates.size(); ++k)
      factors.push_back(factor(k, frequency));
    return model.weights(factors);
  }

  double
  FittedTail::highest_quality(const double frequency, const double least) const
  {
    double highest = 0;
    for (std::size_t k = 0; k < rates.size(); ++k)
      {
        const Complex of_pole = factor(k, frequency);
        for (unsigned int s = 0; s < n_signals; ++s)
          if (std::abs(of_pole * model.amplitude(k, s)) > least)
            highest = std::max(highest, quality_of(rates[k]));
      }
    return highest;
  }

  std::vector<FittedTail::SpectralLine>
  FittedTail::lines() const
  {
    std::vector<SpectralLine> all;
    for (std::size_t k = 0; k < rates.size(); ++k)
      {
        const Complex frequency =
          rates[k] / Complex(0, 2 * pi * timing.interval);
        double square = 0;
        for (unsigned int s = 0; s < n_signals; ++s)
          square += std::norm(model.amplitude(k, s));
        all.push_back(
          {frequency,
           std::sqrt(square) * std::abs(factor(k, frequency.real()))});
      }
    return all;
  }

  /// Their amplitudes are those at T. Nothing passive grows, though noise may
  /// say so: such a sinusoid goes on undamped.
  std::vector<FittedTail::Sinusoid>
  FittedTail::sinusoids() const
  {
    std::vector<Sinusoid> all;
    for (std::size_t k = 0; k < rates.size(); ++k)
      {
        const Complex rate = rates[k] / timing.interval,
                      aged = std::exp(rates[k] * double(timing.age));
        Sinusoid &each     = all.emplace_back();
        each.rate          = {std::min(rate.real(), 0.0), rate.imag()};
        for (unsigned int s = 0; s < n_signals; ++s)
          {
            each.amplitudes.push_back(aged * model.amplitude(k, s));
            each.height = std::max(each.height, std::abs(each.amplitudes[s]));
          }
      }
    return all;
  }

  double
  FittedTail::time_to_fall(const double level, const double longest) const
  {
    // The sum of the envelopes bounds each signal and never rises, so bisection
    // finds where it crosses the level.
    const std::vector<Sinusoid> all      = sinusoids();
    const auto                  is_above = [&](const double time) {
      double sum = 0;
      for (const Sinusoid &each : all)
        sum += each.height * std::exp(each.rate.real() * time);
      return sum > level;
    };
    if (!is_above(0))
      return 0;
    if (is_above(longest))
      return HUGE_VAL;
    double early = 0, late = longest;
    while (late - early > timing.stride * timing.interval)
      {
        const double middle = (early + late) / 2;
        if (is_above(middle))
          early = middle;
        else
          late = middle;
      }
    return late;
  }

  double
  FittedTail::highest_quality(const double level) const
  {
    double highest = 0;
    for (const Sinusoid &each : sinusoids())
      if (each.height > level)
        highest = std::max(highest, quality_of(each.rate));
    return highest;
  }

  void
  FittedTail::evaluate(const double    first,
                       const double    step,
                       const double    last,
                       const double    level,
                       const Receiver &take) const
  {
    add_up(sinusoids(), first, step, last, level, take);
  }

  double
  FittedTail::largest_difference(const FittedTail &other,
                                 const double      last,
                                 const double      level) const
  {
    std::vector<Sinusoid> difference = sinusoids();
    for (Sinusoid &each : other.sinusoids())
      {
        for (Complex &amplitude : each.amplitudes)
          amplitude = -amplitude;
        difference.push_back(std::move(each));
      }
    const double step    = timing.stride * timing.interval;
    double       largest = 0;
    add_up(std::move(difference),
           step,
           step,
           last,
           level,
           [&](std::size_t, const double *values) {
             for (unsigned int s = 0; s < n_signals; ++s)
               largest = std::max(largest, std::abs(values[s]));
           });
    return largest;
  }

  void
  FittedTail::add_up(std::vector<Sinusoid> all,
                     const double          first,
                     const double          step,
                     const double          last,
                     const double          level,
                     const Receiver       &take) const
  {
    std::vector<double> values(n_signals);
    for (std::size_t n = 0; first + n * step <= last; ++n)
      {
        std::fill(values.begin(), values.end(), 0);
        for (Sinusoid &each : all)
          if (each.height > 0)
            {
              // The sinusoids come in conjugate pairs, so the sum is real.
              const Complex turn = std::exp(each.rate * (first + n * step));
              for (unsigned int s = 0; s < n_signals; ++s)
                values[s] += each.amplitudes[s].real() * turn.real() -
                             each.amplitudes[s].imag() * turn.imag();

              // Most of them die long before the last, and then cost nothing.
              if (each.height * each.height * std::norm(turn) <
                  std::pow(negligible * level, 2))
                each.height = 0;
            }
        take(n, values.data());
      }
  }
} // namespace hpmaxwell
