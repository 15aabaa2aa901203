#include "surface_tails.h"

namespace hpmaxwell
{
  namespace
  {
    /// Each process keeps 200 MB of samples, or what a few poles need.
    constexpr std::size_t most_numbers = 50'000'000, least_length = 64;
  } // namespace

  SurfaceTails::SurfaceTails(const std::size_t  n_signals,
                             const unsigned int n_mixtures,
                             const double       interval,
                             const unsigned int samples_per_period,
                             const double       accepted_error)
    : fit(n_mixtures,
          interval,
          samples_per_period,
          accepted_error,
          std::clamp(most_numbers / n_signals,
                     least_length,
                     DampedSinusoids::most_length))
    , n_signals(n_signals)
  {
  }

  void
  SurfaceTails::reset()
  {
    fit.reset();
    samples.clear();
  }

  void
  SurfaceTails::add(const Run                 &run,
                    const double               time,
                    const std::vector<double> &signals,
                    const std::vector<double> &mixtures)
  {
    if (!fit.add(run, time, mixtures))
      return;
    if (samples.size() == fit.most_length)
      samples.erase(samples.begin());
    samples.emplace_back(signals.begin(), signals.end());
  }

  std::vector<std::complex<double>>
  SurfaceTails::tails(const double frequency) const
  {
    const std::vector<std::complex<double>> weights = fit.weights(frequency);
    std::vector<std::complex<double>>       sums(n_signals);
    for (std::size_t n = 0; n < weights.size(); ++n)
      {
        const std::vector<float> &row =
          samples[samples.size() - weights.size() + n];
        for (std::size_t s = 0; s < n_signals; ++s)
          sums[s] += weights[n] * double(row[s]);
      }
    return sums;
  }

  void
  SurfaceTails::serialize(Archive &archive, const Communicator &communicator)
  {
    fit.serialize(archive);
    for (std::vector<float> &row : samples)
      {
        std::vector<double> all(row.begin(), row.end());
        communicator.sum(all.data(), all.size());
        row.assign(all.begin(), all.end());
      }
    archive(samples);
    for (std::size_t n = 0; n < samples.size() && communicator.rank > 0; ++n)
      samples[n].assign(n_signals, 0);
  }
} // namespace hpmaxwell
