#include "recent_samples.h"

#include "tail_judge.h"

namespace hpmaxwell
{
  RecentSamples::RecentSamples(const unsigned int n_signals,
                               const unsigned int samples_per_period)
    : n_signals(n_signals)
    , least_kept(DampedSinusoids::most_length * samples_per_period /
                 TailJudge::fitted_per_period)
  {
  }

  void
  RecentSamples::reset()
  {
    samples.clear();
  }

  void
  RecentSamples::add(const std::vector<double> &values)
  {
    // Dropping half of the samples at once takes a constant time for each.
    if (samples.size() >= 2 * least_kept * n_signals)
      samples.erase(samples.begin(), samples.end() - least_kept * n_signals);
    samples.insert(samples.end(), values.begin(), values.end());
  }

  SampleRange
  RecentSamples::range() const
  {
    return {samples.data(), samples.size() / n_signals, n_signals};
  }

  void
  RecentSamples::serialize(Archive &archive)
  {
    archive(samples);
  }
} // namespace hpmaxwell
