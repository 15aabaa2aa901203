#include "probe_record.h"

#include <hpmaxwell/output/spectra.h>

#include <iomanip>

namespace hpmaxwell
{
  namespace
  {
    /// A line is judged by this many of its points.
    constexpr std::size_t most_points = 256;

    /// A continuation adds at most this many rows, of about 60 MB. At one point
    /// that follows a Q of 20,000 to a hundredth.
    constexpr double most_rows = 5e5;

    /// A fit takes every second tick, or four samples in the shortest period.
    constexpr std::size_t stride = 2;

    /// A signal that outlasts this many times the pulse and two crossings of
    /// the domain rings, and is fitted rather than waited for.
    constexpr double patience = 4;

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

    double
    measure_of(const Domain &domain)
    {
      double product = 1;
      for (unsigned int d = 0; d < domain.dim; ++d)
        product *= domain.box.size()[d];
      return product;
    }

    /// Eight samples in a period miss a crest by 8% at most.
    double
    choose_interval(const MonitorContext &context)
    {
      const double top = top_frequency(context), end = context.end_time();
      return top > 0 && 8 * top * end < 1e5 ? 1 / (8 * top) : end / 509;
    }
  } // namespace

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
    , sampler(thinned(points))
    , has_all_points(points.size() <= most_points)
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
    peak_energy = 0;
  }

  void
  ProbeRecord::record(const Snapshot &snapshot)
  {
    if (!clock.tick(snapshot.time))
      return;
    if (n_ticks() % 8 == 0)
      {
        last_energy = snapshot.field.norm_square();
        peak_energy = std::max(peak_energy, last_energy);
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

  double
  ProbeRecord::largest(const std::size_t first_tick) const
  {
    double value = 0;
    for (std::size_t i = first_tick * n_signals; i < samples.size(); ++i)
      value = std::max(value, std::abs(samples[i]));
    return value;
  }

  std::size_t
  ProbeRecord::n_ticks() const
  {
    return samples.size() / n_signals;
  }

  double
  ProbeRecord::last_time() const
  {
    return (n_ticks() - 1.0) * clock.interval();
  }

  /// The largest value in the last tenth of the record, over that in all of it.
  double
  ProbeRecord::recent() const
  {
    const double peak = largest(0);
    return peak > 0 ?
             largest(n_ticks() - std::max<std::size_t>(n_ticks() / 10, 1)) /
               peak :
             0;
  }

  /// The part of its peak below which a signal is over: half the accuracy.
  double
  ProbeRecord::level() const
  {
    return 4 * goal.truncation;
  }

  /// A quiet stretch may be the pause between two echoes. It is the end if the
  /// field as a whole has gone, or if it has lasted for most of the ringing.
  bool
  ProbeRecord::is_over() const
  {
    return recent() <= level() &&
           (last_energy <= level() * level() * peak_energy ||
            largest(n_ticks() - n_ringing()) <= level() * largest(0));
  }

  /// What is left of the field may be nothing against its peak, yet more than
  /// a faint signal has shown so far. A pulse is stronger than the field's mean
  /// over the domain, so a probe that has seen as much is not faint.
  bool
  ProbeRecord::awaits_echo() const
  {
    const double square = level() * level();
    return last_energy <= square * peak_energy &&
           last_energy > square * std::pow(largest(0), 2) * volume &&
           last_time() < patience * goal.end_time;
  }

  /// The last ticks, that a fit may take. The first third of those after the
  /// sources is left out, since the pulse's first echoes take many poles.
  std::size_t
  ProbeRecord::n_ringing() const
  {
    return std::max(0.0, last_time() - current->sources_end) /
           clock.interval() * 2 / 3;
  }

  Continuation
  ProbeRecord::fit() const
  {
    const std::size_t length =
      std::min(n_ringing() / stride, DampedSinusoids::most_length);
    std::vector<double> kept;
    for (std::size_t n = length; n-- > 0;)
      {
        const double *row = &samples[(n_ticks() - 1 - stride * n) * n_signals];
        kept.insert(kept.end(), row, row + n_signals);
      }
    return {{kept.data(), length, static_cast<unsigned int>(n_signals)},
            level() * largest(0),
            longest / (stride * clock.interval())};
  }

  double
  ProbeRecord::truncation_error() const
  {
    if (awaits_echo())
      return HUGE_VAL;
    if (is_over())
      return 0;
    if (recent() > level() && last_time() < patience * goal.end_time)
      return HUGE_VAL;
    if (is_lossless)
      return 0;

    // Of a long line only some points are known, so the run waits for the rest.
    const Continuation rest = fit();
    return has_all_points || rest.duration == 0 || std::isinf(rest.duration) ?
             rest.error / largest(0) :
             HUGE_VAL;
  }

  double
  ProbeRecord::finish(const Snapshot &snapshot)
  {
    continuation.reset();
    truncated = 0;
    end       = snapshot.time;
    if (has_end_time && snapshot.time == goal.end_time)
      sample(snapshot.field);
    if (has_end_time || is_over())
      return end;
    if (is_lossless)
      {
        current->note(name + ": nothing damps its signal, so the record ends "
                             "with the run. For more of it, give End time.");
        return end;
      }

    Continuation rest  = fit();
    const double error = rest.error / largest(0);
    if (error <= level() && std::isinf(rest.duration))
      current->warn(message(std::setprecision(2),
                            name,
                            ": the record ends at t = ",
                            end,
                            ", where the signal still has ",
                            recent(),
                            " of its peak. The rest would fill more than ",
                            long(most_rows),
                            " rows. Give Solver/End time for a record of that "
                            "length, or use Resonances."));
    else if (error > level() || (rest.duration > 0 && !has_all_points))
      truncated = recent();
    else if (rest.duration > 0)
      {
        // As in a run that waits, the last tenth of the record is quiet.
        end = std::max(
          end, (last_time() + rest.duration * stride * clock.interval()) / 0.9);
        truncated    = error;
        continuation = std::move(rest);
        current->note(message(std::setprecision(3),
                              name,
                              ": a fit of the ringing continues the record to "
                              "t = ",
                              end,
                              '.'));
      }
    return end;
  }

  void
  ProbeRecord::continue_from(
    const double                                       first,
    const double                                       step,
    const std::function<void(double, const double *)> &take) const
  {
    const double unit = stride * clock.interval();
    std::size_t  n    = 0;
    if (continuation)
      continuation->evaluate((first - last_time()) / unit,
                             step / unit,
                             (end - last_time()) / unit,
                             [&](double, const double *values) {
                               take(first + n++ * step, values);
                             });
  }

  Assessment
  ProbeRecord::assess(const std::vector<double> &earlier) const
  {
    Assessment result{name, samples};
    result.truncation = truncated;
    if (largest(0) > 0)
      result.faintness = std::sqrt(peak_energy / volume) / largest(0);
    if (!has_end_time)
      {
        // Over many periods a small detuning puts the signal out of phase.
        DerivedResult &whole = result.derived.emplace_back();
        whole.name           = "the late ringing of " + name;
        whole.cause =
          "Its phase drifts over so many periods. Ask for a smaller "
          "Accuracy, or give End time.";
        whole.values = samples;
        continue_from(last_time() + clock.interval(),
                      clock.interval(),
                      [&](double, const double *values) {
                        whole.values.insert(whole.values.end(),
                                            values,
                                            values + n_signals);
                      });
        if (const double peak = largest(0); peak > 0)
          for (double &value : whole.values)
            value /= peak;
        if (continuation)
          result.quality = continuation->quality;
        else
          whole.known_error = 0;
      }
    if (earlier.empty())
      return result;
    const std::size_t n = std::min(samples.size(), earlier.size());
    result.change       = 0;
    for (std::size_t i = 0; i < n; ++i)
      result.change =
        std::max(result.change, std::abs(samples[i] - earlier[i]));

    // If the earlier pass ended before the peak, it tells nothing of that.
    if (largest(n / n_signals) > 0 && largest(n / n_signals) == largest(0))
      result.change = largest(0);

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
    if (archive.version() >= 4)
      archive(peak_energy, last_energy);
  }
} // namespace hpmaxwell
