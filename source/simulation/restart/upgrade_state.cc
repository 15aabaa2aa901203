#include "upgrade_state.h"

#include <hpmaxwell/adaptivity/demand.h>

#include "former_port_states.h"
#include "simulation/loops/journal.h"

namespace hpmaxwell
{
  namespace
  {
    using Reals     = std::vector<double>;
    using Complexes = std::vector<std::complex<double>>;
    using Texts     = std::vector<std::string>;

    /// The states of some small classes, which no format has changed.
    using StoredClock = double;
    using StoredTable = std::uint64_t;
    using StoredSums  = Complexes;
  } // namespace

  template <typename T>
  T
  FormerState::read()
  {
    T value{};
    in(value);
    return value;
  }

  template <typename... Values>
  void
  FormerState::write(Values... values)
  {
    out(values...);
  }

  template <typename... Types>
  void
  FormerState::copy()
  {
    (write(read<Types>()), ...);
  }

  /// Only a plugin knows its own state, so it is made to load that, and the
  /// bytes that it has taken are passed on.
  template <typename Plugin>
  void
  FormerState::copy_state_of(Plugin &plugin)
  {
    const std::size_t start = in.n_bytes_loaded();
    plugin.serialize(in);
    for (std::size_t i = start; i < in.n_bytes_loaded(); ++i)
      write(in.bytes()[i]);
  }

  FormerState::FormerState(const std::uint32_t format, std::string bytes)
    : format(format)
    , in(std::move(bytes))
  {
    if (format == 3)
      read_passes();
  }

  /// The results of the passes so far are stored as bare numbers, which no
  /// monitor can compare with. They are dropped, so the error is measured
  /// anew, from this pass on.
  void
  FormerState::read_passes()
  {
    in(passes.pass.index, passes.pass.quality, passes.pass.open_ports);
    for (auto n = read<std::uint32_t>(); n > 0; --n)
      {
        read<std::array<std::uint32_t, 2>>(); // The monitor and the run.
        read<std::string>();                  // The name.
        read<Reals>();                        // The result.
        read<std::array<double, 4>>();        // Its errors.
        read<std::string>();                  // Their cause.
        read<std::array<double, 3>>();        // Q, and the errors before.
      }
    in(goal, start_of_pass);
  }

  /// The order is that of Journal::serialize() and TimeLoop::serialize().
  std::string
  FormerState::upgrade(const PassSetup &setup)
  {
    // A change of the goal would change what follows.
    Journal::check_goal(setup, goal);

    const auto run = read<std::uint32_t>();
    passes.serialize(out);
    write(goal, run);
    upgrade_tally();
    if (run == Journal::before_any_run)
      return out.bytes();

    if (setup.input.solver.ends_by_itself)
      copy<double, bool>(); // The next check, and whether it has settled.
    upgrade_solver(setup);
    upgrade_adaptivity(setup);
    upgrade_energy();
    upgrade_monitors(setup, run);

    // With cut cells, their fingerprint follows.
    if (in.n_bytes_loaded() < in.bytes().size())
      copy<double>();
    return out.bytes();
  }

  void
  FormerState::upgrade_tally()
  {
    read<double>(); // The time, which the solver's state has too.
    write(start_of_pass);
    copy<double, double>();               // Simulated times.
    copy<std::uint64_t, std::uint64_t>(); // Steps and adaptations.
    copy<double, double>();               // Mean unknowns, and updates.
    copy<std::array<double, 4>>();        // Seconds.
    copy<double, double, Texts>();        // Memory, error and warnings.
    copy<double, double, std::array<std::uint32_t, 3>>(); // The largest mesh.
  }

  /// The SolverState.
  void
  FormerState::upgrade_solver(const PassSetup &setup)
  {
    copy<double, std::uint64_t>();               // The time and the steps.
    copy<std::string>();                         // An anisotropic mesh.
    copy<std::int32_t, std::array<double, 3>>(); // The integrator and its step.
    write(format == 3 && read<bool>());          // Whether order 6 may be used.

    std::vector<Complexes> ports;
    if (format == 3)
      in(ports);
    else
      for (const auto &six :
           read<std::vector<std::array<std::complex<double>, 6>>>())
        ports.emplace_back(six.begin(), six.end());
    for (std::size_t p = 0; p < ports.size(); ++p)
      if (ports[p].size() == 6 && !setup.input.model.ports.at(p).computed)
        ports[p] = with_twelve_oscillators(ports[p]);
    write(ports);

    copy<std::vector<std::uint8_t>>(); // The currents that do not separate.
  }

  /// The AdaptivityController, and its strategy.
  void
  FormerState::upgrade_adaptivity(const PassSetup &setup)
  {
    copy<std::array<double, 12>>();
    const std::unique_ptr<Strategy> strategy =
      setup.input.adaptivity.make_strategy();
    if (!strategy)
      return;
    if (format > 1 ||
        CaseIdentity(setup.input.given).values["Adaptivity/Strategy"] != "hp")
      return copy_state_of(*strategy);

    copy<std::array<std::int32_t, 2>, std::array<double, 7>>();
    copy<std::vector<Demand>>();
    // The hysteresis starts with no adaptation, and no cell with a history.
    write(std::uint32_t(0), Reals());
  }

  /// The meters of the energy and the losses, and their writers.
  void
  FormerState::upgrade_energy()
  {
    copy<std::array<double, 3>, StoredTable, StoredTable>();

    // Nothing tells what a run of format 1 or 2 has lost so far, so it goes on
    // with no material whose losses are measured.
    std::vector<std::uint32_t> materials;
    Reals                      powers, energies;
    double                     measured = 0, written = -1;
    if (format == 3)
      in(materials, powers, energies, measured, written);
    write(materials, powers, energies, measured, written);
    if (!materials.empty())
      copy<StoredTable>();
  }

  /// The order is that of PassSetup::monitors.
  void
  FormerState::upgrade_monitors(const PassSetup &setup, const std::uint32_t run)
  {
    const Case &input   = setup.input;
    auto        monitor = setup.monitors.begin();
    for (const std::string &kind : MonitorRegistry::names())
      for (std::size_t n = input.given.root().named_subsections(kind).size();
           n > 0;
           --n, ++monitor)
        if (kind == "Probe")
          upgrade_probe(setup, run);
        else if (kind == "Far field")
          upgrade_far_field(setup);
        else if (kind == "Resonances")
          {
            copy<Reals, StoredClock>();
            MonitorResults().serialize(out);
          }
        else
          copy_state_of(**monitor);

    copy<Reals, Texts, StoredClock>(); // The frames.
    if (!input.model.ports.empty())
      upgrade_port_results(setup);
    if (input.solver.ends_by_itself)
      {
        // The FieldMixtures, whose samples came with their number and time.
        copy<double, double, StoredClock, Reals>();
        read<std::uint64_t>();
        read<double>();
      }
  }

  void
  FormerState::upgrade_probe(const PassSetup &setup, const std::uint32_t run)
  {
    // The signals of the runs that have ended are in their files.
    Texts ports, folders;
    for (std::uint32_t r = 0; r < run; ++r)
      {
        ports.push_back(setup.excited[r]->name);
        folders.push_back(setup.folder_of_run(".", r));
      }
    copy<double>(); // The time of the last sample.
    write(std::uint64_t(0), ports, folders);
    copy<StoredClock, StoredTable>();

    // The ProbeRecord has not seen the field as a whole.
    if (setup.context.goal.truncation > 0)
      {
        copy<Reals, StoredClock>();
        write(0.0, 0.0);
      }
  }

  void
  FormerState::upgrade_far_field(const PassSetup &setup)
  {
    copy<StoredSums, StoredClock>();
    upgrade_recent_samples(8);
    if (format == 3)
      copy<bool, StoredSums>(); // Whether it is an antenna's, and its port.
    else
      write(false, StoredSums());
    if (setup.context.goal.truncation > 0)
      {
        skip_tail_fit();
        copy<std::vector<std::vector<float>>>();
      }
    MonitorResults().serialize(out);
  }

  void
  FormerState::upgrade_port_results(const PassSetup &setup)
  {
    const std::size_t n_ports = setup.input.model.ports.size();
    copy<bool>();                                // Whether it has files.
    copy<std::vector<std::vector<Complexes>>>(); // The columns so far.
    copy<StoredClock, StoredSums>();
    upgrade_recent_samples(n_ports);
    if (setup.context.goal.truncation > 0)
      skip_tail_fit();
    for (std::size_t p = 0; p < n_ports; ++p)
      copy<StoredTable>();
    write(false); // It has measured no errors of the columns.
  }

  /// Formats 1 and 2 hold only the magnitudes of the last period, and their
  /// peak. The magnitudes stand in for the first signal, so that a run which
  /// ends at once is still judged by the height of its last samples.
  void
  FormerState::upgrade_recent_samples(const std::size_t n_signals)
  {
    if (format == 3)
      return copy<Reals>();
    const auto magnitudes = read<Reals>();
    read<double>();
    Reals samples(magnitudes.size() * n_signals);
    for (std::size_t n = 0; n < magnitudes.size(); ++n)
      samples[n * n_signals] = magnitudes[n];
    write(samples);
  }

  /// A run that extrapolates has stored some of its recent samples a second
  /// time, with their number and their last time.
  void
  FormerState::skip_tail_fit()
  {
    read<Reals>();
    read<std::uint64_t>();
    read<double>();
  }
} // namespace hpmaxwell
