#include "journal.h"

#include <iomanip>
#include <set>

#include "simulation/restart/checkpoint.h"

namespace hpmaxwell
{
  namespace
  {
    /// The text of unfinished.txt, for one who finds the folder of a simulation
    /// that has stopped in the run with the number @p run.
    std::string
    describe_unfinished(const PassSetup    &setup,
                        const Passes       &passes,
                        const std::uint32_t run)
    {
      const std::uint32_t pass = passes.pass.index + 1;
      std::string         text =
        message("This run has not finished. It is in pass ",
                pass,
                " towards Solver/Accuracy = ",
                setup.context.goal.accuracy,
                setup.excited.size() > 1 ?
                  ", with Port " + setup.excited[run]->name + " excited" :
                  "",
                ".\nSignals, histories and frames are of pass ",
                pass,
                ", and end where it has got to.\n");
      if (pass > 1)
        {
          text += message("S-parameters, impedances, far fields and resonances "
                          "are of pass ",
                          pass - 1);
          if (run > 0)
            text +=
              message(", but of pass ", pass, " for the ports excited earlier");
          text += pass > 2 && run == 0 ? message(std::setprecision(2),
                                                 ".\nTheir error is about ",
                                                 passes.error(),
                                                 ".\n") :
                                         ".\nTheir error is not known.\n";
        }
      return text + "If it has stopped, go on with --resume.\n";
    }

    Journal::StoredGoal
    stored_goal_of(const PassSetup &setup)
    {
      return {setup.context.goal.accuracy,
              double(setup.input.solver.ends_by_itself)};
    }

    std::string
    cause_of_round_off(const SolverSettings &solver)
    {
      return solver.precision == Precision::in_single ?
               "Set Solver/Precision = double." :
               "The pulse holds too little at an end of the spectra, or a "
               "probe sees only round-off. Narrow the Frequency range, or move "
               "the probe.";
    }

    /// Round-off and the cleaning of the geometry are nearly the same in two
    /// passes, so their change does not show them, and no monitor knows of
    /// them. They are added to a @p result, and named if they are its largest.
    void
    add_shared_errors(const Case &input, Assessment &result)
    {
      const double round_off =
        input.solver.round_off(input.solver.precision, result.quality);
      if (std::max(round_off, input.cleaned.error) >
          std::max(result.shared, result.least))
        result.cause = round_off > input.cleaned.error ?
                         cause_of_round_off(input.solver) :
                         "The geometry was cleaned of slivers. Lower "
                         "Mesh/Geometry tolerance.";
      result.shared += round_off + input.cleaned.error;
    }
  } // namespace

  Journal::Journal(const Case &input, std::ostream &log, const Stopwatch &watch)
    : tally(watch, input.communicator)
    , reporter(log, input.communicator)
    , folder(input.given.output, input.given.parameters(), input.communicator)
    , identity(input.given)
  {
  }

  Run
  Journal::describe_run(const PassSetup &setup, const std::uint32_t run)
  {
    const auto note = [this](const std::string &text) { reporter.say(text); };
    const auto warn = [this, &setup, shown = std::set<std::string>()](
                        const std::string &text) mutable {
      // Of several passes only the last one's warnings count, so they wait.
      // Several monitors of a run may raise the same one.
      if (!setup.has_passes() && shown.insert(text).second)
        reporter.warn(text);
      tally.add_warning(text);
    };
    return {folder.path,
            setup.folder_of_run(folder.path, run),
            setup.excited[run],
            /*resumed=*/false,
            note,
            warn};
  }

  void
  Journal::begin_run(const PassSetup &setup, const std::uint32_t run)
  {
    folder.begin_run(setup.folder_of_run(folder.path, run));
    if (setup.has_passes())
      folder.mark_unfinished(describe_unfinished(setup, passes, run));
  }

  void
  Journal::assess_run(const PassSetup &setup, const std::uint32_t run)
  {
    if (!setup.has_passes())
      return;
    timed(tally.summary.seconds.output, [&] {
      for (std::uint32_t m = 0; m < setup.monitors.size(); ++m)
        if (std::optional<Assessment> result =
              setup.monitors[m]->assess(passes.earlier({m, run})))
          {
            add_shared_errors(setup.input, *result);
            passes.add({m, run}, std::move(*result));
          }
    });
  }

  void
  Journal::check_goal(const PassSetup &setup, const StoredGoal &stored)
  {
    if (stored != stored_goal_of(setup))
      setup.input.solver.place.fail(
        "End time",
        "cannot be added or left out on resuming, nor can Accuracy");
  }

  /// The passes come first, since they tell which PassSetup the rest needs.
  void
  Journal::serialize(const PassSetup &setup,
                     std::uint32_t   &run,
                     Archive         &archive)
  {
    StoredGoal goal = stored_goal_of(setup);
    passes.serialize(archive);
    archive(goal, run);
    check_goal(setup, goal);
    tally.serialize(archive);
  }

  void
  Journal::save_checkpoint(const PassSetup &setup,
                           std::uint32_t    run,
                           const Archive   &state,
                           const Field     *field)
  {
    Archive own;
    serialize(setup, run, own);
    Grid::Layout layout = setup.input.grid.layout();
    if (field)
      layout.cut_elements = setup.input.geometry.save();

    // The checkpoint counts on the results so far, so the disk gets them first.
    folder.sync();
    Checkpoint::write(folder.path,
                      {identity,
                       std::move(layout),
                       own.bytes() + state.bytes()},
                      setup.input.communicator,
                      field);
  }

  std::uint32_t
  Journal::load_checkpoint(const PassSetup &setup, Archive &archive)
  {
    std::uint32_t run = before_any_run;
    serialize(setup, run, archive);
    return run;
  }

  void
  Journal::stop(const PassSetup &setup, const std::string &where) const
  {
    throw RunError(
      message("interrupted ",
              where,
              setup.has_passes() && !is_repetition ?
                message(" of pass ", setup.context.goal.pass) :
                "",
              ". The checkpoint is written: go on with --resume."));
  }
} // namespace hpmaxwell
