#include <hpmaxwell/output/table_file.h>
#include <hpmaxwell/output/truncation.h>

#include <numeric>

#include "huygens_surface.h"
#include "operators/ports/port_model.h"
#include "output/probes/point_sampler.h"
#include "power_balance.h"
#include "surface_tails.h"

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

    /// Transforms the field on a box as the run goes, and in the end writes
    /// what it radiates into far-field-NAME.csv. If a port drives it, that is
    /// an antenna, whose powers go into antenna-NAME.csv.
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
        , truncation(n_mixtures, clock.interval(), samples_per_period)
      {
        if (double(thetas.size()) * phis.size() * spectra.frequencies.size() >
            most_rows)
          section.fail("",
                       message("its angles and frequencies make more than ",
                               most_rows,
                               " rows"));
        if (context.goal.truncation > 0)
          tails.emplace(n_signals() + 1,
                        n_mixtures,
                        clock.interval(),
                        samples_per_period,
                        context.goal.truncation);
      }

      std::vector<std::filesystem::path>
      result_files(const Run &run) const override
      {
        std::vector<std::filesystem::path> files = {
          run.folder / ("far-field-" + name + ".csv")};
        if (run.excited)
          files.push_back(run.folder / ("antenna-" + name + ".csv"));
        return files;
      }

      std::optional<Site>
      site() const override
      {
        return Site{subject(), surface.huygens_box.box};
      }

      void
      start(const Run &run) override
      {
        current = &run;
        if (!run.resumed)
          {
            clock.reset();
            sums.reset(n_signals());
            if (tails)
              tails->reset();
            truncation.reset();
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
        std::vector<double> mixtures(n_mixtures);
        for (std::size_t s = 0; s < signals.size(); ++s)
          for (std::uint64_t m = 0, signs = random_signs(s); m < n_mixtures;
               ++m)
            mixtures[m] += (1 - 2 * int(signs >> m & 1)) * signals[s];
        communicator.sum(mixtures.data(), n_mixtures);
        truncation.add(mixtures);
        signals.push_back(communicator.rank == 0 ? outgoing : 0);
        if (tails)
          tails->add(*current, snapshot.time, signals, mixtures);
      }

      void
      finish(const Snapshot & /*snapshot*/) override
      {
        std::vector<std::string> columns = {"frequency",
                                            "theta",
                                            "phi",
                                            "E_theta_re",
                                            "E_theta_im",
                                            "E_phi_re",
                                            "E_phi_im",
                                            surface.huygens_box.plane_wave ?
                                              "rcs" :
                                              "directivity"};
        TableFile                powers(
          communicator,
          {"frequency", "accepted_power", "radiated_power", "efficiency"});
        if (is_antenna)
          {
            columns.emplace_back("realized_gain");
            powers.open(result_files(*current)[1], false);
          }
        TableFile table(communicator, columns);
        table.open(result_files(*current)[0], false);
        complete_sums();
        sums.join(communicator);
        patterns.clear();
        balance.samples.clear();
        log_powers.clear();
        for (std::size_t f = 0; f < spectra.frequencies.size(); ++f)
          write_pattern(f, table, powers);
        sums.split(communicator);
        table.flush();
        if (is_antenna)
          {
            powers.flush();
            if (const auto text = balance.check(subject()); text && !has_passes)
              current->warn(*text);
          }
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
        truncation.serialize(archive);
        if (archive.version() >= 3)
          {
            archive(is_antenna);
            port_sums.serialize(archive);
          }
        if (tails)
          tails->serialize(archive, communicator);
      }

      double
      truncation_error() override
      {
        return tails.value().fit.fit(spectra.frequencies, norms_of_mixtures());
      }

      std::optional<Assessment>
      assess(const std::vector<double> &earlier) override
      {
        Assessment result{subject(), patterns};
        result.truncation = truncated;
        result.quality    = tails.value().fit.highest_quality;
        result.derived    = derive();
        const bool compares =
          TailFit::holds_values(earlier, patterns.size()) && !patterns.empty();
        result.change = compares ? 0 : HUGE_VAL;
        tails.value().fit.assess_resonance(result, earlier);
        if (!compares)
          return result;

        const std::size_t n = 4 * thetas.size() * phis.size();
        for (std::size_t first = 0; first < patterns.size(); first += n)
          {
            double change = 0, largest = 0;
            for (std::size_t i = first; i < first + n; i += 4)
              {
                double squares[2] = {};
                for (std::size_t c = i; c < i + 4; ++c)
                  {
                    squares[0] += std::pow(patterns[c] - earlier[c], 2);
                    squares[1] += std::pow(patterns[c], 2);
                  }
                change  = std::max(change, squares[0]);
                largest = std::max({largest, squares[1], change});
              }
            if (largest > 0)
              result.change =
                std::max(result.change, std::sqrt(change / largest));
          }
        return result;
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

      /// By frequency, what the norm of their sums is on average.
      std::vector<double>
      norms_of_mixtures()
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
        return norms;
      }

      /// Adds the tails of the signals, or warns if they are missing.
      void
      complete_sums()
      {
        const std::vector<double> &frequencies = spectra.frequencies;
        if (!tails)
          return truncation.check(frequencies,
                                  norms_of_mixtures(),
                                  truncation_limit,
                                  *current,
                                  subject());
        truncated = tails->fit.finish(frequencies,
                                      norms_of_mixtures(),
                                      truncation,
                                      truncation_limit,
                                      *current,
                                      subject());
        for (std::size_t f = 0; f < frequencies.size(); ++f)
          {
            const std::vector<Complex> all = tails->tails(frequencies[f]);
            for (std::size_t s = 0; s < n_signals(); ++s)
              sums.add(s, f, all[s]);
            port_sums.add(1,
                          f,
                          {communicator.sum(all.back().real()),
                           communicator.sum(all.back().imag())});
          }
      }

      /// The passes hold E, and with it the realized gain. The directivity also
      /// rests on the directions that were not asked for, and the efficiency on
      /// 1 - |S11|^2, which magnifies the error of a reflection near one.
      std::vector<DerivedResult>
      derive() const
      {
        if (surface.huygens_box.plane_wave)
          return {};
        std::vector<DerivedResult> all = {
          {"the directivity of " + subject(),
           log_powers,
           "The radiated power has not settled. Ask for a smaller Accuracy."}};
        if (!balance.samples.empty())
          all.push_back(balance.efficiency(subject()));
        return all;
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
      drive(const double frequency) const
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

      /// E_theta and E_phi in all directions, of which theta runs fastest.
      std::vector<Complex>
      pattern(const HuygensSurface::Currents &currents) const
      {
        const std::size_t    n = thetas.size() * phis.size();
        std::vector<Complex> fields(2 * n);
        communicator.in_parallel(
          n, 8, [&](const std::size_t begin, const std::size_t end) {
            for (std::size_t i = begin; i < end; ++i)
              if (i % communicator.size == communicator.rank)
                {
                  const double theta = thetas[i % thetas.size()] * pi / 180,
                               phi   = phis[i / thetas.size()] * pi / 180;
                  const Point outwards(std::sin(theta) * std::cos(phi),
                                       std::sin(theta) * std::sin(phi),
                                       std::cos(theta));
                  const Point east(-std::sin(phi), std::cos(phi), 0),
                    south = cross(east, outwards);
                  const HuygensSurface::Phasor field =
                    currents.radiate(outwards);
                  for (unsigned int d = 0; d < 3; ++d)
                    {
                      fields[2 * i] += south[d] * field[d];
                      fields[2 * i + 1] += east[d] * field[d];
                    }
                }
          });
        communicator.sum(reinterpret_cast<double *>(fields.data()), 4 * n);
        return fields;
      }

      /// Takes the integral of the pattern's square, and returns the part of
      /// the incident power that it is.
      double
      write_powers(const std::size_t f, const double integral, TableFile &table)
      {
        const double      frequency = spectra.frequencies[f];
        const HuygensBox &box       = surface.huygens_box;

        const auto [a, b] =
          PortModel::of(*current->excited, model)
            ->power_waves(frequency, {port_sums(0, f), port_sums(1, f)});

        // Each mirror doubles what radiates, and so the ports.
        const double incident =
                       std::norm(a) *
                       (8 >>
                        std::count(box.mirrors.begin(), box.mirrors.end(), 0)),
                     radiated =
                       integral /
                       model.scene.materials()[box.medium].impedance() /
                       incident,
                     accepted = 1 - std::norm(b / a);
        balance.samples.push_back({frequency, accepted, radiated});
        table.write({frequency, accepted, radiated, radiated / accepted});
        return radiated;
      }

      void
      write_pattern(const std::size_t f, TableFile &table, TableFile &powers)
      {
        const double                   frequency = spectra.frequencies[f];
        const HuygensSurface::Currents currents(surface, sums, f, frequency);
        const Complex                  unit = drive(frequency);
        const double reference              = surface.huygens_box.plane_wave ?
                                                std::norm(unit) :
                                                currents.radiated(communicator);
        if (reference <= 0)
          return current->warn(
            message(subject(),
                    ": no power has left the box at the frequency ",
                    frequency,
                    ", so its rows are left out."));

        log_powers.push_back(std::log(reference) / 2);
        const double radiated =
          is_antenna ? write_powers(f, reference, powers) : 0;
        const std::vector<Complex> fields = pattern(currents);
        for (std::size_t i = 0; 2 * i < fields.size(); ++i)
          {
            const Complex       a = fields[2 * i], b = fields[2 * i + 1];
            std::vector<double> row = {frequency,
                                       thetas[i % thetas.size()],
                                       phis[i / thetas.size()],
                                       (a / unit).real(),
                                       (a / unit).imag(),
                                       (b / unit).real(),
                                       (b / unit).imag(),
                                       4 * pi * (std::norm(a) + std::norm(b)) /
                                         reference};
            if (tails)
              patterns.insert(patterns.end(), &row[3], &row[7]);
            if (is_antenna)
              row.push_back(radiated * row.back());
            table.write(row);
          }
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

      PowerBalance balance{model}; ///< Of an antenna.

      /// By frequency, half the logarithm of the radiated power.
      std::vector<double> log_powers;

      /// A run that is resumed from format 1 or 2 lacks these.
      bool is_antenna = false;

      Truncation          truncation;
      std::vector<double> signals; ///< Of the last sample.
      const Run          *current = nullptr;

      /// If the goal lets a run end early: those of the surface, and last that
      /// of the excited port.
      std::optional<SurfaceTails> tails;
      double                      truncated = 0; ///< The error that is left.
      std::vector<double>         patterns;      ///< The four columns of E.
    };

    const bool registered = MonitorRegistry::add<FarField>("Far field");
  } // namespace
} // namespace hpmaxwell
