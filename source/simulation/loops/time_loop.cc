#include "time_loop.h"

#include "model/sample_points.h"
#include "simulation/checks/checks.h"
#include "simulation/checks/setup_report.h"
#include "simulation/cleaning/short_step.h"
#include "simulation/restart/checkpoint.h"
#include "simulation/restart/element_fingerprint.h"

namespace hpmaxwell
{
  namespace
  {
    void
    append(Warnings &all, const Warnings &more)
    {
      all.insert(all.end(), more.begin(), more.end());
    }

    /// The doubts about a run that is set up. Those that do not depend on the
    /// excited port are raised for the first run alone.
    Warnings
    check_set_up(const PassSetup   &setup,
                 const SolverState &state,
                 const bool         is_first_run)
    {
      Warnings all = check_sources(state, setup.sites());
      // Passes measure the mesh's error, which beats any estimate beforehand.
      if (!setup.has_passes())
        append(all, check_resolution(state));
      if (is_first_run)
        {
          append(all, check_objects(setup.input));
          append(all, check_short_step(state));
          append(all, check_ports(setup.input));
          append(all, check_materials(state));
          append(all, check_reach(state));
        }
      return all;
    }
  } // namespace

  void
  TimeLoop::run(const Interruption &interrupted)
  {
    start();
    while (!is_over())
      {
        adapt_if_due();
        take_step();
        record();
        check_if_settled();

        const bool stop = must_stop(interrupted);
        if (stop || is_checkpoint_due())
          save_checkpoint();
        if (stop)
          journal.stop(setup, message("at time ", state.time));
      }
    finish();
  }

  TimeLoop::TimeLoop(const PassSetup    &setup,
                     Journal            &journal,
                     const std::uint32_t run_index)
    : setup(setup)
    , input(setup.input)
    , journal(journal)
    , seconds(journal.tally.summary.seconds)
    , run_index(run_index)
    , state(input, setup.excited.at(run_index))
    , controller(state)
    , energy(state)
    , losses(state)
    , current(journal.describe_run(setup, run_index))
    , history_writer(input.model, input.communicator)
    , loss_writer(input.model.scene, input.communicator)
  {
  }

  std::vector<std::filesystem::path>
  TimeLoop::result_files(const PassSetup &setup, const Run &planned)
  {
    std::vector<std::filesystem::path> files = {
      planned.folder / HistoryWriter::history_name,
      planned.folder / HistoryWriter::adaptations_name};
    if (!absorbing_materials(setup.input.model.scene).empty())
      files.push_back(planned.folder / LossWriter::name);
    for (const auto &monitor : setup.monitors)
      for (std::filesystem::path &file : monitor->result_files(planned))
        files.push_back(std::move(file));
    return files;
  }

  void
  TimeLoop::set_up(const bool in_full)
  {
    controller.initialize();
    state.prepare();
    report_setup(state, journal.reporter, in_full);
    // A formula that fails should do so before the run, not after it.
    if (!input.model.exact_field.is_zero())
      for (unsigned int i = 1; i <= 1000; ++i)
        input.model.exact_field(sample_point(input.model.domain.box, i),
                                input.solver.end_time);
  }

  void
  TimeLoop::resume(Archive &archive, const Checkpoint &checkpoint)
  {
    serialize(archive);
    current.resumed = true;
    saved_at        = state.time;
    if (state.time > input.solver.end_time)
      input.solver.place.fail("End time",
                              message("lies before the checkpoint's time ",
                                      state.time));

    // An anisotropic mesh is part of the state. Any other follows from the
    // stored cells.
    if (!state.mesh->kind.anisotropic)
      input.initial_mesh.reproduce(*state.mesh, checkpoint.batches);
    state.field =
      redistribute(*state.mesh, checkpoint.batches, input.solver.precision);
    check_fingerprint_of_elements(state.field->space(),
                                  archive,
                                  journal.folder.path / Checkpoint::name);

    // The first round shares the cells out by an estimate of their local steps.
    // The second knows the stepper's clusters.
    for (const bool always : {true, false})
      {
        state.balance(always);
        state.prepare();
      }
    journal.reporter.say(message("Resuming at time ", state.time));
    report_setup(state, journal.reporter, false);
  }

  std::vector<std::string>
  TimeLoop::check() const
  {
    Warnings all = check_set_up(setup, state, run_index == 0);
    append(all, check_timing(state, setup.sites()));
    return all;
  }

  void
  TimeLoop::release()
  {
    state.release();
  }

  const Field *
  TimeLoop::field() const
  {
    return state.field ? &*state.field : nullptr;
  }

  /// Opens the files and, unless the run is resumed, records time zero.
  void
  TimeLoop::start()
  {
    mesh                = state.field->space().statistics();
    current.sources_end = state.excitation.envelope.end;
    history_writer.open(current.folder, current.resumed);
    if (losses.is_needed())
      loss_writer.open(current.folder, current.resumed);
    for (const auto &monitor : setup.monitors)
      monitor->start(current);
    for (unsigned int s = 0; s < input.model.sources.size(); ++s)
      if (state.excitation.is_direct(s))
        current.note("A current is no short sum of shapes times signals. It is "
                     "evaluated in every step, which is slow.");

    // Doubts about the end time are shown at once. They enter the summary only
    // in finish(), since a resumed run may be given another end.
    journal.reporter.begin(progress());
    for (const std::string &text : check_timing(state, setup.sites()))
      if (input.pass_index == 0)
        journal.reporter.warn(text);
    if (current.resumed)
      return;

    for (const std::string &text : check_set_up(setup, state, run_index == 0))
      current.warn(text);
    record();
    timed(seconds.adaptation, [&] { plan_steps(); });
  }

  void
  TimeLoop::plan_steps()
  {
    // Losses are integrated from step to step, and so need short steps.
    if (!losses.is_needed() &&
        std::none_of(setup.monitors.begin(),
                     setup.monitors.end(),
                     std::mem_fn(&Monitor::samples_every_step)))
      state.planner.allow_long_steps();
    controller.set_cadence(next_event());
    state.prepare();
    const std::string text = state.planner.describe_replacement(*state.stepper);
    if (!text.empty())
      current.note(text);
  }

  bool
  TimeLoop::is_over() const
  {
    const bool has_decayed =
      input.solver.energy_decay > 0 && energy.time() > current.sources_end &&
      energy.norm_square() < input.solver.energy_decay * controller.peak;
    return has_settled || has_decayed || state.time >= input.solver.end_time;
  }

  /// The next time on which a step must end.
  double
  TimeLoop::next_event() const
  {
    double time = input.solver.end_time;
    for (const auto &monitor : setup.monitors)
      time = std::min(time, monitor->next_time());
    if (time <= state.time)
      throw RunError(
        message("a monitor waits for the time ", time, ", which has passed"));
    // An event that only round-off parts from the end would leave a last step
    // of no length.
    return input.solver.end_time - time < 1e-12 * time ? input.solver.end_time :
                                                         time;
  }

  /// The part of the run that is done, or NaN if its end is not known.
  double
  TimeLoop::progress() const
  {
    return input.solver.ends_by_itself ? NAN :
                                         state.time / input.solver.end_time;
  }

  void
  TimeLoop::adapt_if_due()
  {
    timed(seconds.adaptation, [&] {
      state.prepare();
      if (!controller.is_due(state.time + state.step_towards(next_event())))
        return;
      record_energy();
      const Adaptation done = controller.adapt(energy.norm_square());
      if (done.changed)
        mesh = state.field->space().statistics();
      // Preparing the mesh for a field that is still zero does not count.
      if (done.changed && done.before > 0)
        {
          ++journal.tally.summary.adaptations;
          history_writer.write_adaptation(state.time, done, mesh);
        }
      state.prepare();
    });
  }

  void
  TimeLoop::take_step()
  {
    const double before = state.time, updates = state.n_updates;
    bool         has_missed_feature = false;
    timed(seconds.stepping,
          [&] { has_missed_feature = state.advance_towards(next_event()); });
    if (has_missed_feature)
      current.warn(
        message("a current has a feature that was missed until time ",
                before,
                "; from then on it is evaluated in every step"));

    journal.tally.add_mesh(mesh, state.time - before);
    journal.tally.summary.updates += state.n_updates - updates;
    journal.tally.summary.steps += state.steps_counted();
  }

  /// Measuring the energy costs a small part of one plain step, and a global
  /// sum. So it is done about every eighth step of the finest cells. Other
  /// things for which all processes must meet wait for it.
  bool
  TimeLoop::is_energy_due() const
  {
    return state.has_passed_multiple_of(
      std::max(1U, 8U >> (state.stepper->n_clusters() - 1)));
  }

  /// Measures the energy and adds a row to the history, once for each time.
  void
  TimeLoop::record_energy()
  {
    if (energy.time() == state.time)
      return;
    energy.measure(controller.peak);
    controller.note_norm(energy.norm_square());
    history_writer.write_energy(state.time,
                                energy.norm_square(),
                                mesh,
                                state.n_steps,
                                controller.error());
  }

  /// Hands the present solution to a @p function of each monitor.
  void
  TimeLoop::show(void (Monitor::*function)(const Snapshot &),
                 const double energy_left)
  {
    state.prepare();
    const std::vector<PortSignal> ports =
      state.maxwell->port_signals(state.unknowns(), state.time);
    const auto indicators = [&] {
      return state.estimate().indicators(
        std::max(controller.peak, state.field->norm_square()));
    };
    const auto earlier_ports = [&](const double time) {
      return state.stepper->port_signals(time);
    };
    const Snapshot snapshot{
      state.time, *state.field, ports, indicators, earlier_ports, energy_left};
    for (const auto &monitor : setup.monitors)
      ((*monitor).*function)(snapshot);
  }

  void
  TimeLoop::record()
  {
    timed(seconds.output, [&] {
      if (is_energy_due())
        record_energy();
      if (losses.is_needed())
        {
          losses.measure();
          if (energy.time() == state.time)
            loss_writer.write(state.time, losses);
        }
      if (state.has_passed_multiple_of(64))
        history_writer.flush();
      try
        {
          show(&Monitor::record);
        }
      catch (const RunError &)
        {
          // A monitor may be the first to meet a field that is not finite. The
          // energy's guard gives the better message, with the place.
          record_energy();
          throw;
        }
    });
    journal.reporter.progress(progress(), state.time, energy.energy(), mesh);
  }

  /// Asks the monitors whether the run may end. They answer by fitting their
  /// signals, which is costly, so they are asked each time that the free
  /// ringing has grown by a fifth, and once in a period at most.
  void
  TimeLoop::check_if_settled()
  {
    const double ringing = state.time - current.sources_end;
    if (!input.solver.ends_by_itself || ringing <= 0 || state.time < next_check)
      return;
    next_check = state.time + std::max(ringing / 5, 1 / input.model.bands.top);

    const auto is_settled = [&](const std::unique_ptr<Monitor> &monitor) {
      return !input.communicator.any(monitor->truncation_error() >
                                     setup.context.goal.truncation);
    };
    timed(seconds.output, [&] {
      has_settled =
        std::all_of(setup.monitors.begin(), setup.monitors.end(), is_settled);
    });
  }

  /// A signal may reach one process only, and all must stop after the same
  /// step. Several processes compare notes when they meet for the energy.
  bool
  TimeLoop::must_stop(const Interruption &interrupted) const
  {
    if (!interrupted)
      return false;
    const bool is_asked = interrupted();
    return (input.communicator.size == 1 || is_energy_due()) &&
           input.communicator.any(is_asked);
  }

  /// Whether the time has reached another multiple of the interval.
  bool
  TimeLoop::is_checkpoint_due() const
  {
    const auto ticks = [&](const double time) {
      return std::floor(time / setup.checkpoint_interval + 1e-9);
    };
    return ticks(state.time) > ticks(saved_at);
  }

  void
  TimeLoop::save_checkpoint()
  {
    timed(seconds.output, [&] {
      // A field that has blown up must not replace a good checkpoint.
      energy.guard(state.field->norm_square());
      saved_at = state.time;
      Archive archive;
      serialize(archive);
      journal.save_checkpoint(setup, run_index, archive, &*state.field);
    });
  }

  void
  TimeLoop::serialize(Archive &archive)
  {
    if (input.solver.ends_by_itself)
      archive(next_check, has_settled);
    state.serialize(archive);
    controller.serialize(archive);
    energy.serialize(archive);
    history_writer.serialize(archive);
    losses.serialize(archive);
    loss_writer.serialize(archive, losses.is_needed());
    for (const auto &monitor : setup.monitors)
      monitor->serialize(archive);
  }

  /// Completes the files, and tells the summary how good the run was.
  void
  TimeLoop::finish()
  {
    // The last checkpoint lets the user go on to a later End time.
    if (std::isfinite(setup.checkpoint_interval) && saved_at < state.time)
      save_checkpoint();
    const double norm_square = state.field->norm_square();
    controller.note_norm(norm_square);

    const Warnings   &warnings = journal.tally.summary.warnings;
    const std::size_t n_before = warnings.size();
    for (const std::string &text : check_timing(state, setup.sites()))
      current.warn(text);
    if (const auto text = energy.slow_growth(controller.peak))
      current.warn(*text);
    timed(seconds.adaptation, [&] { controller.estimate_error(); });

    // Energy that is left needs no mention if the monitors have accounted for
    // it, or if the End time has just proved too early.
    const bool   is_explained = has_settled || warnings.size() > n_before;
    const double energy_left =
      is_explained || controller.peak == 0 ? 0 : norm_square / controller.peak;
    timed(seconds.output, [&] {
      record_energy();
      history_writer.flush();
      show(&Monitor::finish, energy_left);
      if (losses.is_needed())
        {
          loss_writer.write(state.time, losses);
          loss_writer.flush();
          current.note(loss_writer.describe(losses));
        }
    });

    // One warning of an early end is enough, and the monitors' are more exact.
    if (warnings.size() == n_before && input.solver.ends_by_itself &&
        state.time >= input.solver.end_time)
      current.warn(
        message("the results have not settled by the time ",
                state.time,
                ", and the run ends there. Give a later Solver/End time, or "
                "narrow the Frequency range of the pulses."));
    tally_errors();
  }

  /// Enters the error of the field, as estimated and as known, in the summary.
  void
  TimeLoop::tally_errors()
  {
    Summary &summary = journal.tally.summary;
    summary.end_time = std::max(summary.end_time, state.time);
    summary.error_estimate =
      std::max(summary.error_estimate, controller.error());
    if (!input.model.exact_field.is_zero())
      {
        // A pulse may have left the domain, so its peak sets the scale too.
        const auto [error, exact] =
          compare(*state.field, input.model.exact_field, state.time);
        if (const double scale = std::max(exact, controller.peak); scale > 0)
          summary.error = std::sqrt(error / scale);
      }

    for (const std::string &text : controller.shortfalls())
      current.warn(text);
  }
} // namespace hpmaxwell
