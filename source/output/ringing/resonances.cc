#include <hpmaxwell/output/files.h>
#include <hpmaxwell/output/spectra.h>

#include "model/sources/drives.h"
#include "output/probes/point_sampler.h"
#include "output/probes/probe_points.h"
#include "resonance_search.h"

namespace hpmaxwell
{
  namespace
  {
    using Complex = std::complex<double>;

    constexpr unsigned int n_signals = 6;

    /// What is fainter than this part of the signals is kept for the next pass,
    /// in which it may be stronger, but is not listed.
    constexpr double faintest_listed = 1e-4;

    /// The least 1 / Q that is told from zero: a hundredth of that of 1e6.
    constexpr double least_loss = 1e-8;

    Band
    read_band(const Section &section, const MonitorContext &context)
    {
      if (section.is_given("Frequency range"))
        return Band(section);
      const std::optional<Band> band = band_of_pulses(context.model);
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
      const double top = top_frequency(context);
      if (!is_driven_by_pulses(context.model))
        return 1 / (64 * std::max(top, band.highest));
      return std::exp2(
               -std::max(0.0, std::ceil(std::log2(band.highest / top)))) /
             (8 * top);
    }

    /// Fits the field at a point once the sources are off, and writes its
    /// resonances into resonances-NAME.csv.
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
        , goal(context.goal)
        , is_lossless(context.model.is_lossless())
        , band(read_band(section, context))
        , sampler({read_probe_point(section, "Position", context)})
        , clock(choose_interval(context, band))
      {
        if (band.lowest == band.highest)
          section.fail("Frequency range", "needs two different frequencies");
      }

      std::vector<std::filesystem::path>
      result_files(const Run &run) const override
      {
        return {run.folder / ("resonances-" + name + ".csv")};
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
        return found.is_incomplete ? HUGE_VAL : largest_error(found);
      }

      void
      finish(const Snapshot &snapshot) override
      {
        round_off =
          snapshot.field.precision() == Precision::in_single ? 1e-7 : 0;
        const ResonanceSearch found = search();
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
          (goal.accuracy > 0 ?
             "" :
             " Without Solver/Accuracy, the column error leaves out "
             "that of the mesh."));
        write(found);
      }

      std::optional<Assessment>
      assess(const std::vector<double> &earlier) override
      {
        ResonanceSearch found = search();
        Assessment      result{subject()};
        result.truncation = largest_error(found);
        for (const Resonance &each : found.found)
          result.values.insert(result.values.end(),
                               {each.rate.real(), each.rate.imag()});
        // An empty list is a result too.
        result.values.push_back(0);
        if (!earlier.empty())
          result.change = compare(found, earlier);
        for (const Resonance &each : found.found)
          if (is_listed(each, found) && !is_lossless)
            result.quality =
              std::max(result.quality, 1 / std::abs(each.loss()));
        write(found);
        return result;
      }

      void
      serialize(Archive &archive) override
      {
        archive(samples);
        clock.serialize(archive);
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

      bool
      is_listed(const Resonance &each, const ResonanceSearch &all) const
      {
        return band.lowest <= each.frequency() &&
               each.frequency() <= band.highest &&
               each.amplitude() >= faintest_listed * all.peak;
      }

      /// The error that a doubt of the pole means. Q is held to ten times the
      /// accuracy, and to 1% at best.
      double
      error_of(const Resonance &each, const Complex doubt) const
      {
        const double of_frequency = std::abs(doubt) / each.rate.imag(),
                     of_loss = 2 * std::abs(doubt.real() / each.rate.imag());
        const double share =
          goal.accuracy > 0 ? std::min(0.1, 100 * goal.accuracy) : 0.1;
        return is_lossless ?
                 of_frequency :
                 std::max(of_frequency,
                          share * of_loss /
                            std::max(each.loss(), 100 * least_loss));
      }

      double
      largest_error(const ResonanceSearch &all) const
      {
        double largest = 0;
        for (const Resonance &each : all.found)
          if (is_listed(each, all))
            largest = std::max(largest, error_of(each, each.doubt));
        return largest;
      }

      /// Adds to each doubt the distance from the nearest @p earlier pole, and
      /// returns the largest error that this means.
      double
      compare(ResonanceSearch &all, const std::vector<double> &earlier) const
      {
        std::vector<Resonance> kept;
        double                 largest = 0;
        Complex                last_match;
        for (Resonance each : all.found)
          {
            Complex match = 0;
            for (std::size_t i = 0; i + 1 < earlier.size(); i += 2)
              if (const Complex other(earlier[i], earlier[i + 1]);
                  std::abs(other - each.rate) < std::abs(match - each.rate))
                match = other;
            const Complex change = each.rate - match;
            each.doubt +=
              Complex(std::abs(change.real()), std::abs(change.imag()));
            if (is_listed(each, all))
              largest = std::max(largest, error_of(each, change));

            // A mesh splits a degenerate mode, but by less in each pass.
            if (const Complex split =
                  kept.empty() ? HUGE_VAL : each.rate - kept.back().rate;
                std::abs(split) < std::min(std::abs(change),
                                           goal.accuracy * each.rate.imag()) &&
                std::abs(split - (match - last_match)) > std::abs(split) / 2)
              kept.back() = merged(kept.back(), each);
            else
              kept.push_back(each);
            last_match = match;
          }
        all.found = kept;
        return largest;
      }

      /// A TableFile takes no infinite Q.
      void
      write(const ResonanceSearch &all) const
      {
        std::string text = "frequency,Q,amplitude,error\n";
        for (const Resonance &each : all.found)
          if (is_listed(each, all))
            text += message(exact_text(each.frequency()),
                            ',',
                            is_lossless || each.loss() < least_loss ?
                              "inf" :
                              exact_text(1 / each.loss()),
                            ',',
                            exact_text(each.amplitude()),
                            ',',
                            exact_text(std::abs(each.doubt) / each.rate.imag() +
                                       round_off),
                            '\n');
        communicator.on_root(
          [&] { write_atomically(result_files(*current)[0], text); });
      }

      const std::string   name;
      const Communicator &communicator;
      const Goal          goal;
      const bool          is_lossless;
      const Band          band;
      PointSampler        sampler;
      Clock               clock;
      std::vector<double> samples;       ///< Since the sources went off.
      double              round_off = 0; ///< Of the frequencies.
      const Run          *current   = nullptr;
    };

    const bool registered = MonitorRegistry::add<Resonances>("Resonances");
  } // namespace
} // namespace hpmaxwell
