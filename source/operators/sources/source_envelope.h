#pragma once

#include <functional>
#include <vector>

namespace hpmaxwell
{
  struct Model;

  /// When and how fast the sources of a run work.
  class SourceEnvelope
  {
  public:
    /// Adds a source, given the vector whose length measures it at a time.
    void
    add(const std::function<std::vector<double>(double)> &signal,
        double                                            duration);

    /// The square of the sources' strength so far, as a part of its peak: the
    /// best guess of the same for the field. It is one without sources.
    double
    progress(double time) const;

    /// The time from which all sources are off.
    double end = 0;

    /// The angular frequency at which the fastest source mostly swings.
    double dominant = 0;

    /// The highest angular frequency that matters; zero without sources.
    double frequency = 0;

    /// The angular frequency above which the field holds nothing, if that is
    /// known.
    double band_limit = 0;

  private:
    /// One source's progress(), at equally spaced times.
    struct History
    {
      double              interval;
      std::vector<double> progress;
    };
    std::vector<History> histories;
  };

  /// The frequency at which the fastest of the currents without a band mostly
  /// swings, within a @p duration; zero if there are none.
  double
  frequency_of_formulas(const Model &model, double duration);
} // namespace hpmaxwell
