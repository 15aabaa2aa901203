#pragma once

#include "output/ringing/tail_judge.h"
#include "point_sampler.h"

namespace hpmaxwell
{
  /// Appends one @p time to a @p signal. The @p values are the components of E
  /// and of \f$Z_0 H\f$ by point, and @p impedance is \f$Z_0\f$.
  void
  append_sample(double        time,
                const double *values,
                double        impedance,
                ProbeSignal  &signal);

  /**
   * A probe's signal at times that are the same in all passes, whatever their
   * steps. This is what a TailJudge sees, and what the passes compare.
   *
   * Without "End time" a record lasts until the signal stays below half the
   * accuracy. If that would keep the run going for long, the rest of the record
   * comes from a FittedTail.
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

    /// Gets a time, and the components of E and Z H by point.
    using Receiver = std::function<void(double, const double *)>;

    /// Follows finish(). Calls @p take from the time @p first on, and every
    /// @p step to the record's end.
    void
    continue_from(double first, double step, const Receiver &take) const;

    /// See Monitor.
    double
    truncation_error() const;
    Assessment
    assess(const MonitorResults &earlier) const;
    void
    serialize(Archive &archive);

  private:
    void
    sample(const Field &field);
    TailJudge
    judge() const;
    std::size_t
    n_samples() const;
    double
    last_tick() const;
    void
    continue_record();
    DerivedResult
    late_ringing() const;

    const std::string   name;
    const Communicator &communicator;
    const Goal          goal;
    const bool          has_end_time, is_lossless;
    const double        volume;    ///< Of the domain.
    const double        impedance; ///< Of vacuum.

    /// The part of its peak below which a signal is over: half the accuracy.
    const double level;

    PointSampler        sampler;
    const bool          has_all_points;
    const std::size_t   n_signals;
    Clock               clock;
    const double        longest; ///< The time that a continuation may last.
    std::vector<double> samples; ///< E and Z H, by time and then point.
    const Run          *current = nullptr;

    TailJudge::FieldSquare field_square;

    /// What finish() has found.
    std::optional<FittedTail> tail;
    double                    end = 0, truncated = 0;
  };
} // namespace hpmaxwell
