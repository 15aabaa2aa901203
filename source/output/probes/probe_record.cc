#include "probe_record.h"

#include <iomanip>

#include "signal_errors.h"

namespace hpmaxwell
{
  namespace
  {
    /// A line is judged by this many of its points.
    constexpr std::size_t most_judged_points = 256;

    /// A continuation adds at most this many rows, of about 60 MB. At one point
    /// that follows a Q of 20,000 to a hundredth.
    constexpr double most_rows = 5e5;

    /// This many samples in a period miss a crest by 8% at most.
    constexpr unsigned int ticks_per_period = 8;

    /// A signal that outlasts this many times the pulse and two crossings of
    /// the domain rings, and is fitted rather than waited for.
    constexpr double patience = 4;

    /// Both ends stay.
    std::vector<Point>
    thinned(const std::vector<Point> &points)
    {
      if (points.size() <= most_judged_points)
        return points;
      std::vector<Point> some;
      for (std::size_t i = 0; i < most_judged_points; ++i)
        some.push_back(
          points[i * (points.size() - 1) / (most_judged_points - 1)]);
      return some;
    }

    double
    measure_of(const Domain &domain)
    {
      double product = 1;
      for (unsigned int d = 0; d < domain.dim; ++d)
        product *= domain.box.size()[d];
      return product;
    }

    /// Without a band, or if that would take too many samples, the run is
    /// divided evenly. A prime keeps the ticks off the signal's own period.
    double
    choose_interval(const MonitorContext &context)
    {
      const double rate = ticks_per_period * context.model.bands.top,
                   end  = context.end_time();
      return rate > 0 && rate * end < 1e5 ? 1 / rate : end / 509;
    }
  } // namespace

  void
  append_sample(const double  time,
                const double *values,
                const double  impedance,
                ProbeSignal  &signal)
  {
    signal.times.push_back(time);
    for (std::size_t p = 0; p < signal.points.size(); ++p, values += 6)
      {
        signal.electric.emplace_back(values[0], values[1], values[2]);
        signal.magnetic.emplace_back(values[3] / impedance,
                                     values[4] / impedance,
                                     values[5] / impedance);
      }
  }

  ProbeRecord::ProbeRecord(std::string               name,
                           const std::vector<Point> &points,
                           const double              interval,
                           const MonitorContext     &context)
    : name(std::move(name))
    , communicator(context.communicator)
    , goal(context.goal)
    , has_end_time(context.root.subsection("Solver").is_given("End time"))
    , is_lossless(context.model.is_lossless())
    , volume(measure_of(context.model.domain))
    , impedance(context.model.units.impedance)
    , level(4 * goal.truncation)
    , sampler(thinned(points))
    , has_all_points(points.size() <= most_judged_points)
    , n_signals(6 * sampler.points().size())
    , clock(has_end_time && interval > choose_interval(context) ?
              interval :
              choose_interval(context))
    , longest(most_rows / sampler.points().size() *
              (interval > 0 ? std::min(interval, clock.interval()) :
                              clock.interval()))
  {
  }

  void
  ProbeRecord::start(const Run &run)
  {
    current = &run;
    if (run.resumed)
      return;
    clock.reset();
    samples.clear();
    field_square = {};
  }

  void
  ProbeRecord::record(const Snapshot &snapshot)
  {
    if (!clock.tick(snapshot.time))
      return;
    // The whole field is costly to measure, and changes slowly.
    if (n_samples() % ticks_per_period == 0)
      {
        field_square.latest = snapshot.field.norm_square() / volume;
        field_square.highest =
          std::max(field_square.highest, field_square.latest);
      }
    sample(snapshot.field);
  }

  void
  ProbeRecord::sample(const Field &field)
  {
    samples.resize(samples.size() + n_signals);
    double *values = &samples[samples.size() - n_signals];
    sampler.sample(field, [&](const std::size_t p, const FieldValue &value) {
      std::copy_n(value.electric.begin(), 3, values + 6 * p);
      std::copy_n(value.magnetic.begin(), 3, values + 6 * p + 3);
    });
    communicator.sum(values, n_signals);
  }

  std::size_t
  ProbeRecord::n_samples() const
  {
    return samples.size() / n_signals;
  }

  double
  ProbeRecord::last_tick() const
  {
    return clock.next_time() - clock.interval();
  }

  TailJudge
  ProbeRecord::judge() const
  {
    return {{samples.data(), n_samples(), static_cast<unsigned int>(n_signals)},
            clock,
            ticks_per_period,
            current->sources_end};
  }

  double
  ProbeRecord::truncation_error() const
  {
    const TailJudge signals    = judge();
    const bool      is_patient = last_tick() < patience * goal.end_time;
    if (is_patient && signals.may_get_echo(level, field_square))
      return HUGE_VAL;
    if (signals.has_died_away(level, field_square))
      return 0;
    if (is_patient && signals.recent() > level)
      return HUGE_VAL;
    if (is_lossless)
      return 0;

    // Of a long line only some points are known, so no fit can continue it. The
    // run waits for the rest, unless there is none or it has no end.
    const TailJudge::Continuation rest = signals.continue_to(level, longest);
    if (!has_all_points && rest.duration > 0 && std::isfinite(rest.duration))
      return HUGE_VAL;
    return rest.error;
  }

  double
  ProbeRecord::finish(const Snapshot &snapshot)
  {
    tail.reset();
    truncated = 0;
    end       = snapshot.time;
    if (has_end_time && snapshot.time == goal.end_time)
      sample(snapshot.field);
    if (has_end_time || judge().has_died_away(level, field_square))
      return end;
    if (is_lossless)
      current->note("Probe " + name +
                    ": nothing damps its signal, so the record ends "
                    "with the run. For more of it, give End time.");
    else
      continue_record();
    return end;
  }

  /// Moves the end of the record to where a fit says that the signal is over.
  void
  ProbeRecord::continue_record()
  {
    const TailJudge         signals = judge();
    TailJudge::Continuation rest    = signals.continue_to(level, longest);
    if (rest.error <= level && std::isinf(rest.duration))
      current->warn(message(std::setprecision(2),
                            "Probe ",
                            name,
                            ": the record ends at t = ",
                            end,
                            ", where the signal still has ",
                            signals.recent(),
                            " of its peak. The rest would fill more than ",
                            long(most_rows),
                            " rows. Give Solver/End time for a record of that "
                            "length, or use Resonances."));
    else if (rest.error > level || (rest.duration > 0 && !has_all_points))
      truncated = signals.recent();
    else if (rest.duration > 0)
      {
        // As in a run that waits, the last tenth of the record is quiet.
        end       = std::max(end, (last_tick() + rest.duration) / 0.9);
        truncated = rest.error;
        tail.emplace(std::move(rest.tail.value()));
        current->note(message(std::setprecision(3),
                              "Probe ",
                              name,
                              ": a fit of the ringing continues the record to "
                              "t = ",
                              end,
                              '.'));
      }
  }

  void
  ProbeRecord::continue_from(const double    first,
                             const double    step,
                             const Receiver &take) const
  {
    if (tail)
      tail->evaluate(first - last_tick(),
                     step,
                     end - last_tick(),
                     level * judge().peak(),
                     [&](const std::size_t n, const double *values) {
                       take(first + n * step, values);
                     });
  }

  /// The record with its continuation, over its peak. Over many periods a small
  /// detuning puts a signal out of phase, so the accuracy may be out of reach.
  DerivedResult
  ProbeRecord::late_ringing() const
  {
    DerivedResult whole{"the late ringing of Probe " + name,
                        samples,
                        "Its phase drifts over so many periods. Ask for a "
                        "smaller Accuracy, or give End time."};
    continue_from(
      clock.next_time(), clock.interval(), [&](double, const double *values) {
        whole.values.insert(whole.values.end(), values, values + n_signals);
      });
    if (const double peak = judge().peak(); peak > 0)
      for (double &value : whole.values)
        value /= peak;
    if (!tail)
      whole.known_error = 0;
    return whole;
  }

  Assessment
  ProbeRecord::assess(const MonitorResults &earlier) const
  {
    // Only a sample at End time may lie between two ticks.
    ProbeSignal signal{name, current->excited_name(), sampler.points()};
    for (std::size_t n = 0; n < n_samples(); ++n)
      append_sample(std::min(n * clock.interval(), end),
                    &samples[n * n_signals],
                    impedance,
                    signal);

    Assessment   result = assess_signal(std::move(signal), earlier, impedance);
    const double peak   = judge().peak();
    result.truncation   = truncated;
    if (peak > 0)
      result.faintness = std::sqrt(field_square.highest) / peak;
    if (tail)
      result.quality = tail->highest_quality(level * peak);
    if (!has_end_time)
      result.derived.push_back(late_ringing());
    return result;
  }

  void
  ProbeRecord::serialize(Archive &archive)
  {
    archive(samples);
    clock.serialize(archive);
    archive(field_square);
  }
} // namespace hpmaxwell
