#include <hpmaxwell/output/truncation.h>

#include <iomanip>
#include <numeric>

namespace hpmaxwell
{
  namespace
  {
    using Complex = std::complex<double>;

    /// At least so many samples are kept. A Q of 1e6 loses 1e-4 of its
    /// amplitude in a sixth of them, which single precision can still tell.
    constexpr std::size_t kept_samples = 3072;

    /// The window holds three periods at least, and this many parts: four for
    /// the taper, and one for each of its two shifts.
    constexpr std::size_t least_periods = 3, n_parts = 6;

    /// The fall within the window that marks the end of a pulse. A zero of an
    /// oscillation gives less, down to a hundredth of the highest frequency.
    constexpr double passed = 30;

    /// Falls smoothly from one at zero to zero at one.
    double
    taper(const double x)
    {
      return (1 + std::cos(pi * std::clamp(x, 0.0, 1.0))) / 2;
    }
  } // namespace

  Truncation::Truncation(const unsigned int n_signals,
                         const double       interval,
                         const unsigned int samples_per_period)
    : n_signals(n_signals)
    , interval(interval)
    , samples_per_period(samples_per_period)
  {
  }

  void
  Truncation::reset()
  {
    samples.clear();
    stored_tail.reset();
  }

  void
  Truncation::add(const std::vector<double> &values)
  {
    if (samples.size() == 2 * kept_samples * n_signals)
      samples.erase(samples.begin(), samples.end() - kept_samples * n_signals);
    samples.insert(samples.end(), values.begin(), values.end());
    if (samples.size() >= least_periods * samples_per_period * n_signals)
      stored_tail.reset();
  }

  /// How many of the last samples belong to the ringing, rather than to the
  /// pulse: they are at most four times as large as the very last.
  std::size_t
  Truncation::n_ringing_samples() const
  {
    const std::size_t n_all =
      std::min(samples.size() / n_signals, kept_samples);
    double      last = 0;
    std::size_t n    = 0;
    for (; n < n_all; ++n)
      {
        double square = 0;
        for (unsigned int s = 1; s <= n_signals; ++s)
          square += std::pow(samples[samples.size() - n * n_signals - s], 2);
        if (n < samples_per_period)
          last = std::max(last, square);
        else if (n >= least_periods * samples_per_period && square > 16 * last)
          break;
      }
    return n - n % n_parts;
  }

  std::vector<double>
  Truncation::missing(const std::vector<double> &frequencies) const
  {
    const std::size_t n     = n_ringing_samples();
    const double     *first = samples.data() + samples.size() - n * n_signals;

    // The weights of: the last tapered sum less the plain one, the last less
    // the middle one, and the middle less the first.
    std::vector<std::array<double, 3>> weights(n);
    for (std::size_t i = 0; i < n; ++i)
      {
        const auto tapered = [&](const double shifts) {
          return taper(((i + 0.5) * n_parts / n - shifts) / (n_parts - 2));
        };
        weights[i] = {tapered(2) - 1,
                      tapered(2) - tapered(1),
                      tapered(1) - tapered(0)};
      }

    // A pulse that has just passed falls faster than any oscillation, and would
    // mislead the extrapolation. What follows it is less than its last samples
    // for one more period.
    const auto largest = [&](const std::size_t count) {
      double value = 0;
      for (std::size_t i = n - std::min(n, count); i < n; ++i)
        value =
          std::max(value,
                   std::sqrt(std::inner_product(first + i * n_signals,
                                                first + (i + 1) * n_signals,
                                                first + i * n_signals,
                                                0.0)));
      return value;
    };
    const double bound =
      largest(n) > passed * largest(samples_per_period) ?
        samples_per_period * interval * largest(samples_per_period / 2) :
        HUGE_VAL;

    std::vector<double> norms;
    for (const double frequency : frequencies)
      {
        std::vector<std::array<Complex, 3>> sums(n_signals);
        const Complex turn  = std::polar(1.0, -2 * pi * frequency * interval);
        Complex       phase = interval;
        for (std::size_t i = 0; i < n; ++i, phase *= turn)
          for (unsigned int s = 0; s < n_signals; ++s)
            for (unsigned int k = 0; k < 3; ++k)
              sums[s][k] += phase * (weights[i][k] * first[i * n_signals + s]);

        // All signals ring with one ratio q = later / earlier. The differences
        // that are still to come add up to q / (1 - q) times the last.
        Complex later   = 0;
        double  earlier = 0;
        for (const auto &sum : sums)
          {
            later += sum[1] * std::conj(sum[2]);
            earlier += std::norm(sum[2]);
          }
        const Complex to_come =
          earlier == later ? 0 : later / (earlier - later);
        double square = 0;
        for (const auto &sum : sums)
          square += std::norm(sum[0] + to_come * sum[1]);
        norms.push_back(std::min(std::sqrt(square), bound));
      }
    return norms;
  }

  void
  Truncation::check(const std::vector<double> &frequencies,
                    const std::vector<double> &scales,
                    const double               limit,
                    const Run                 &run,
                    const std::string         &result) const
  {
    if (stored_tail)
      return stored_tail->check(limit, 0, {}, run, result);

    std::vector<double> errors = missing(frequencies);
    for (std::size_t f = 0; f < errors.size(); ++f)
      errors[f] = scales[f] > 0 ? errors[f] / scales[f] : 0;
    if (const auto worst = std::max_element(errors.begin(), errors.end());
        worst != errors.end() && *worst > limit)
      run.warn(message(result,
                       ": the signal is truncated. What is still to come would "
                       "change the result at the frequency ",
                       frequencies[worst - errors.begin()],
                       " by about ",
                       std::setprecision(2),
                       100 * std::min(*worst, 0.99),
                       "%. Raise End time, or lower Energy decay."));
  }

  void
  Truncation::serialize(Archive &archive)
  {
    if (archive.version() >= 3)
      archive(samples);
    else
      stored_tail.emplace(samples_per_period).serialize(archive);
  }
} // namespace hpmaxwell
