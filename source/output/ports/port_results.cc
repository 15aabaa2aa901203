#include <hpmaxwell/model/version.h>
#include <hpmaxwell/output/files.h>
#include <hpmaxwell/output/port_results.h>

#include <utility>

#include "mode_files.h"
#include "operators/ports/port_model.h"
#include "output/ringing/tail_fit.h"
#include "port_errors.h"
#include "touchstone.h"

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

    /// The impedances of the ports by frequency, or nothing if all are hollow.
    PortImpedances
    impedances(const std::vector<std::shared_ptr<const PortModel>> &models,
               const std::vector<double>                           &frequencies)
    {
      if (std::none_of(models.begin(),
                       models.end(),
                       std::mem_fn(&PortModel::has_current)))
        return {};
      PortImpedances all(frequencies.size());
      for (std::size_t f = 0; f < all.size(); ++f)
        for (const auto &model : models)
          all[f].push_back(model->reference(frequencies[f]));
      return all;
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
  {
    const Section section = context.root.subsection("Spectra");
    const bool    measures =
      std::any_of(ports.begin(), ports.end(), [](const Port &port) {
        return port.excite;
      });
    for (const Port &port : ports)
      {
        const double cutoff = models[&port - ports.data()]->cutoff;
        if (measures && !spectra.frequencies.empty() &&
            spectra.frequencies[0] <= cutoff)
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

  /// It is empty if the run has none.
  std::filesystem::path
  PortResults::impedance_file(const Run &run) const
  {
    if (!run.excited || spectra.frequencies.empty() ||
        !models[run.excited - ports.data()]->has_current)
      return {};
    return run.case_folder / ("impedance-" + run.excited->name + ".csv");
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
    if (!impedance_file(run).empty())
      files.push_back(impedance_file(run));
    if (run.excited && !spectra.frequencies.empty())
      files.push_back(run.case_folder /
                      message("s-parameters.s", ports.size(), 'p'));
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
    const Column &column = columns[current->excited - ports.data()];
    Assessment    result{"the S-parameters"};
    for (const auto &entry : column)
      for (const std::complex<double> &value : entry)
        result.values.insert(result.values.end(), {value.real(), value.imag()});
    if (TailFit::holds_values(earlier, result.values.size()))
      {
        result.change = 0;
        for (std::size_t i = 0; i < result.values.size(); i += 2)
          result.change =
            std::max(result.change,
                     std::hypot(result.values[i] - earlier[i],
                                result.values[i + 1] - earlier[i + 1]));
      }
    tail->assess_resonance(result, earlier);
    result.truncation = truncated;
    result.quality    = tail->highest_quality;
    add_port_errors(model, spectra.frequencies, column, result);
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

  void
  PortResults::report_balance(const Column &column) const
  {
    const std::vector<double> power = outgoing_power(column);
    const auto [least, most] = std::minmax_element(power.begin(), power.end());
    const std::string port   = "Port " + current->excited->name;
    current->note(
      message(port,
              ": power balance: ",
              *least,
              " to ",
              *most,
              " of the incident power leaves in the ports' modes."));
    if (*most > 1.01)
      current->warn(message(port,
                            ": more power leaves than enters, ",
                            *most,
                            " times as much at ",
                            spectra.frequencies[most - power.begin()],
                            '.'));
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
    Column &column = columns[port - ports.data()];
    column         = measure(port - ports.data());
    if (column.empty())
      current->warn("Port " + port->name +
                    ": nothing was launched, so no S-parameter is known.");
    else
      {
        report_balance(column);
        write_impedance(column);
      }
    write_matrix();
  }

  void
  PortResults::write_impedance(const Column &column) const
  {
    if (impedance_file(*current).empty())
      return;
    const std::size_t p = current->excited - ports.data();
    TableFile table(communicator, {"frequency", "resistance", "reactance"});
    table.open(impedance_file(*current), false);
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
  PortResults::write_matrix() const
  {
    const std::size_t    n          = ports.size();
    const PortImpedances references = impedances(models, spectra.frequencies);
    const std::optional<double> shared   = shared_impedance(references);
    std::vector<std::string>    comments = {
         std::string("hpmaxwell ") + version() +
           ": power waves, exp(+j omega t). Each port is",
      references.empty() ?
           "referred to the wave impedance of its mode, not to 50 ohms." :
         shared ? "referred to the impedance of the option line." :
                  "referred to its own impedance, which follows each frequency as "
                  "in files "
                  "exported from HFSS."};
    const bool is_last = std::none_of(current->excited + 1,
                                      ports.data() + n,
                                      std::mem_fn(&Port::excite));
    if (is_last && !references.empty() && !shared)
      current->note(
        "The ports share no impedance, so the Touchstone file lists each one's "
        "in comments, which most circuit simulators ignore. Spectra/Reference "
        "impedance gives lines and lumped ports a common one.");
    for (std::size_t p = 0; p < n; ++p)
      comments.push_back(message("Port[", p + 1, "] = ", ports[p].name));

    ScatteringMatrix s(n, Column(n));
    std::string      unexcited;
    for (std::size_t j = 0; j < n; ++j)
      {
        for (std::size_t i = 0; i < n; ++i)
          if (!columns[j].empty())
            s[i][j] = columns[j][i];
          else if (!columns[i].empty())
            s[i][j] = columns[i][j];
          else
            s[i][j].resize(spectra.frequencies.size());
        if (columns[j].empty())
          unexcited += message(
            unexcited.empty() ? "" : ", ", j + 1, " (", ports[j].name, ')');
      }

    if (!unexcited.empty())
      {
        comments.push_back(
          "Not excited: port " + unexcited +
          ". S-parameters between such ports, their reflections "
          "included, are unknown and written as 0. The rest of "
          "their columns follows from reciprocity.");
        if (is_last)
          current->note(comments.back());
      }
    communicator.on_root([&] {
      write_atomically(
        result_files(*current).back(),
        touchstone_text(comments, spectra.frequencies, s, references));
    });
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
  }
} // namespace hpmaxwell
