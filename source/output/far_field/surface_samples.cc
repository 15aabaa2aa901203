#include "surface_samples.h"

#include "output/ringing/damped_sinusoids.h"

namespace hpmaxwell
{
  namespace
  {
    /// Each process keeps 200 MB of samples, or what a few poles need.
    constexpr std::size_t most_numbers = 50'000'000, least_length = 64;
  } // namespace

  SurfaceSamples::SurfaceSamples(const std::size_t n_signals)
    : n_signals(n_signals)
    , most_rows(std::clamp(most_numbers / n_signals,
                           least_length,
                           DampedSinusoids::most_length))
  {
  }

  void
  SurfaceSamples::reset()
  {
    rows.clear();
  }

  void
  SurfaceSamples::add(const std::vector<double> &signals)
  {
    if (rows.size() == most_rows)
      rows.erase(rows.begin());
    rows.emplace_back(signals.begin(), signals.end());
  }

  ComplexArray
  SurfaceSamples::combine(const ComplexArray &weights) const
  {
    ComplexArray sums(n_signals);
    for (std::size_t n = 0; n < weights.size(); ++n)
      {
        const std::vector<float> &row = rows[rows.size() - weights.size() + n];
        for (std::size_t s = 0; s < n_signals; ++s)
          sums[s] += weights[n] * double(row[s]);
      }
    return sums;
  }

  void
  SurfaceSamples::serialize(Archive &archive, const Communicator &communicator)
  {
    // Only the sum over the processes counts, so the first may take all of it.
    for (std::vector<float> &row : rows)
      {
        std::vector<double> all(row.begin(), row.end());
        communicator.sum(all.data(), all.size());
        row.assign(all.begin(), all.end());
      }
    archive(rows);
    if (communicator.rank > 0)
      for (std::vector<float> &row : rows)
        row.assign(n_signals, 0);
  }
} // namespace hpmaxwell
