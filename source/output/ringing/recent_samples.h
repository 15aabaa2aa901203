#pragma once

#include <hpmaxwell/model/archive.h>

#include "damped_sinusoids.h"

namespace hpmaxwell
{
  /// The latest samples of some signals, as many as a TailJudge can use.
  class RecentSamples
  {
  public:
    /// There are @p samples_per_period samples in the shortest period.
    RecentSamples(unsigned int n_signals, unsigned int samples_per_period);

    /// Forgets all samples.
    void
    reset();

    /// Takes the next sample of each signal.
    void
    add(const std::vector<double> &values);

    /// Those that it has. The range is valid until the next change.
    SampleRange
    range() const;

    /// Saves or loads the samples.
    void
    serialize(Archive &archive);

  private:
    const unsigned int  n_signals;
    const std::size_t   least_kept; ///< Samples of each signal.
    std::vector<double> samples;    ///< By time, and then signal.
  };
} // namespace hpmaxwell
