#include "probe_record.h"

#include <hpmaxwell/output/spectra.h>

namespace hpmaxwell
{
  namespace
  {
    /// A line is judged by this many of its points.
    constexpr std::size_t most_points = 256;

    /// Both ends stay.
    std::vector<Point>
    thinned(const std::vector<Point> &points)
    {
      if (points.size() <= most_points)
        return points;
      std::vector<Point> some;
      for (std::size_t i = 0; i < most_points; ++i)
        some.push_back(points[i * (points.size() - 1) / (most_points - 1)]);
      return some;
    }

    /// Eight samples in a period miss a crest by 8% at most.
    double
    choose_interval(const MonitorContext &context)
    {
      const double top = top_frequency(context), end = context.end_time();
      return top > 0 && 8 * top * end < 1e5 ? 1 / (8 * top) : end / 509;
    }
  } // namespace

  ProbeRecord::ProbeRecord(const std::vector<Point> &points,
                           const double              interval,
                           const MonitorContext     &context)
    : communicator(context.communicator)
    , goal(context.goal)
    , has_end_time(context.root.subsection("Solver").is_given("End time"))
    , sampler(thinned(points))
    , n_signals(6 * sampler.points().size())
    , clock(has_end_time && interval > choose_interval(context) ?
              interval :
              choose_interval(context))
  {
  }

  void
  ProbeRecord::reset()
  {
    clock.reset();
    samples.clear();
  }

  void
  ProbeRecord::record(const Snapshot &snapshot, const bool has_ended)
  {
    if (has_ended ? snapshot.time != goal.end_time : !clock.tick(snapshot.time))
      return;
    samples.resize(samples.size() + n_signals);
    double *values = &samples[samples.size() - n_signals];
    sampler.sample(snapshot.field,
                   [&](const std::size_t p, const FieldValue &value) {
                     std::copy_n(value.electric.begin(), 3, values + 6 * p);
                     std::copy_n(value.magnetic.begin(), 3, values + 6 * p + 3);
                   });
    communicator.sum(values, n_signals);
  }

  double
  ProbeRecord::largest(const std::size_t first_tick) const
  {
    double value = 0;
    for (std::size_t i = first_tick * n_signals; i < samples.size(); ++i)
      value = std::max(value, std::abs(samples[i]));
    return value;
  }

  /// A signal has nothing to extrapolate. It is over once it is below half the
  /// accuracy, or has shown for a while that it rings.
  double
  ProbeRecord::truncation_error() const
  {
    const std::size_t n_ticks = samples.size() / n_signals;
    return n_ticks * clock.interval() > 4 * goal.end_time || largest(0) == 0 ?
             0 :
             largest(n_ticks - std::max<std::size_t>(n_ticks / 10, 1)) /
               largest(0) / 4;
  }

  Assessment
  ProbeRecord::assess(const std::string         &name,
                      const std::vector<double> &earlier) const
  {
    Assessment result{name, samples};
    if (earlier.empty())
      return result;
    const std::size_t n = std::min(samples.size(), earlier.size());
    result.change       = 0;
    for (std::size_t i = 0; i < n; ++i)
      result.change =
        std::max(result.change, std::abs(samples[i] - earlier[i]));

    // The error of a phase grows with the time.
    if (result.change > 0)
      result.change *=
        samples.size() / (n * std::max(largest(0), result.change));
    return result;
  }

  void
  ProbeRecord::serialize(Archive &archive)
  {
    archive(samples);
    clock.serialize(archive);
  }
} // namespace hpmaxwell
