#pragma once

#include <hpmaxwell/output/clock.h>
#include <hpmaxwell/output/monitor.h>

#include "point_sampler.h"

namespace hpmaxwell
{
  /// A probe's signal at times that are the same in all passes, whatever their
  /// steps. It tells when the signal is over, and how it has changed.
  class ProbeRecord
  {
  public:
    /// The probe itself samples every @p interval, or each step if that is
    /// zero.
    ProbeRecord(const std::vector<Point> &points,
                double                    interval,
                const MonitorContext     &context);

    void
    reset();

    double
    next_time() const
    {
      return clock.next_time();
    }

    /// Samples the field if that is due, or if the run @p has_ended.
    void
    record(const Snapshot &snapshot, bool has_ended);

    /// See Monitor.
    double
    truncation_error() const;
    Assessment
    assess(const std::string &name, const std::vector<double> &earlier) const;
    void
    serialize(Archive &archive);

  private:
    double
    largest(std::size_t first_tick) const;

    const Communicator &communicator;
    const Goal          goal;
    const bool          has_end_time;
    PointSampler        sampler;
    const std::size_t   n_signals;
    Clock               clock;
    std::vector<double> samples; ///< E and Z H, by time and then point.
  };
} // namespace hpmaxwell
