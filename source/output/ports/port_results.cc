#include "port_results.h"

#include <utility>

#include "mode_picture.h"
#include "operators/ports/port_model.h"
#include "output/ringing/recent_samples.h"
#include "output/ringing/tail_judge.h"
#include "scattering.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr unsigned int ticks_per_period = 16;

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
    signal_file(const Port &port, const Run &run)
    {
      return run.case_folder / ("port-" + port.name + ".csv");
    }
  } // namespace

  void
  PortResults::declare_parameters(const Section &root)
  {
    Spectra::declare_parameters(root);
  }

  PortResults::PortResults(const MonitorContext &context)
    : context(context)
    , ports(context.model.ports)
    , spectra(context, 101)
    , clock(1 / (ticks_per_period * highest_frequency(spectra, context.model)))
    , sums(spectra.frequencies, clock.interval())
    , outgoing(std::make_unique<RecentSamples>(ports.size(), ticks_per_period))
    , runs(std::make_unique<PortRuns>(context.model))
  {
    for (std::size_t p = 0; p < ports.size(); ++p)
      tables.push_back(
        {context.communicator, {"excited", "time", "incident", "outgoing"}});
    if (spectra.frequencies.empty())
      return;
    scattering =
      std::make_unique<Scattering>(context, *runs, spectra.frequencies);

    const bool has_passes = context.goal.accuracy > 0;
    if (!runs->excited.empty() &&
        !(has_passes && conserves_power(context.model)))
      stray_fields = std::make_unique<StrayFields>(context.model,
                                                   spectra.frequencies,
                                                   spectra.top,
                                                   !has_passes,
                                                   context.communicator);
  }

  PortResults::~PortResults() = default;

  const std::vector<const Port *> &
  PortResults::excited_ports() const
  {
    return runs->excited;
  }

  std::vector<std::filesystem::path>
  PortResults::result_files(const Run &run) const
  {
    std::vector<std::filesystem::path> files;
    for (const Port &port : ports)
      files.push_back(signal_file(port, run));
    for (const Port &port : ports)
      if (port.kind != Port::Kind::lumped)
        files.push_back(mode_picture_file(port, run.case_folder));
    if (scattering)
      for (std::filesystem::path &file : scattering->result_files(run))
        files.push_back(std::move(file));
    return files;
  }

  void
  PortResults::start(const Run &run)
  {
    const Model &model = context.model;
    if (std::exchange(current, &run) == nullptr)
      {
        for (std::size_t p = 0; p < ports.size(); ++p)
          tables[p].open(signal_file(ports[p], run), has_files);
        has_files = true;
        for (const Port &port : ports)
          {
            run.note("Port " + port.name + ": " +
                     PortModel::of(port, model)
                       ->describe(highest_frequency(spectra, model)));
            if (port.kind != Port::Kind::lumped)
              write_mode_picture(port,
                                 model,
                                 spectra.frequencies,
                                 run.case_folder,
                                 context.communicator);
          }
        if (scattering)
          scattering->write_modes(run.case_folder);
      }
    if (!run.resumed)
      {
        clock.reset();
        sums.reset(2 * ports.size());
        outgoing->reset();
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
    // A step ends every eight periods. That costs a hundredth more of them, and
    // makes their length independent of End time.
    const double span = 8 * ticks_per_period * clock.interval();
    return span * std::ceil(clock.next_time() / span * (1 - 1e-12));
  }

  void
  PortResults::record(const Snapshot &snapshot)
  {
    if (stray_fields)
      stray_fields->record(snapshot.time, snapshot.field);

    // A step may span several samples, and need not end on one.
    const double round_off = 1e-9 * clock.interval();
    while (clock.next_time() < snapshot.time + round_off)
      sample(clock.next_time(),
             clock.next_time() > snapshot.time - round_off ?
               snapshot.ports :
               snapshot.earlier_ports(clock.next_time()));
  }

  /// Takes the @p signals of the next tick.
  void
  PortResults::sample(const double time, const std::vector<PortSignal> &signals)
  {
    clock.tick(time);
    sums.set_time(time);
    std::vector<double> all_outgoing;
    for (std::size_t p = 0; p < ports.size(); ++p)
      {
        tables[p].write(current->excited_name(),
                        {time, signals[p].incident, signals[p].outgoing});
        sums.add(2 * p, signals[p].incident);
        sums.add(2 * p + 1, signals[p].outgoing);
        all_outgoing.push_back(signals[p].outgoing);
      }
    outgoing->add(all_outgoing);
    if (++n_samples % ticks_per_period == 0)
      for (TableFile &table : tables)
        table.flush();
  }

  /// The magnitude of the excited port's incident signal, by frequency. An
  /// error of that size in the outgoing ones is an error of one in S.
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
    if (!current->excited || !scattering)
      return 0;
    const TailJudge judge(outgoing->range(),
                          clock,
                          ticks_per_period,
                          current->sources_end);
    return judge.complete({spectra.frequencies, incident_spectrum()})
      .estimate.error;
  }

  void
  PortResults::finish(const Snapshot &snapshot)
  {
    for (TableFile &table : tables)
      table.flush();
    if (!current->excited || !scattering)
      return;

    const TailJudge             judge(outgoing->range(),
                          clock,
                          ticks_per_period,
                          current->sources_end);
    const TailJudge::Completion completion =
      judge.finish({spectra.frequencies, incident_spectrum()},
                   {context, truncation_limit},
                   snapshot,
                   *current,
                   "Port " + current->excited->name);

    Scattering::Measurement measured{{}, completion.estimate};
    measured.signals.resize(ports.size());
    for (std::size_t f = 0; f < spectra.frequencies.size(); ++f)
      {
        const ComplexArray tails =
          completion.tail ? completion.tail->transform(spectra.frequencies[f]) :
                            ComplexArray(ports.size());
        for (std::size_t p = 0; p < ports.size(); ++p)
          measured.signals[p].push_back(
            {sums(2 * p, f), sums(2 * p + 1, f) + tails[p]});
      }
    if (stray_fields)
      measured.stray = [&](const std::vector<double> &incident) {
        return stray_fields->peak(incident);
      };
    scattering->add_column(measured, *current);
  }

  std::optional<Assessment>
  PortResults::assess(const MonitorResults &earlier)
  {
    if (!current->excited || !scattering)
      return std::nullopt;
    return scattering->assess(earlier, *current);
  }

  void
  PortResults::add_results(MonitorResults &results)
  {
    if (scattering)
      results.s_parameters = scattering->parameters();
  }

  void
  PortResults::serialize(Archive &archive)
  {
    std::vector<ScatteringColumn> columns(ports.size());
    if (scattering)
      columns = scattering->columns();
    archive(has_files, columns);
    if (scattering && archive.is_loading())
      scattering->set_columns(std::move(columns));

    clock.serialize(archive);
    sums.serialize(archive);
    outgoing->serialize(archive);
    for (TableFile &table : tables)
      table.serialize(archive);

    // A stored run need not have measured its errors.
    bool has_errors = true;
    archive(has_errors);
    if (has_errors && stray_fields)
      stray_fields->serialize(archive);
    if (has_errors && scattering)
      scattering->serialize_errors(archive);
  }
} // namespace hpmaxwell
