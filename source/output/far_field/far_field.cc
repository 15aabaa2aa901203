#include <numeric>

#include "operators/ports/port_model.h"
#include "output/probes/point_sampler.h"
#include "output/ringing/recent_samples.h"
#include "output/ringing/tail_judge.h"
#include "pattern_errors.h"
#include "pattern_files.h"
#include "radiation.h"
#include "surface_samples.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr unsigned int samples_per_period = 8;
    constexpr double       most_rows          = 1e7;

    /// Of the error that the end of a run may leave without a warning.
    constexpr double truncation_limit = 1e-2;

    /// The surface has too many signals to keep. Their sums with random signs
    /// have the same norm on average, and this many tell it to a quarter.
    constexpr unsigned int n_mixtures = 8;

    /// The sign of a signal in each mixture, as bits.
    std::uint64_t
    random_signs(const std::uint64_t signal)
    {
      std::uint64_t bits = (signal + 1) * 0x9e3779b97f4a7c15;
      return ((bits ^ bits >> 29) * 0xbf58476d1ce4e5b9) >> 32;
    }

    std::vector<double>
    read_angles(const Section &section, const std::string &entry)
    {
      std::vector<double> angles = section.numbers(entry);
      for (const double angle : angles)
        if (std::abs(angle) > 360)
          section.fail(entry, "angles must lie between -360 and 360 degrees");
      return angles;
    }

    std::vector<double>
    read_thetas(const Section &section)
    {
      if (section.is_given("Theta"))
        return read_angles(section, "Theta");
      std::vector<double> every_degree(181);
      std::iota(every_degree.begin(), every_degree.end(), 0);
      return every_degree;
    }

    /**
     * Transforms the field on a box as the run goes, and in the end finds the
     * FarFieldPattern that it radiates. If a port drives the field, that is an
     * antenna, and the port's signals tell its power.
     *
     * A TailJudge sees a few mixtures of the signals. All signals ring with the
     * same poles as these, so the fit of the mixtures completes each of them.
     */
    class FarField : public Monitor
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        section.declare_box("the surface around all that radiates");
        section.declare("Theta",
                        "",
                        "Angles from the z axis, in degrees. Every degree from "
                        "0 to 180 if empty.");
        section.declare("Phi",
                        "0, 90",
                        "Angles from the x axis towards y, in degrees.");
      }

      static MonitorNeeds
      needs(const Section &section, const unsigned int dim)
      {
        if (dim != 3)
          section.fail("", "a far field needs three dimensions");
        MonitorNeeds needs;
        needs.frequencies         = MonitorNeeds::Frequencies::spectra;
        needs.radiating_box       = section.box(dim);
        needs.is_held_to_accuracy = true;
        return needs;
      }

      FarField(const Section &section, const MonitorContext &context)
        : name(section.name())
        , model(context.model)
        , communicator(context.communicator)
        , has_passes(context.goal.accuracy > 0)
        , thetas(read_thetas(section))
        , phis(read_angles(section, "Phi"))
        , spectra(context, 5)
        , surface(section, context, spectra.frequencies)
        , sampler(surface.points)
        , clock(1 / (samples_per_period * spectra.top))
        , sums(spectra.frequencies, clock.interval())
        , port_sums(spectra.frequencies, clock.interval())
        , mixtures(n_mixtures, samples_per_period)
        , limits(context, truncation_limit)
      {
        if (double(thetas.size()) * phis.size() * spectra.frequencies.size() >
            most_rows)
          section.fail("",
                       message("its angles and frequencies make more than ",
                               most_rows,
                               " rows"));
        if (context.goal.truncation > 0)
          surface_samples.emplace(n_signals() + 1);
      }

      std::vector<std::filesystem::path>
      result_files(const Run &run) const override
      {
        return pattern_files(name, run.excited != nullptr, run.folder);
      }

      std::optional<Site>
      site() const override
      {
        return Site{subject(), surface.huygens_box.box};
      }

      double
      bytes_needed() const override
      {
        // A point has its position and its cell, the values of the basis there,
        // its signals, and its currents at one frequency. A row of the pattern
        // is kept as numbers, and written as text.
        constexpr double per_point = 350, per_row = 150;
        const double     n_frequencies = spectra.frequencies.size();

        // Each process has all the sums. How long the run rings is not known
        // yet, so half of the samples count.
        return n_frequencies * n_signals() * sizeof(Complex) +
               per_point * surface.points.size() +
               per_row * n_frequencies * thetas.size() * phis.size() +
               (surface_samples ? surface_samples->most_bytes() / 2 : 0);
      }

      void
      start(const Run &run) override
      {
        current = &run;
        if (!run.resumed)
          {
            clock.reset();
            sums.reset(n_signals());
            mixtures.reset();
            if (surface_samples)
              surface_samples->reset();
            port_sums.reset(2);
            is_antenna = run.excited != nullptr;
          }
        for (const Waveform *pulse : pulses())
          spectra.check_band(*pulse, run, subject());
        for (const std::string &object : surface.huygens_box.cut_objects)
          run.warn(subject() + ": the box cuts the metal Object " + object +
                   ". What that radiates outside the box is missing.");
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
        if (!clock.tick(snapshot.time))
          return;
        double outgoing = 0;
        if (is_antenna)
          {
            const PortSignal &signal =
              snapshot.ports[current->excited - model.ports.data()];
            port_sums.set_time(snapshot.time);
            port_sums.add(0, signal.incident);
            port_sums.add(1, outgoing = signal.outgoing);
          }
        sums.set_time(snapshot.time);
        signals.assign(n_signals(), 0);
        sampler.sample(
          snapshot.field, [&](const std::size_t p, const FieldValue &value) {
            for (unsigned int c = 0; c < HuygensSurface::n_signals; ++c)
              {
                const Point &field = c < 2 ? value.electric : value.magnetic;
                const double signal =
                  field[(surface.normals[p] + 1 + c % 2) % 3];
                sums.add(HuygensSurface::n_signals * p + c, signal);
                signals[HuygensSurface::n_signals * p + c] = signal;
              }
          });
        mixtures.add(mix_signals());
        if (surface_samples && judge().fits_last_sample())
          {
            signals.push_back(communicator.rank == 0 ? outgoing : 0);
            surface_samples->add(signals);
          }
      }

      void
      finish(const Snapshot &snapshot) override
      {
        const TailJudge::Completion completion =
          judge().finish(wanted_sums(), limits, snapshot, *current, subject());
        if (completion.tail)
          add_tails(*completion.tail);

        FarFieldPattern &pattern = finished.far_fields.emplace_back(radiate());
        pattern.tail             = completion.estimate;
        write_pattern(pattern, current->folder, communicator);
        if (!has_passes)
          if (const auto text = check_power_balance(pattern, model))
            current->warn(*text);
        note_mirrors();
      }

      void
      serialize(Archive &archive) override
      {
        if (!archive.is_loading())
          sums.join(communicator);
        sums.serialize(archive);
        sums.split(communicator);
        clock.serialize(archive);
        mixtures.serialize(archive);
        archive(is_antenna);
        port_sums.serialize(archive);
        if (surface_samples)
          surface_samples->serialize(archive, communicator);
        finished.serialize(archive);
      }

      double
      truncation_error() override
      {
        return judge().complete(wanted_sums()).estimate.error;
      }

      std::optional<Assessment>
      assess(const MonitorResults &earlier) override
      {
        return assess_pattern(finished.far_fields.back(), earlier, model);
      }

      void
      add_results(MonitorResults &results) override
      {
        for (FarFieldPattern &pattern : finished.far_fields)
          results.far_fields.push_back(std::move(pattern));
      }

    private:
      using Complex = std::complex<double>;

      std::string
      subject() const
      {
        return "Far field " + name;
      }

      std::size_t
      n_signals() const
      {
        return HuygensSurface::n_signals * surface.points.size();
      }

      /// The sums of the last signals of all processes, with random signs.
      std::vector<double>
      mix_signals() const
      {
        std::vector<double> mixed(n_mixtures);
        for (std::size_t s = 0; s < signals.size(); ++s)
          for (std::uint64_t m = 0, signs = random_signs(s); m < n_mixtures;
               ++m)
            mixed[m] += (1 - 2 * int(signs >> m & 1)) * signals[s];
        communicator.sum(mixed.data(), n_mixtures);
        return mixed;
      }

      TailJudge
      judge() const
      {
        return {mixtures.range(),
                clock,
                samples_per_period,
                current->sources_end,
                surface_samples ? surface_samples->size() : 0};
      }

      /// The scale of an error is the norm that the transforms of the mixtures
      /// have on average: each has that of all the signals.
      TailJudge::Sums
      wanted_sums()
      {
        sums.join(communicator);
        std::vector<double> norms(spectra.frequencies.size());
        for (std::size_t f = 0; f < norms.size(); ++f)
          {
            for (std::size_t s = 0; s < n_signals(); ++s)
              norms[f] += std::norm(sums(s, f));
            norms[f] = std::sqrt(n_mixtures * norms[f]);
          }
        sums.split(communicator);
        return {spectra.frequencies, norms};
      }

      /// Completes the sums by the fitted @p tail of the mixtures.
      void
      add_tails(const FittedTail &tail)
      {
        for (std::size_t f = 0; f < spectra.frequencies.size(); ++f)
          {
            const ComplexArray all = surface_samples.value().combine(
              tail.weights(spectra.frequencies[f]));
            for (std::size_t s = 0; s < n_signals(); ++s)
              sums.add(s, f, all[s]);
            port_sums.add(1,
                          f,
                          {communicator.sum(all.back().real()),
                           communicator.sum(all.back().imag())});
          }
      }

      /// The pattern of the completed sums.
      FarFieldPattern
      radiate()
      {
        FarFieldPattern pattern{name, current->excited_name()};
        pattern.is_scattered = surface.huygens_box.plane_wave != nullptr;
        pattern.is_antenna   = is_antenna;
        pattern.thetas       = thetas;
        pattern.phis         = phis;

        const Radiation radiation{surface, communicator};
        sums.join(communicator);
        for (std::size_t f = 0; f < spectra.frequencies.size(); ++f)
          {
            const double     frequency = spectra.frequencies[f];
            Radiation::Drive drive{pulse_spectrum(frequency)};
            if (is_antenna)
              drive.port_waves =
                PortModel::of(*current->excited, model)
                  ->power_waves(frequency, {port_sums(0, f), port_sums(1, f)});
            if (!radiation.append(
                  frequency, {surface, sums, f, frequency}, drive, pattern))
              current->warn(
                message(subject(),
                        ": no power has left the box at the frequency ",
                        frequency,
                        ", so its rows are left out."));
          }
        sums.split(communicator);
        return pattern;
      }

      /// Metal in a side may be meant as a ground plane.
      void
      note_mirrors() const
      {
        const HuygensBox &box = surface.huygens_box;
        for (unsigned int d = 0; d < 3 && !box.plane_wave; ++d)
          if (box.mirrors[d] < 0)
            current->note(
              message(subject(),
                      ": the pec side along ",
                      "xyz"[d],
                      " counts as a plane of symmetry. If it is a "
                      "ground plane, directivity and gain are twice "
                      "what is written."));
      }

      /// The pulses that drive this run.
      std::vector<const Waveform *>
      pulses() const
      {
        std::vector<const Waveform *> all;
        if (const Port *port = current->excited; port && port->waveform)
          all.push_back(&*port->waveform);
        for (const auto &source : model.sources)
          if (source->waveform())
            all.push_back(source->waveform());
        return all;
      }

      /// The spectrum of the one pulse that drives the run, or else one.
      Complex
      pulse_spectrum(const double frequency) const
      {
        if (pulses().size() != 1 || model.sources.size() > 1)
          return 1;
        double delay = 0;
        if (const Source *source = surface.huygens_box.plane_wave)
          {
            // Phases count from the incident wave at the origin.
            const PlaneWave &wave = *source->plane_wave();
            delay = -dot(wave.direction, wave.origin) / wave.speed;
          }
        return spectrum(*pulses()[0], frequency) *
               std::polar(1.0, -2 * pi * frequency * delay);
      }

      const std::string         name;
      const Model              &model;
      const Communicator       &communicator;
      const bool                has_passes;
      const std::vector<double> thetas, phis;
      const Spectra             spectra;
      const HuygensSurface      surface;
      PointSampler              sampler;
      Clock                     clock;
      FourierSums sums;      ///< Of the samples that this process took.
      FourierSums port_sums; ///< Of the excited port's two signals.

      /// A run that is resumed from format 1 or 2 lacks these.
      bool is_antenna = false;

      std::vector<double>     signals; ///< Of the last sample.
      RecentSamples           mixtures;
      const TailJudge::Limits limits;
      const Run              *current = nullptr;

      /// If the goal lets a run end early: the signals of the surface, and last
      /// the outgoing one of the excited port.
      std::optional<SurfaceSamples> surface_samples;

      MonitorResults finished; ///< The pattern of each run that has ended.
    };

    const bool registered = MonitorRegistry::add<FarField>("Far field");
  } // namespace
} // namespace hpmaxwell
