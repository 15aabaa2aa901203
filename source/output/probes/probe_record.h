#pragma once

#include <hpmaxwell/output/clock.h>
#include <hpmaxwell/output/monitor.h>

#include "continuation.h"
#include "point_sampler.h"

namespace hpmaxwell
{
  /**
   * A probe's signal at times that are the same in all passes, whatever their
   * steps. It tells when the signal is over, and how it has changed.
   *
   * Without "End time" a record lasts until the signal stays below half the
   * accuracy. If that would keep the run going for long, the rest of the record
   * comes from a Continuation.
   */
  class ProbeRecord
  {
  public:
    /// The probe itself samples every @p interval, or each step if that is
    /// zero.
    ProbeRecord(std::string               name,
                const std::vector<Point> &points,
                double                    interval,
                const MonitorContext     &context);

    /// See Monitor.
    void
    start(const Run &run);

    double
    next_time() const
    {
      return clock.next_time();
    }

    /// The time between its own samples.
    double
    interval() const
    {
      return clock.interval();
    }

    /// Samples the field if that is due.
    void
    record(const Snapshot &snapshot);

    /// Ends the run, and returns the time at which the record ends.
    double
    finish(const Snapshot &snapshot);

    /// Follows finish(). Calls @p take with the time, and with E and Z H by
    /// point, from the time @p first on and every @p step to the record's end.
    void
    continue_from(
      double                                             first,
      double                                             step,
      const std::function<void(double, const double *)> &take) const;

    /// See Monitor.
    double
    truncation_error() const;
    Assessment
    assess(const std::vector<double> &earlier) const;
    void
    serialize(Archive &archive);

  private:
    void
    sample(const Field &field);
    std::size_t
    n_ticks() const;
    double
    last_time() const;
    double
    largest(std::size_t first_tick) const;
    double
    recent() const;
    double
    level() const;
    bool
    is_over() const;
    bool
    awaits_echo() const;
    std::size_t
    n_ringing() const;
    Continuation
    fit() const;

    const std::string   name;
    const Communicator &communicator;
    const Goal          goal;
    const bool          has_end_time, is_lossless;
    const double        volume; ///< Of the domain.
    PointSampler        sampler;
    const bool          has_all_points;
    const std::size_t   n_signals;
    Clock               clock;
    const double        longest; ///< The time that a continuation may last.
    std::vector<double> samples; ///< E and Z H, by time and then point.
    const Run          *current = nullptr;

    /// The squared norm of the whole field: at its peak, and of late.
    double peak_energy = 0, last_energy = 0;

    /// What finish() has found.
    std::optional<Continuation> continuation;
    double                      end = 0, truncated = 0;
  };
} // namespace hpmaxwell
