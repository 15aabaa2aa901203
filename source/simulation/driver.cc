#include "driver.h"

#include <hpmaxwell/discretization/cut_cells.h>
#include <hpmaxwell/output/frames.h>
#include <hpmaxwell/output/port_results.h>

#include <iomanip>
#include <utility>

#include "model/sample_points.h"
#include "simulation/accuracy/field_mixtures.h"
#include "simulation/checks/checks.h"
#include "simulation/checks/setup_report.h"
#include "simulation/cleaning/short_step.h"
#include "simulation/restart/checkpoint.h"

namespace hpmaxwell
{
  namespace
  {
    Goal
    goal_of(const Case &input, const Pass &pass)
    {
      Goal goal  = input.solver.goal;
      goal.grade = input.plan.grade;
      goal.pass  = goal.accuracy > 0 ? pass.index + 1 : 0;
      return goal;
    }
  } // namespace

  void
  Driver::run(const Simulation::Start      start,
              const std::function<bool()> &interrupted)
  {
    solve(prepare(start), interrupted);
  }

  void
  Driver::solve(bool resumed, const std::function<bool()> &interrupted)
  {
    const FileList::Recording recording        = folder.record();
    bool                      is_asked_to_stop = false;
    while (run_index < excited.size())
      {
        start_run(std::exchange(resumed, false));
        while (!is_over())
          {
            adapt_if_due();
            take_step();
            record();
            check_if_settled();
            is_asked_to_stop =
              is_asked_to_stop || (interrupted && interrupted());
            const bool stop =
              interrupted &&
              (input.communicator.size == 1 || is_energy_due()) &&
              input.communicator.any(is_asked_to_stop);
            if (stop || is_checkpoint_due())
              save(stop);
          }
        finish_run();
        if (++run_index < excited.size())
          set_up(false);
      }
    if (context.goal.accuracy > 0 && !is_repetition)
      measure_radiation_sides(interrupted);
    finish_pass();
  }

  Driver::Driver(const Parameters   &parameters,
                 const Communicator &communicator,
                 std::ostream       &log,
                 const Grid::Layout &layout,
                 Passes              so_far)
    : passes(std::move(so_far))
    , input(parameters, communicator, layout, passes.pass)
    , reporter(log, communicator)
    , folder(input.root, input.parameters, input.communicator)
    , context{input.root,
              input.model,
              input.staircase,
              input.communicator,
              goal_of(input, passes.pass),
              // A run of release 0.1.0 goes on with the steps that it had.
              /*has_earlier_ports=*/layout.version > 1}
    , checkpoint_interval(Checkpoint::interval(input.root))
    , monitors(MonitorRegistry::create_all(input.root, context))
  {
    monitors.push_back(std::make_unique<Frames>(context));
    if (!input.model.ports.empty())
      {
        auto results = std::make_unique<PortResults>(context);
        excited      = results->excited_ports();
        monitors.push_back(std::move(results));
      }
    if (input.solver.ends_by_itself)
      monitors.push_back(std::make_unique<FieldMixtures>(context));
    if (excited.empty())
      excited = {nullptr};
  }

  void
  Driver::check()
  {
    run_index = 0;
    set_up(true);
    if (context.goal.accuracy > 0)
      reporter.say(message("This is the first of the meshes for the accuracy ",
                           context.goal.accuracy,
                           '.'));
    for (const Warnings &some :
         {check_set_up(), check_timing(excitation_run->state, sites())})
      for (const std::string &text : some)
        reporter.warn(text);
    const FileList::Recording recording = folder.record();
    for (const std::filesystem::path &file :
         write_mesh(excitation_run->state.field->space(),
                    folder.path / "mesh",
                    [&](const auto &files) {
                      folder.check_is_free([&] { return files; });
                      folder.open();
                    }))
      reporter.say("For ParaView: " + file.string());
  }

  /// Bad input shows before anything in the folder is touched. Tells whether a
  /// run is under way.
  bool
  Driver::prepare(const Simulation::Start start)
  {
    if (std::exchange(has_run, true))
      throw std::logic_error("a Simulation runs once");
    const FileList::Recording recording = folder.record();
    if (context.goal.accuracy > 0)
      reporter.hold();
    if (start == Simulation::Start::anew)
      folder.check_has_no_checkpoint();
    const bool resumed = start == Simulation::Start::resume && load();
    folder.check_is_free([&] { return result_files(resumed); });
    if (!resumed)
      set_up(false);

    folder.open();
    if (start != Simulation::Start::resume)
      folder.clear();
    folder.store_parameters();
    if (context.goal.accuracy > 0 && start != Simulation::Start::resume)
      save_start_of_pass();
    return resumed;
  }

  std::filesystem::path
  Driver::folder_of_run(const std::size_t index) const
  {
    return index == 0 ? folder.path :
                        folder.path / ("excited-" + excited[index]->name);
  }

  /// What the runs from the present one on will write.
  std::vector<std::filesystem::path>
  Driver::result_files(const bool resumed) const
  {
    std::vector<std::filesystem::path> files = {folder.path / "parameters.prm",
                                                folder.path / "summary.json",
                                                folder.path / Checkpoint::name};
    if (context.goal.accuracy > 0)
      files.push_back(folder.path / OutputFolder::unfinished);
    for (std::size_t i = run_index; i < excited.size(); ++i)
      {
        const Run run{folder.path,
                      folder_of_run(i),
                      excited[i],
                      resumed && i == run_index,
                      {},
                      {}};
        files.push_back(run.folder / "history.csv");
        files.push_back(run.folder / "adaptations.csv");
        if (std::filesystem::path file =
              LossWriter::file(input.model, run.folder);
            !file.empty())
          files.push_back(std::move(file));
        for (const auto &monitor : monitors)
          for (std::filesystem::path &file : monitor->result_files(run))
            files.push_back(std::move(file));
      }
    return files;
  }

  void
  Driver::set_up(const bool in_full)
  {
    if (excited.size() > 1)
      reporter.say("Exciting port " + excited[run_index]->name);
    excitation_run.reset();
    excitation_run = std::make_unique<ExcitationRun>(input, excited[run_index]);
    excitation_run->controller.initialize();
    excitation_run->state.prepare();
    report_setup(excitation_run->state, reporter, in_full);
    // A formula that fails should do so before the run, not after it.
    if (!input.model.exact_field.is_zero())
      for (unsigned int i = 1; i <= 1000; ++i)
        input.model.exact_field(sample_point(input.model.domain.box, i),
                                input.solver.end_time);
    saved_at = next_check = 0;
    has_settled           = false;
  }

  std::vector<Monitor::Site>
  Driver::sites() const
  {
    std::vector<Monitor::Site> all;
    for (const auto &monitor : monitors)
      if (std::optional<Monitor::Site> site = monitor->site())
        all.push_back(std::move(*site));
    return all;
  }

  Warnings
  Driver::check_set_up() const
  {
    const SolverState &state = excitation_run->state;
    Warnings           all;
    for (const Warnings &some :
         {check_sources(state, sites()),
          context.goal.accuracy > 0 ? Warnings() : check_resolution(state),
          run_index == 0 ? check_objects(input) : Warnings(),
          run_index == 0 ? check_short_step(state) : Warnings(),
          run_index == 0 ? check_ports(input) : Warnings(),
          run_index == 0 ? check_materials(state) : Warnings(),
          run_index == 0 ? check_reach(state) : Warnings()})
      all.insert(all.end(), some.begin(), some.end());
    return all;
  }

  void
  Driver::start_run(const bool resumed)
  {
    const auto warn = [this](const std::string &text) {
      // Of several passes, only the last one's count.
      if (context.goal.accuracy == 0)
        reporter.warn(text);
      if (std::count(summary.warnings.begin(), summary.warnings.end(), text) ==
          0)
        summary.warnings.push_back(text);
    };
    current = {folder.path,
               folder_of_run(run_index),
               excited[run_index],
               resumed,
               [this](const std::string &text) { reporter.say(text); },
               warn,
               excitation_run->state.excitation.envelope.end};
    folder.begin_run(current.folder);
    if (context.goal.accuracy > 0)
      folder.mark_unfinished(describe_unfinished());
    excitation_run->history_writer.open(current.folder, resumed);
    excitation_run->loss_writer.open(current.folder, resumed);
    for (const auto &monitor : monitors)
      monitor->start(current);
    for (unsigned int s = 0; s < input.model.sources.size(); ++s)
      if (excitation_run->state.excitation.is_direct(s))
        reporter.say("A current is no short sum of shapes times signals. It is "
                     "evaluated in every step, which is slow.");

    reporter.begin(progress());
    // These enter the summary at the end, since a resumed run may have another.
    for (const std::string &text : check_timing(excitation_run->state, sites()))
      if (passes.pass.index == 0)
        reporter.warn(text);
    if (!resumed)
      {
        for (const std::string &text : check_set_up())
          warn(text);
        record();
        timed(summary.seconds.adaptation, [&] { plan_steps(); });
      }
  }

  void
  Driver::plan_steps()
  {
    // Losses are integrated from step to step.
    SolverState &state = excitation_run->state;
    state.settings.allows_order_6 =
      input.solver.allows_order_6 &&
      LossWriter::file(input.model, {}).empty() &&
      std::none_of(monitors.begin(),
                   monitors.end(),
                   std::mem_fn(&Monitor::samples_every_step));
    excitation_run->controller.set_cadence(next_event());
    state.prepare();
    if (state.stepper->integrator() != state.settings.integrator)
      reporter.say(
        message("Steps of order 6 are cheaper on this mesh. Each is up to ",
                std::setprecision(4),
                state.stepper->step(),
                " long, and counts as four."));
  }

  bool
  Driver::is_over() const
  {
    const SolverState &state = excitation_run->state;
    return has_settled || state.time >= input.solver.end_time ||
           (input.solver.energy_decay > 0 &&
            excitation_run->history_writer.time() >
              state.excitation.envelope.end &&
            excitation_run->history_writer.norm_square <
              input.solver.energy_decay * excitation_run->controller.peak);
  }

  /// Measuring the energy costs a small part of one plain step, and a global
  /// sum. Other things for which all processes must meet wait for it.
  bool
  Driver::is_energy_due() const
  {
    const SolverState &state = excitation_run->state;
    return state.has_passed_multiple_of(
      std::max(1U, 8U >> (state.stepper->n_clusters() - 1)));
  }

  /// The asking takes fits, and so comes at times that grow by a fifth.
  void
  Driver::check_if_settled()
  {
    const double time    = excitation_run->state.time,
                 ringing = time - current.sources_end;
    if (!input.solver.ends_by_itself || ringing <= 0 || time < next_check)
      return;
    next_check = time + std::max(ringing / 5, 1 / top_frequency(context));
    timed(summary.seconds.output, [&] {
      has_settled =
        std::all_of(monitors.begin(), monitors.end(), [&](const auto &monitor) {
          return !input.communicator.any(monitor->truncation_error() >
                                         context.goal.truncation);
        });
    });
  }

  /// The part of the run that is done, or NaN if its end is not known.
  double
  Driver::progress() const
  {
    return input.solver.ends_by_itself ?
             NAN :
             excitation_run->state.time / input.solver.end_time;
  }

  double
  Driver::next_event() const
  {
    double time = input.solver.end_time;
    for (const auto &monitor : monitors)
      time = std::min(time, monitor->next_time());
    if (time <= excitation_run->state.time)
      throw RunError(
        message("a monitor waits for the time ", time, ", which has passed"));
    return input.solver.end_time - time < 1e-12 * time ? input.solver.end_time :
                                                         time;
  }

  void
  Driver::adapt_if_due()
  {
    SolverState &state = excitation_run->state;
    timed(summary.seconds.adaptation, [&] {
      state.prepare();
      if (!excitation_run->controller.is_due(state.time +
                                             state.step_towards(next_event())))
        return;
      excitation_run->history_writer.record(excitation_run->controller);
      if (const Adaptation done = excitation_run->controller.adapt(
            excitation_run->history_writer.norm_square);
          done.changed)
        {
          summary.adaptations += done.before > 0;
          excitation_run->history_writer.record(done);
        }
      state.prepare();
    });
  }

  void
  Driver::take_step()
  {
    SolverState &state  = excitation_run->state;
    const double before = state.time, updates = state.n_updates;
    timed(summary.seconds.stepping, [&] {
      if (state.advance_towards(next_event()))
        current.warn(
          message("a current has a feature that was missed until time ",
                  before,
                  "; from then on it is evaluated in every step"));
    });

    const Space::Statistics &mesh = excitation_run->history_writer.mesh;
    Space::Statistics       &most = summary.largest;
    most                          = {std::max(most.cells, mesh.cells),
                                     std::max(most.dofs, mesh.dofs),
                                     std::max(most.level, mesh.level),
                                     std::max(most.degree, mesh.degree),
                                     std::max(most.level_difference, mesh.level_difference)};
    time_simulated += state.time - before;
    summary.dofs_mean +=
      (mesh.dofs - summary.dofs_mean) * (state.time - before) / time_simulated;
    summary.updates += state.n_updates - updates;
    summary.steps += state.steps_counted();
  }

  void
  Driver::show(void (Monitor::*function)(const Snapshot &))
  {
    SolverState &state = excitation_run->state;
    state.prepare();
    const std::vector<PortSignal> ports =
      state.maxwell->port_signals(*state.field, state.time);
    const auto indicators = [&] {
      return state.estimate().indicators(
        std::max(excitation_run->controller.peak, state.field->norm_square()));
    };
    const auto earlier_ports = [&](const double time) {
      return state.stepper->port_signals(time);
    };
    const Snapshot snapshot{
      state.time, *state.field, ports, indicators, earlier_ports};
    for (const auto &monitor : monitors)
      ((*monitor).*function)(snapshot);
  }

  void
  Driver::record()
  {
    const SolverState &state          = excitation_run->state;
    HistoryWriter     &history_writer = excitation_run->history_writer;
    timed(summary.seconds.output, [&] {
      if (is_energy_due())
        history_writer.record(excitation_run->controller);
      excitation_run->loss_writer.record(history_writer.time() == state.time);
      if (state.has_passed_multiple_of(64))
        history_writer.flush();
      try
        {
          show(&Monitor::record);
        }
      catch (const RunError &)
        {
          // A monitor may be the first to meet a field that is not finite.
          history_writer.record(excitation_run->controller);
          throw;
        }
    });
    reporter.progress(progress(),
                      state.time,
                      history_writer.energy(),
                      history_writer.mesh);
  }

  void
  Driver::finish_run()
  {
    SolverState &state = excitation_run->state;
    if (std::isfinite(checkpoint_interval) && saved_at < state.time)
      save(false);
    const double norm_square = state.field->norm_square();
    excitation_run->controller.note_norm(norm_square);
    const std::size_t n_warnings = summary.warnings.size();
    for (const std::string &text : check_timing(state, sites()))
      current.warn(text);
    timed(summary.seconds.adaptation,
          [&] { excitation_run->controller.estimate_error(); });
    timed(summary.seconds.output, [&] {
      excitation_run->history_writer.record(excitation_run->controller);
      excitation_run->history_writer.flush();
      show(&Monitor::finish);
      if (context.goal.accuracy > 0)
        assess_results();
      if (const std::string text = excitation_run->loss_writer.finish();
          !text.empty())
        reporter.say(text);
    });

    // One warning of an early end is enough.
    if (summary.warnings.size() == n_warnings && !has_settled &&
        excitation_run->controller.peak > 0)
      for (const std::string &text :
           check_energy_left(state,
                             norm_square / excitation_run->controller.peak))
        current.warn(text);

    if (summary.warnings.size() == n_warnings && input.solver.ends_by_itself &&
        state.time >= input.solver.end_time)
      current.warn(
        message("the results have not settled by the time ",
                state.time,
                ", and the run ends there. Give a later Solver/End time, or "
                "narrow the Frequency range of the pulses."));

    summary.end_time = std::max(summary.end_time, state.time);
    summary.error_estimate =
      std::max(summary.error_estimate, excitation_run->controller.error());
    if (!input.model.exact_field.is_zero())
      if (const auto [error, exact] =
            compare(*state.field, input.model.exact_field, state.time);
          exact > 0 || excitation_run->controller.peak > 0)
        summary.error =
          std::sqrt(error / std::max(exact, excitation_run->controller.peak));
    for (const std::string &text : excitation_run->controller.shortfalls())
      current.warn(text);
    if (const CutCells *cut = input.staircase.cut_cells();
        cut && input.communicator.any(cut->has_misled))
      current.warn("a plugin has used locate() at a point of a cut cell where "
                   "Field::read() gives the field on the "
                   "other side of the surface. Let it call value_at(), or set "
                   "Mesh/Surfaces = staircase.");
  }
} // namespace hpmaxwell
