#include "scattering.h"

#include "matrix_files.h"
#include "operators/ports/computed_port.h"
#include "port_tables.h"

namespace hpmaxwell
{
  namespace
  {
    ModeTable
    tabulate_mode(const PortModel           &guide,
                  const std::vector<double> &frequencies,
                  const Units               &units)
    {
      const auto *computed = dynamic_cast<const ComputedPort *>(&guide);
      ModeTable   mode;
      mode.is_lossy = computed && computed->section.is_lossy();
      for (const double frequency : frequencies)
        if (frequency > guide.cutoff)
          {
            // A wave goes as exp(-j k n z), and so decays at -k Im n.
            const auto [index, impedance] = guide.wave(frequency).value();
            mode.frequencies.push_back(frequency);
            mode.effective_index.push_back(index);
            mode.impedance.push_back(impedance);
            mode.attenuation.push_back(-2 * pi * frequency / units.speed *
                                       index.imag());
          }
      return mode;
    }

    /// S_ij = b_i / a_j, where j is @p excited. It is empty if some a_j is
    /// zero.
    ScatteringColumn
    divide_waves(const Model                   &model,
                 const std::vector<double>     &frequencies,
                 const Scattering::Measurement &measured,
                 const std::size_t              excited)
    {
      const auto       guides = PortModel::of_all(model);
      ScatteringColumn column(guides.size());
      for (std::size_t f = 0; f < frequencies.size(); ++f)
        {
          const auto waves = [&](const std::size_t p) {
            return guides[p]->power_waves(frequencies[f],
                                          measured.signals[p][f]);
          };
          const std::complex<double> incident = waves(excited)[0];
          for (std::size_t i = 0; i < guides.size(); ++i)
            {
              column[i].push_back(waves(i)[1] / incident);
              if (!std::isfinite(std::abs(column[i].back())))
                return {};
            }
        }
      return column;
    }
  } // namespace

  Scattering::Scattering(const MonitorContext      &context,
                         const PortRuns            &runs,
                         const std::vector<double> &frequencies)
    : model(context.model)
    , communicator(context.communicator)
    , goal(context.goal)
    , runs(runs)
    , s{frequencies}
  {
    const auto guides = PortModel::of_all(model);
    for (std::size_t p = 0; p < guides.size(); ++p)
      {
        const Port      &port  = model.ports[p];
        const PortModel &guide = *guides[p];
        s.ports.push_back(
          {port.name, port.excite, guide.has_current, runs.is_resistor[p]});
        if (port.kind != Port::Kind::lumped)
          s.ports[p].mode = tabulate_mode(guide, frequencies, model.units);
        if (runs.excited.empty())
          continue;

        if (frequencies[0] <= guide.cutoff)
          model.spectra.place.fail(
            "Frequency range",
            message("must lie above ",
                    guide.cutoff,
                    ", the cutoff of ",
                    port.computed ? message("mode ", port.mode_number) :
                                    port.mode.name(),
                    " in Port ",
                    port.name));
        for (const double frequency : frequencies)
          s.ports[p].reference_impedance.push_back(guide.reference(frequency));
      }
  }

  /// The lines and lumped ports whose reflections the run of a port tells.
  std::vector<std::size_t>
  Scattering::ports_with_impedance(const std::size_t excited) const
  {
    if (!s.ports[excited].has_current)
      return {};
    std::vector<std::size_t> all = runs.images_of(excited);
    all.push_back(excited);
    return all;
  }

  std::vector<std::filesystem::path>
  Scattering::result_files(const Run &run) const
  {
    std::vector<std::filesystem::path> files;
    for (const PortResult &port : s.ports)
      if (port.mode)
        files.push_back(mode_table_file(port, run.case_folder));
    if (!run.excited)
      return files;
    for (const std::size_t p :
         ports_with_impedance(run.excited - model.ports.data()))
      files.push_back(impedance_file(s.ports[p], run.case_folder));
    for (std::filesystem::path &file :
         MatrixFiles(s, model.units, goal).paths(run.case_folder))
      files.push_back(std::move(file));
    return files;
  }

  void
  Scattering::write_modes(const std::filesystem::path &folder) const
  {
    for (const PortResult &port : s.ports)
      if (port.mode)
        write_mode_table(port, folder, communicator);
  }

  std::vector<ScatteringColumn>
  Scattering::columns() const
  {
    std::vector<ScatteringColumn> all;
    all.reserve(s.ports.size());
    for (const PortResult &port : s.ports)
      all.push_back(port.column);
    return all;
  }

  void
  Scattering::set_columns(std::vector<ScatteringColumn> columns)
  {
    columns = runs.complete(std::move(columns));
    for (std::size_t p = 0; p < s.ports.size(); ++p)
      s.set_column(p, std::move(columns[p]));
  }

  void
  Scattering::add_column(const Measurement &measured, const Run &run)
  {
    const std::size_t             excited = run.excited - model.ports.data();
    std::vector<ScatteringColumn> all     = columns();
    all[excited] = divide_waves(model, s.frequencies, measured, excited);
    set_columns(std::move(all));

    PortResult &own = s.ports[excited];
    if (own.column.empty())
      run.warn("Port " + own.name +
               ": nothing was launched, so no S-parameter is known.");
    else
      {
        last_stray = {};
        if (measured.stray)
          {
            const auto          guide = PortModel::of(*run.excited, model);
            std::vector<double> incident;
            for (std::size_t f = 0; f < s.frequencies.size(); ++f)
              incident.push_back(
                std::abs(guide->power_waves(s.frequencies[f],
                                            measured.signals[excited][f])[0]));
            last_stray = measured.stray(incident);
          }
        const PortErrors errors{model, s, excited, last_stray};
        own.tail        = measured.tail;
        own.stray_error = errors.stray_power().error;
        errors.report_balance(run, goal.accuracy > 0);

        for (const std::size_t p : ports_with_impedance(excited))
          write_input_impedance(s.ports[p],
                                s.frequencies,
                                run.case_folder,
                                communicator);
        for (const std::size_t p : runs.images_of(excited))
          {
            s.ports[p].tail        = own.tail;
            s.ports[p].stray_error = own.stray_error;
            run.note("Port " + s.ports[p].name +
                     ": its S-parameters follow from those of Port " +
                     own.name +
                     " by symmetry. Excite = true gives it a run of its own.");
          }
      }

    // The matrix is written after each run, but explained only after the last.
    for (const std::string &note :
         MatrixFiles(s, model.units, goal).write(run.case_folder, communicator))
      if (run.excited == runs.excited.back())
        run.note(note);
  }

  std::optional<Assessment>
  Scattering::assess(const MonitorResults &earlier, const Run &run) const
  {
    const std::size_t excited = run.excited - model.ports.data();
    if (s.ports[excited].column.empty())
      return std::nullopt;
    return PortErrors{model, s, excited, last_stray}.assess(earlier,
                                                            goal.accuracy);
  }

  void
  Scattering::serialize_errors(Archive &archive)
  {
    for (PortResult &port : s.ports)
      archive(port.stray_error, port.tail);
  }
} // namespace hpmaxwell
