#include "model/sources/drives.h"
#include "output/clock.h"
#include "output/probes/point_sampler.h"
#include "output/probes/probe_points.h"
#include "resonance_errors.h"
#include "resonance_file.h"

namespace hpmaxwell
{
  namespace
  {
    /// The components of E and of Z H.
    constexpr unsigned int n_signals = 6;

    Band
    read_band(const Section &section, const MonitorContext &context)
    {
      if (section.is_given("Frequency range"))
        return Band(section);
      const std::optional<Band> &band = context.model.bands.pulses;
      if (!band)
        section.fail("Frequency range",
                     "is needed, because no source has a band");
      return *band;
    }

    /// Eight samples in the shortest period leave the filter room. Without a
    /// band for all that drives the field, any frequency could fold into it.
    double
    choose_interval(const MonitorContext &context, const Band &band)
    {
      // A power of two keeps the ticks on those of the other monitors.
      const double top = context.model.bands.top;
      if (!is_driven_by_pulses(context.model))
        return 1 / (64 * std::max(top, band.highest));
      return std::exp2(
               -std::max(0.0, std::ceil(std::log2(band.highest / top)))) /
             (8 * top);
    }

    /// Fits the field at a point once the sources are off, and lists its
    /// resonances.
    class Resonances : public Monitor
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        section.declare("Position",
                        "",
                        "Where the field is watched. Keep it off planes of "
                        "symmetry, where modes have their nodes.");
        section.declare("Frequency range",
                        "",
                        "The lowest and the highest frequency to list. If "
                        "empty, those of the pulses.");
      }

      static MonitorNeeds
      needs(const Section &section, const unsigned int dim)
      {
        MonitorNeeds needs;
        needs.frequencies = MonitorNeeds::Frequencies::pulses;
        if (section.is_given("Frequency range"))
          {
            needs.frequencies = MonitorNeeds::Frequencies::own;
            needs.band        = Band(section);
          }
        needs.positions           = {section.point("Position", dim)};
        needs.reads_ringing       = true;
        needs.is_held_to_accuracy = true;
        return needs;
      }

      Resonances(const Section &section, const MonitorContext &context)
        : name(section.name())
        , communicator(context.communicator)
        , band(read_band(section, context))
        , errors{band, context.goal.accuracy, context.model.is_lossless()}
        , sampler({read_probe_point(section, "Position", context)})
        , clock(choose_interval(context, band))
      {
        if (band.lowest == band.highest)
          section.fail("Frequency range", "needs two different frequencies");
      }

      std::vector<std::filesystem::path>
      result_files(const Run &run) const override
      {
        return {resonance_file(name, run.folder)};
      }

      std::optional<Site>
      site() const override
      {
        return Site{subject(), {sampler.points()[0], sampler.points()[0]}};
      }

      void
      start(const Run &run) override
      {
        current = &run;
        if (run.resumed)
          return;
        clock.reset();
        samples.clear();
      }

      double
      next_time() const override
      {
        return clock.next_time();
      }

      bool
      samples_every_step() const override
      {
        return false;
      }

      void
      record(const Snapshot &snapshot) override
      {
        if (!clock.tick(snapshot.time) || snapshot.time < current->sources_end)
          return;
        samples.resize(samples.size() + n_signals);
        double *values = &samples[samples.size() - n_signals];
        sampler.sample(snapshot.field,
                       [&](std::size_t, const FieldValue &value) {
                         std::copy_n(value.electric.begin(), 3, values);
                         std::copy_n(value.magnetic.begin(), 3, values + 3);
                       });
        communicator.sum(values, n_signals);
      }

      double
      truncation_error() override
      {
        const ResonanceSearch found = search();
        return found.is_incomplete ? HUGE_VAL : errors.of_fit(found);
      }

      void
      finish(const Snapshot &snapshot) override
      {
        errors.round_off =
          snapshot.field.precision() == Precision::in_single ? 1e-7 : 0;
        const ResonanceSearch &found = last_search.emplace(search());
        if (found.is_incomplete)
          current->warn(
            subject() + ": " +
            (found.peak == 0 ?
               "the run ends too soon after the sources" :
               "the signal is too short to tell all resonances apart") +
            ", so some may be missing. Raise End time, or narrow the "
            "Frequency range.");
        current->note(
          subject() +
          ": lines with a Q below 5, or below 1e-4 of the signal, "
          "are not listed." +
          (errors.accuracy > 0 ?
             "" :
             " Without Solver/Accuracy, the column error leaves out "
             "that of the mesh."));
        finished.resonances.push_back({name, current->excited_name()});
        errors.fill(found, finished.resonances.back());
        write();
      }

      std::optional<Assessment>
      assess(const MonitorResults &earlier) override
      {
        Assessment assessment = errors.assess(last_search.value(),
                                              earlier,
                                              finished.resonances.back());
        write();
        return assessment;
      }

      void
      add_results(MonitorResults &results) override
      {
        for (ResonanceList &list : finished.resonances)
          results.resonances.push_back(std::move(list));
      }

      void
      serialize(Archive &archive) override
      {
        archive(samples);
        clock.serialize(archive);
        finished.serialize(archive);
      }

    private:
      std::string
      subject() const
      {
        return "Resonances " + name;
      }

      ResonanceSearch
      search() const
      {
        return {{samples.data(), samples.size() / n_signals, n_signals},
                clock.interval(),
                band.lowest,
                band.highest};
      }

      void
      write() const
      {
        write_resonances(finished.resonances.back(),
                         current->folder,
                         communicator);
      }

      const std::string   name;
      const Communicator &communicator;
      const Band          band;
      ResonanceErrors     errors;
      PointSampler        sampler;
      Clock               clock;
      std::vector<double> samples; ///< Since the sources went off.
      const Run          *current = nullptr;

      std::optional<ResonanceSearch> last_search; ///< That of finish().
      MonitorResults finished; ///< The list of each run that has ended.
    };

    const bool registered = MonitorRegistry::add<Resonances>("Resonances");
  } // namespace
} // namespace hpmaxwell
