#include <hpmaxwell/output/clock.h>
#include <hpmaxwell/output/monitor.h>
#include <hpmaxwell/output/table_file.h>

#include "probe_points.h"
#include "probe_record.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr double most_samples = 1e9;

    /// A continued record with more rows than this is sampled less densely.
    constexpr double usual_rows = 1e5;

    /// Writes E and H at a point or along a line into probe-NAME.csv.
    class Probe : public Monitor
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        section.declare("Position", "", "The point, if there is only one.");
        section.declare("From", "", "The first point of a line.");
        section.declare("To", "", "Its last point.");
        section.declare("Points",
                        "",
                        "The number of equally spaced points on the line, with "
                        "both ends; 101 if empty.");
        section.declare("Interval",
                        "0",
                        "The time between samples, or 0 for every step. The "
                        "last step is always sampled.");
      }

      static MonitorNeeds
      needs(const Section &section, const unsigned int dim)
      {
        MonitorNeeds needs;
        needs.frequencies         = MonitorNeeds::Frequencies::pulses;
        needs.is_held_to_accuracy = true;
        for (const char *entry : {"Position", "From", "To"})
          if (section.is_given(entry))
            needs.positions.push_back(section.point(entry, dim));

        // The mesh sees a line in a hundred steps, however many points it has.
        if (section.is_given("Position"))
          needs.resolved_points = {needs.positions[0]};
        else if (needs.positions.size() == 2)
          for (unsigned int i = 0; i <= 100; ++i)
            needs.resolved_points.push_back(
              needs.positions[0] +
              i / 100.0 * (needs.positions[1] - needs.positions[0]));
        return needs;
      }

      Probe(const Section &section, const MonitorContext &context)
        : name(section.name())
        , communicator(context.communicator)
        , impedance(context.model.units.impedance)
        , sampler(read_probe_points(section, context))
        , clock(section.non_negative("Interval"))
        , table(communicator,
                {"time", "x", "y", "z", "Ex", "Ey", "Ez", "Hx", "Hy", "Hz"})
      {
        if (clock.interval() > 0 &&
            context.end_time() > most_samples * clock.interval())
          section.fail("Interval",
                       message("makes more than ",
                               most_samples,
                               " samples; 0 samples every step"));
        if (context.goal.truncation > 0)
          signal.emplace("Probe " + name,
                         sampler.points(),
                         clock.interval(),
                         context);
      }

      std::vector<std::filesystem::path>
      result_files(const Run &run) const override
      {
        return {run.folder / ("probe-" + name + ".csv")};
      }

      std::optional<Site>
      site() const override
      {
        const Point &from = sampler.points().front(),
                    &to   = sampler.points().back();
        return Site{"Probe " + name, Box{from, from}.hull({to, to})};
      }

      void
      start(const Run &run) override
      {
        if (!run.resumed)
          {
            clock.reset();
            sampled   = -1;
            n_samples = 0;
          }
        if (signal)
          signal->start(run);
        table.open(result_files(run)[0], run.resumed);
      }

      double
      next_time() const override
      {
        return std::min(clock.next_time(),
                        signal ? signal->next_time() : HUGE_VAL);
      }

      bool
      samples_every_step() const override
      {
        return clock.interval() == 0;
      }

      void
      record(const Snapshot &snapshot) override
      {
        if (clock.tick(snapshot.time))
          sample(snapshot);
        if (signal)
          signal->record(snapshot);
      }

      void
      finish(const Snapshot &snapshot) override
      {
        if (snapshot.time != sampled)
          sample(snapshot);
        write_samples();
        if (signal)
          write_continuation(snapshot.time, signal->finish(snapshot));
        table.flush();
      }

      double
      truncation_error() override
      {
        return signal.value().truncation_error();
      }

      std::optional<Assessment>
      assess(const std::vector<double> &earlier) override
      {
        return signal.value().assess(earlier);
      }

      void
      serialize(Archive &archive) override
      {
        write_samples();
        archive(sampled);
        if (archive.version() >= 4)
          archive(n_samples);
        clock.serialize(archive);
        table.serialize(archive);
        if (signal)
          signal->serialize(archive);
      }

    private:
      void
      sample(const Snapshot &snapshot)
      {
        const std::vector<Point> &points = sampler.points();
        times.push_back(sampled = snapshot.time);
        ++n_samples;
        samples.resize(samples.size() + 6 * points.size());
        double *values = &samples[samples.size() - 6 * points.size()];
        sampler.sample(snapshot.field,
                       [&](const std::size_t p, const FieldValue &value) {
                         for (unsigned int d = 0; d < 3; ++d)
                           {
                             values[6 * p + d] = value.electric[d];
                             values[6 * p + 3 + d] =
                               value.magnetic[d] / impedance;
                           }
                       });

        // Only a few rows at every step are worth holding back. Several
        // processes then put off their sum as well.
        unflushed += points.size();
        const bool flushes = clock.interval() > 0 || unflushed >= 64;
        if (flushes || communicator.size == 1)
          write_samples();
        if (flushes)
          {
            table.flush();
            unflushed = 0;
          }
      }

      void
      write_samples()
      {
        if (times.empty())
          return;
        communicator.sum(samples.data(), samples.size());
        for (std::size_t i = 0; i < times.size(); ++i)
          write_rows(times[i], &samples[6 * i * sampler.points().size()], 1);
        times.clear();
        samples.clear();
      }

      /// The @p values are E and H by point, with H in units of 1 / @p scale.
      void
      write_rows(const double time, const double *values, const double scale)
      {
        std::vector<double> row(10, time);
        for (const Point &point : sampler.points())
          {
            for (unsigned int d = 0; d < 3; ++d)
              {
                row[1 + d] = point[d];
                row[4 + d] = values[d];
                row[7 + d] = values[3 + d] / scale;
              }
            table.write(row);
            values += 6;
          }
      }

      /// Adds the rows from the end of the run to that of the record. Without
      /// an interval they keep the run's mean step, unless that makes too many.
      void
      write_continuation(const double from, const double to)
      {
        if (to <= from)
          return;
        const double step =
          clock.interval() > 0 ?
            clock.interval() :
            std::min(std::max(from / std::max<std::uint64_t>(n_samples, 1),
                              (to - from) * sampler.points().size() /
                                usual_rows),
                     signal.value().interval());
        signal.value().continue_from(clock.interval() > 0 ? clock.next_time() :
                                                            from + step,
                                     step,
                                     [&](const double  time,
                                         const double *values) {
                                       write_rows(time, values, impedance);
                                     });
      }

      const std::string   name;
      const Communicator &communicator;
      const double        impedance;
      PointSampler        sampler;
      Clock               clock;
      TableFile           table;
      double              sampled   = -1;
      std::size_t         unflushed = 0;
      std::uint64_t       n_samples = 0;

      /// What the table does not have yet: E and H at the own points, by time.
      std::vector<double> times, samples;

      /// Unless the case fixes its end and asks for no accuracy.
      std::optional<ProbeRecord> signal;
    };

    const bool registered = MonitorRegistry::add<Probe>("Probe");
  } // namespace
} // namespace hpmaxwell
