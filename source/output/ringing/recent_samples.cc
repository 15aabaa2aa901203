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
    if (archive.version() >= 3)
      return archive(samples);

    // Formats 1 and 2 hold only the magnitudes of the last period, and their
    // peak. The magnitudes stand in for the first signal, so that a run which
    // ends at once is still judged by the height of its last samples.
    std::vector<double> magnitudes;
    double              peak = 0;
    archive(magnitudes, peak);
    samples.assign(magnitudes.size() * n_signals, 0);
    for (std::size_t n = 0; n < magnitudes.size(); ++n)
      samples[n * n_signals] = magnitudes[n];
  }

  void
  skip_thinned_samples(Archive &archive)
  {
    std::vector<double> samples;
    std::uint64_t       count     = 0;
    double              last_time = 0;
    archive(samples, count, last_time);
  }
} // namespace hpmaxwell
