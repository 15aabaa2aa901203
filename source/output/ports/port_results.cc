#include <hpmaxwell/output/files.h>
#include <hpmaxwell/output/port_results.h>

#include <utility>

#include "matrix_files.h"
#include "mode_files.h"
#include "operators/ports/port_model.h"
#include "output/ringing/tail_fit.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr unsigned int samples_per_period = 16;

    /// Of the error that the end of a run may leave without a warning.
    constexpr double truncation_limit = 5e-3;

    /// The highest frequency that the ports are expected to see.
    double
    highest_frequency(const Spectra &spectra, const Model &model)
    {
      double top = spectra.top;
      if (spectra.frequencies.empty())
        for (const Port &port : model.ports)
          top =
            std::max({top,
                      2 * PortModel::of(port, model)->cutoff,
                      port.kind != Port::Kind::rectangular && port.waveform ?
                        port.waveform->band.highest :
                        0});

      // Resistors alone tell of no frequency. This is ten waves to the domain.
      return top > 0 ? top :
                       10 * model.units.speed / norm(model.domain.box.size());
    }

    std::filesystem::path
    impedance_file(const Port &port, const Run &run)
    {
      return run.case_folder / ("impedance-" + port.name + ".csv");
    }
  } // namespace

  void
  PortResults::declare_parameters(const Section &root)
  {
    Spectra::declare_parameters(root);
  }

  PortResults::PortResults(const MonitorContext &context)
    : model(context.model)
    , ports(model.ports)
    , models(PortModel::of_all(model))
    , communicator(context.communicator)
    , looks_back(context.has_earlier_ports)
    , spectra(context, 101)
    , clock(1 / (samples_per_period * highest_frequency(spectra, model)))
    , sums(spectra.frequencies, clock.interval())
    , truncation(ports.size(), clock.interval(), samples_per_period)
    , columns(ports.size())
    , accuracy(context.goal.accuracy)
    , runs(std::make_unique<PortRuns>(context.root, model))
  {
    const Section section = context.root.subsection("Spectra");
    const bool    measures =
      !runs->excited.empty() && !spectra.frequencies.empty();
    for (const Port &port : ports)
      {
        const double cutoff = models[&port - ports.data()]->cutoff;
        if (measures && spectra.frequencies[0] <= cutoff)
          section.fail("Frequency range",
                       message("must lie above ",
                               cutoff,
                               ", the cutoff of ",
                               port.computed ?
                                 message("mode ", port.mode_number) :
                                 port.mode.name(),
                               " in Port ",
                               port.name));
        tables.push_back(
          {communicator, {"excited", "time", "incident", "outgoing"}});
      }
    if (measures)
      matrix_files =
        std::make_unique<MatrixFiles>(context, *runs, spectra.frequencies);
    if (measures && !(accuracy > 0 && conserves_power(model)))
      stray_fields = std::make_unique<StrayFields>(
        model, spectra.frequencies, spectra.top, accuracy == 0, communicator);
    if (context.goal.truncation > 0)
      tail = std::make_unique<TailFit>(ports.size(),
                                       clock.interval(),
                                       samples_per_period,
                                       context.goal.truncation);
  }

  PortResults::~PortResults() = default;

  void
  PortResults::describe_ports() const
  {
    for (std::size_t p = 0; p < ports.size(); ++p)
      current->note("Port " + ports[p].name + ": " +
                    models[p]->describe(highest_frequency(spectra, model)));
  }

  const std::vector<const Port *> &
  PortResults::excited_ports() const
  {
    return runs->excited;
  }

  /// The lines and lumped ports whose reflections a run tells.
  std::vector<std::size_t>
  PortResults::ports_with_impedance(const Run &run) const
  {
    if (!run.excited || spectra.frequencies.empty())
      return {};
    const std::size_t excited = run.excited - ports.data();
    if (!models[excited]->has_current)
      return {};
    std::vector<std::size_t> all = runs->images_of(excited);
    all.push_back(excited);
    return all;
  }

  std::vector<std::filesystem::path>
  PortResults::result_files(const Run &run) const
  {
    std::vector<std::filesystem::path> files;
    for (const Port &port : ports)
      files.push_back(run.case_folder / ("port-" + port.name + ".csv"));
    for (const Port &port : ports)
      for (std::filesystem::path &file :
           mode_files(port, spectra.frequencies, run.case_folder))
        files.push_back(std::move(file));
    for (const std::size_t p : ports_with_impedance(run))
      files.push_back(impedance_file(ports[p], run));
    if (run.excited && matrix_files)
      for (std::filesystem::path &file : matrix_files->paths(run.case_folder))
        files.push_back(std::move(file));
    return files;
  }

  void
  PortResults::start(const Run &run)
  {
    if (std::exchange(current, &run) == nullptr)
      {
        for (std::size_t p = 0; p < ports.size(); ++p)
          tables[p].open(result_files(run)[p], has_files);
        has_files = true;
        describe_ports();
        for (const Port &port : ports)
          write_mode(
            port, model, spectra.frequencies, run.case_folder, communicator);
      }
    if (!run.resumed)
      {
        clock.reset();
        sums.reset(2 * ports.size());
        truncation.reset();
        if (tail)
          tail->reset();
        if (stray_fields)
          stray_fields->reset();
      }
    if (run.excited && run.excited->waveform)
      spectra.check_band(*run.excited->waveform,
                         run,
                         "Port " + run.excited->name);
  }

  double
  PortResults::next_time() const
  {
    if (!looks_back)
      return clock.next_time();
    // A step ends every eight periods. That costs a hundredth more of them, and
    // makes their length independent of End time.
    const double span = 8 * samples_per_period * clock.interval();
    return span * std::ceil(clock.next_time() / span * (1 - 1e-12));
  }

  void
  PortResults::record(const Snapshot &snapshot)
  {
    if (stray_fields)
      stray_fields->record(snapshot.time, snapshot.field);
    if (!looks_back)
      return sample(snapshot.time, snapshot.ports);
    const double round_off = 1e-9 * clock.interval();
    while (clock.next_time() < snapshot.time + round_off)
      sample(clock.next_time(),
             clock.next_time() > snapshot.time - round_off ?
               snapshot.ports :
               snapshot.earlier_ports(clock.next_time()));
  }

  /// It does nothing unless a sample is due.
  void
  PortResults::sample(const double time, const std::vector<PortSignal> &signals)
  {
    if (!clock.tick(time))
      return;
    sums.set_time(time);
    std::vector<double> all_outgoing;
    for (std::size_t p = 0; p < ports.size(); ++p)
      {
        const auto [incident, outgoing] = signals[p];
        tables[p].write(current->excited ? current->excited->name : "",
                        {time, incident, outgoing});
        sums.add(2 * p, incident);
        sums.add(2 * p + 1, outgoing);
        all_outgoing.push_back(outgoing);
      }
    truncation.add(all_outgoing);
    if (tail)
      tail->add(*current, time, all_outgoing);
    if (++n_samples % samples_per_period == 0)
      for (TableFile &table : tables)
        table.flush();
  }

  std::vector<double>
  PortResults::incident_spectrum() const
  {
    std::vector<double> incident;
    for (std::size_t f = 0; f < spectra.frequencies.size(); ++f)
      incident.push_back(
        std::abs(sums(2 * (current->excited - ports.data()), f)));
    return incident;
  }

  double
  PortResults::truncation_error()
  {
    return current->excited && !spectra.frequencies.empty() ?
             tail->fit(spectra.frequencies, incident_spectrum()) :
             0;
  }

  /// Adds the tails of the outgoing signals, or warns if they are missing.
  void
  PortResults::complete_sums()
  {
    const std::vector<double> &frequencies = spectra.frequencies;
    const std::string          subject     = "Port " + current->excited->name;
    if (!tail)
      return truncation.check(
        frequencies, incident_spectrum(), truncation_limit, *current, subject);
    truncated = tail->finish(frequencies,
                             incident_spectrum(),
                             truncation,
                             truncation_limit,
                             *current,
                             subject);
    for (std::size_t f = 0; f < frequencies.size(); ++f)
      {
        const auto tails = tail->tails(frequencies[f]);
        for (std::size_t p = 0; p < ports.size(); ++p)
          sums.add(2 * p + 1, f, tails[p]);
      }
  }

  std::optional<Assessment>
  PortResults::assess(const std::vector<double> &earlier)
  {
    if (!current->excited || columns[current->excited - ports.data()].empty())
      return {};
    const PortErrors judge = errors();
    Assessment       result{"the S-parameters", judge.values()};
    result.derived    = judge.derived_results();
    result.truncation = truncated;
    judge.add_to(result);
    if (TailFit::holds_values(earlier, result.values.size()))
      judge.compare(earlier, accuracy, result);
    tail->assess_resonance(result, earlier);
    result.quality = tail->highest_quality;
    return result;
  }

  PortResults::Column
  PortResults::measure(const std::size_t excited) const
  {
    Column column(ports.size());
    for (std::size_t i = 0; i < ports.size(); ++i)
      for (std::size_t f = 0; f < spectra.frequencies.size(); ++f)
        {
          const auto waves = [&](const std::size_t p) {
            return models[p]->power_waves(spectra.frequencies[f],
                                          {sums(2 * p, f), sums(2 * p + 1, f)});
          };
          column[i].push_back(waves(i)[1] / waves(excited)[0]);
          if (!std::isfinite(std::abs(column[i].back())))
            return {};
        }
    return column;
  }

  /// Of the present run, once its column is measured.
  PortErrors
  PortResults::errors() const
  {
    const std::size_t   p = current->excited - ports.data();
    std::vector<double> incident;
    for (std::size_t f = 0; stray_fields && f < spectra.frequencies.size(); ++f)
      incident.push_back(std::abs(models[p]->power_waves(
        spectra.frequencies[f], {sums(2 * p, f), sums(2 * p + 1, f)})[0]));
    return {model,
            spectra.frequencies,
            columns[p],
            p,
            stray_fields ? stray_fields->peak(incident) : StrayFields::Peak()};
  }

  void
  PortResults::finish(const Snapshot & /*snapshot*/)
  {
    for (TableFile &table : tables)
      table.flush();
    const Port *const port = current->excited;
    if (!port || spectra.frequencies.empty())
      return;

    complete_sums();
    const std::size_t excited       = port - ports.data();
    columns[excited]                = measure(excited);
    const std::vector<Column> known = runs->complete(columns);
    if (columns[excited].empty())
      current->warn("Port " + port->name +
                    ": nothing was launched, so no S-parameter is known.");
    else
      {
        errors().report_balance(*current, accuracy > 0);
        for (const std::size_t p : ports_with_impedance(*current))
          write_impedance(p, known[p]);
        for (const std::size_t p : runs->images_of(excited))
          current->note(
            "Port " + ports[p].name +
            ": its S-parameters follow from those of Port " + port->name +
            " by symmetry. Excite = true gives it a run of its own.");
      }
    matrix_files->write(known, *current, communicator);
  }

  void
  PortResults::write_impedance(const std::size_t p, const Column &column) const
  {
    TableFile table(communicator, {"frequency", "resistance", "reactance"});
    table.open(impedance_file(ports[p], *current), false);
    for (std::size_t f = 0; f < spectra.frequencies.size(); ++f)
      {
        const std::complex<double> impedance =
          models[p]->reference(spectra.frequencies[f]) * (1.0 + column[p][f]) /
          (1.0 - column[p][f]);
        table.write(
          {spectra.frequencies[f], impedance.real(), impedance.imag()});
      }
    table.flush();
  }

  void
  PortResults::serialize(Archive &archive)
  {
    archive(has_files, columns);
    clock.serialize(archive);
    sums.serialize(archive);
    truncation.serialize(archive);
    if (tail)
      tail->serialize(archive);
    for (TableFile &table : tables)
      table.serialize(archive);
    if (stray_fields && archive.version() >= 4)
      stray_fields->serialize(archive);
  }
} // namespace hpmaxwell
