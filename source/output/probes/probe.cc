#include "probe_file.h"
#include "probe_points.h"
#include "probe_record.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr double most_samples = 1e9;

    /// A continued record with more rows than this is sampled less densely.
    constexpr double usual_rows = 1e5;

    /// Records E and H at a point or along a line. The rows go into the file
    /// as they come, so that a run which is killed loses none. A resumed run
    /// reads them back from there, which keeps its checkpoints small.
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
        , keeps_signals(context.keeps_signals)
        , sampler(read_probe_points(section, context))
        , clock(section.non_negative("Interval"))
        , table(probe_table(communicator))
      {
        if (clock.interval() > 0 &&
            context.end_time() > most_samples * clock.interval())
          section.fail("Interval",
                       message("makes more than ",
                               most_samples,
                               " samples; 0 samples every step"));
        if (context.goal.truncation > 0)
          uniform.emplace(name, sampler.points(), clock.interval(), context);
      }

      std::vector<std::filesystem::path>
      result_files(const Run &run) const override
      {
        return {probe_file(name, run.folder)};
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
        if (uniform)
          uniform->start(run);
        table.open(probe_file(name, run.folder), run.resumed);

        // After a checkpoint, the earlier runs have left only their files.
        for (std::size_t r = signals.size(); r < ended_folders.size(); ++r)
          resume_signal(ended_ports[r], run.case_folder / ended_folders[r]);
        if (run.resumed)
          resume_signal(run.excited_name(), run.folder);
        else
          signals.push_back({name, run.excited_name(), sampler.points()});
        folder = run.folder.lexically_relative(run.case_folder);
      }

      double
      next_time() const override
      {
        return std::min(clock.next_time(),
                        uniform ? uniform->next_time() : HUGE_VAL);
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
        if (uniform)
          uniform->record(snapshot);
      }

      void
      finish(const Snapshot &snapshot) override
      {
        if (snapshot.time != sampled)
          sample(snapshot);
        collect_samples();
        if (uniform)
          add_continuation(snapshot.time, uniform->finish(snapshot));
        table.flush();
        ended_ports.push_back(signals.back().excited_port);
        ended_folders.push_back(folder);
      }

      double
      truncation_error() override
      {
        return uniform.value().truncation_error();
      }

      std::optional<Assessment>
      assess(const MonitorResults &earlier) override
      {
        return uniform.value().assess(earlier);
      }

      void
      add_results(MonitorResults &results) override
      {
        if (keeps_signals)
          for (ProbeSignal &signal : signals)
            results.probes.push_back(std::move(signal));
      }

      void
      serialize(Archive &archive) override
      {
        collect_samples();
        archive(sampled);
        archive(n_samples, ended_ports, ended_folders);
        clock.serialize(archive);
        table.serialize(archive);
        if (uniform)
          uniform->serialize(archive);
      }

    private:
      /// Starts the signal of a run with the rows that its file has already.
      void
      resume_signal(const std::string           &excited_port,
                    const std::filesystem::path &run_folder)
      {
        signals.push_back({name, excited_port, sampler.points()});
        if (keeps_signals)
          read_probe_rows(probe_file(name, run_folder),
                          communicator,
                          signals.back());
      }

      void
      sample(const Snapshot &snapshot)
      {
        const std::size_t n_points = sampler.points().size();
        sampled                    = snapshot.time;
        ++n_samples;
        own_times.push_back(snapshot.time);
        own_values.resize(own_values.size() + 6 * n_points);
        double *values = &own_values[own_values.size() - 6 * n_points];
        sampler.sample(
          snapshot.field, [&](const std::size_t p, const FieldValue &value) {
            std::copy_n(value.electric.begin(), 3, values + 6 * p);
            std::copy_n(value.magnetic.begin(), 3, values + 6 * p + 3);
          });

        // Only a few rows at every step are worth holding back. Several
        // processes then put off their sum as well.
        unflushed += n_points;
        const bool flushes = clock.interval() > 0 || unflushed >= 64;
        if (flushes || communicator.size == 1)
          collect_samples();
        if (flushes)
          {
            table.flush();
            unflushed = 0;
          }
      }

      /// Each point belongs to one process, so a sum gives all of them to all.
      void
      collect_samples()
      {
        if (own_times.empty())
          return;
        communicator.sum(own_values.data(), own_values.size());
        for (std::size_t i = 0; i < own_times.size(); ++i)
          add(own_times[i], &own_values[6 * i * sampler.points().size()]);
        own_times.clear();
        own_values.clear();
      }

      /// Adds one time to the signal and to its file.
      void
      add(const double time, const double *values)
      {
        ProbeSignal &signal = signals.back();
        append_sample(time, values, impedance, signal);
        write_probe_rows(signal, signal.times.size() - 1, table);
        if (!keeps_signals)
          {
            signal.times.clear();
            signal.electric.clear();
            signal.magnetic.clear();
          }
      }

      /// Adds the times from the end of the run to that of the record. Without
      /// an interval they keep the run's mean step, unless that makes too many
      /// rows; and they are never sparser than the record.
      void
      add_continuation(const double from, const double to)
      {
        if (to <= from)
          return;
        double step = clock.interval(), first = clock.next_time();
        if (step == 0)
          {
            const double mean = from / std::max<std::uint64_t>(n_samples, 1),
                         least =
                           (to - from) * sampler.points().size() / usual_rows;
            step  = std::min(std::max(mean, least), uniform.value().interval());
            first = from + step;
          }
        uniform.value().continue_from(
          first, step, [&](const double time, const double *values) {
            add(time, values);
          });
      }

      const std::string   name;
      const Communicator &communicator;
      const double        impedance; ///< Of vacuum.
      const bool          keeps_signals;
      PointSampler        sampler;
      Clock               clock;
      TableFile           table;
      double              sampled   = -1; ///< The time of the last sample.
      std::size_t         unflushed = 0;  ///< Rows since the last flush.
      std::uint64_t       n_samples = 0;

      /// What the signal does not have yet: by time, E and Z H at the points of
      /// this process, and zero at the others.
      std::vector<double> own_times, own_values;

      std::vector<ProbeSignal> signals; ///< By run; the present one is last.

      /// The folder of the present run, within that of the case.
      std::string folder;

      /// The excited ports and the folders of the runs that have ended.
      std::vector<std::string> ended_ports, ended_folders;

      /// Unless the case fixes its end and asks for no accuracy.
      std::optional<ProbeRecord> uniform;
    };

    const bool registered = MonitorRegistry::add<Probe>("Probe");
  } // namespace
} // namespace hpmaxwell
