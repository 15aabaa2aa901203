#include "pass_loop.h"

#include <iomanip>
#include <utility>

#include "output/vtk/frames.h"
#include "simulation/accuracy/repetition.h"
#include "simulation/reporting/summary_file.h"
#include "simulation/restart/checkpoint.h"
#include "simulation/setup/used_parameters.h"

namespace hpmaxwell
{
  namespace
  {
    std::string
    bytes_of(Grid::Layout layout)
    {
      Archive archive;
      layout.serialize(archive);
      return archive.bytes();
    }
  } // namespace

  Results
  PassLoop::run(const Simulation::Start      start,
                const std::function<bool()> &interrupted)
  {
    if (std::exchange(has_run, true))
      throw std::logic_error("a Simulation runs once");

    // The caller may say only once that the simulation should stop.
    Interruption latched;
    if (interrupted)
      latched = [&interrupted, is_asked = false]() mutable {
        is_asked = is_asked || interrupted();
        return is_asked;
      };

    if (start == Simulation::Start::resume)
      resume();
    else
      start_anew(start == Simulation::Start::overwrite);

    const FileList::Recording recording = journal->folder.record();
    do
      {
        solver->solve(latched);
        finish_pass(latched);
      }
    while (start_next_pass());

    Results results{conclude(), {}};
    for (const auto &monitor : setup->monitors)
      monitor->add_results(results);
    return results;
  }

  PassLoop::PassLoop(const Parameters         &parameters,
                     const Communicator       &communicator,
                     std::ostream             &log,
                     const Simulation::Signals signals)
    : log(log)
  {
    use_pass(
      std::make_unique<PassSetup>(CaseDescription(parameters),
                                  communicator,
                                  Grid::Layout(),
                                  Pass(),
                                  signals == Simulation::Signals::returned));
  }

  /// Makes @p first the pass with which this sitting begins.
  void
  PassLoop::use_pass(std::unique_ptr<PassSetup> first)
  {
    solver.reset();
    journal = std::make_unique<Journal>(first->input, log, watch);
    setup   = std::move(first);
    solver  = PassSolver::create(*setup, *journal);
  }

  void
  PassLoop::check()
  {
    ProgressReporter &reporter = journal->reporter;
    OutputFolder     &folder   = journal->folder;
    solver->set_up(true);
    if (setup->has_passes())
      reporter.say(message("This is the first of the meshes for the accuracy ",
                           setup->context.goal.accuracy,
                           '.'));
    for (const std::string &text : solver->check())
      reporter.warn(text);

    const auto make_room = [&](const auto &files) {
      folder.check_is_free([&] { return files; });
      folder.open();
    };
    const FileList::Recording recording = folder.record();
    for (const std::filesystem::path &file :
         write_mesh(solver->field()->space(), folder.path / "mesh", make_room))
      reporter.say("For ParaView: " + file.string());
  }

  const Field *
  PassLoop::field() const
  {
    return solver->field();
  }

  /// Bad input shows before anything in the folder is touched.
  void
  PassLoop::start_anew(const bool overwrite)
  {
    OutputFolder             &folder    = journal->folder;
    const FileList::Recording recording = folder.record();
    if (setup->has_passes())
      journal->reporter.hold();
    if (!overwrite)
      folder.check_has_no_checkpoint();
    folder.check_is_free([this] { return result_files(); });
    solver->set_up(false);

    folder.open();
    folder.clear();
    folder.store_parameters(setup->input.given.parameters());
    if (setup->has_passes())
      save_start_of_pass();
  }

  void
  PassLoop::resume()
  {
    const Communicator    communicator = setup->input.communicator;
    const Checkpoint      checkpoint(journal->folder.path,
                                setup->input.given,
                                communicator);
    const CheckpointHead &head = checkpoint.head;
    Passes                stored;
    Archive               state(head.state), start = state;
    stored.serialize(start);

    // The constructor has set up the first pass, on the grid that this program
    // would choose. The checkpoint may be of another.
    if (stored.pass.index > 0 || !head.identity.defaults.empty() ||
        bytes_of(head.layout) != bytes_of(setup->input.grid.layout()))
      use_pass(
        std::make_unique<PassSetup>(head.identity.completed(setup->input.given),
                                    communicator,
                                    head.layout,
                                    stored.pass,
                                    setup->context.keeps_signals));
    journal->identity.defaults = head.identity.defaults;

    ProgressReporter   &reporter = journal->reporter;
    const std::uint32_t run      = journal->load_checkpoint(*setup, state);
    if (setup->has_passes())
      {
        reporter.hold();
        reporter.announce(message("Resuming in pass ", stored.pass.index + 1));
      }
    if (run == Journal::before_any_run)
      solver->set_up(false);
    else
      solver->resume(run, state, checkpoint);

    OutputFolder             &folder    = journal->folder;
    const FileList::Recording recording = folder.record();
    if (folder.open_to_resume([this] { return result_files(); }))
      reporter.announce("The folder had no list of its results. The files that "
                        "this run changes have copies in " +
                        (folder.path / FileList::copies).string());
    folder.store_parameters(setup->input.given.parameters());
  }

  /// What the simulation will write, from the present run on.
  std::vector<std::filesystem::path>
  PassLoop::result_files() const
  {
    const std::filesystem::path       &folder = journal->folder.path;
    std::vector<std::filesystem::path> files  = {folder / "parameters.prm",
                                                 folder / "summary.json",
                                                 folder / Checkpoint::name};
    if (setup->has_passes())
      files.push_back(folder / OutputFolder::unfinished);
    if (has_chosen_anything(setup->input))
      files.push_back(folder / OutputFolder::given_parameters);
    for (std::filesystem::path &file : solver->result_files())
      files.push_back(std::move(file));
    return files;
  }

  /// Lets a killed simulation go on from here, and replaces an earlier
  /// checkpoint whose files the pass is about to overwrite. It has no field,
  /// and so is written whatever the interval.
  void
  PassLoop::save_start_of_pass()
  {
    journal->save_checkpoint(*setup,
                             Journal::before_any_run,
                             Archive(),
                             nullptr);
  }

  /// Completes the error of a pass that is solved, and announces it.
  void
  PassLoop::finish_pass(const Interruption &interrupted)
  {
    if (!setup->has_passes())
      return;
    measure_rate(*setup, *solver, *journal, interrupted);
    measure_lossy_sheets(*setup, *solver, *journal, interrupted);
    measure_radiation_sides(*setup, *solver, *journal, interrupted);

    Passes      &passes = journal->passes;
    const Tally &tally  = journal->tally;
    passes.keep_runs(setup->excited.size());
    std::string line = message("Pass ",
                               passes.pass.index + 1,
                               ": ",
                               long(tally.summary.largest.cells),
                               " cells of degree ",
                               tally.summary.largest.degree,
                               ", ",
                               long(tally.summary.largest.dofs),
                               " unknowns, to t = ",
                               std::setprecision(3),
                               tally.summary.end_time,
                               " in ",
                               tally.seconds() - tally.start_of_pass,
                               " s");
    if (!std::isinf(passes.change()))
      line += message(std::setprecision(2),
                      "; change ",
                      passes.change(),
                      ", error ",
                      passes.error());
    journal->reporter.announce(line);
  }

  /// Sets up the next pass. False if the results are good enough, or can get no
  /// better; the present pass then stays.
  bool
  PassLoop::start_next_pass()
  {
    const Case &input = setup->input;
    if (!setup->has_passes() ||
        !journal->passes.needs_another(setup->context.goal.accuracy,
                                       solver->is_cheap()))
      return false;
    if (input.pass_index + 1 >= input.solver.most_passes)
      {
        obstacle = "Solver/Maximum passes allows no more.";
        return false;
      }

    Passes later = journal->passes;
    later.advance();
    if (input.pass_index == 0)
      later.pass.open_ports = WidenedPorts::list_open(input.model);

    // A finer mesh may be refused, above all for its memory. The user then gets
    // the results of this pass, and the lines of the log that describe it.
    solver->release();
    const double                start = journal->tally.seconds();
    std::vector<std::string>    lines = journal->reporter.hold();
    std::unique_ptr<PassSetup>  next_setup;
    std::unique_ptr<PassSolver> next_solver;
    try
      {
        next_setup = std::make_unique<PassSetup>(input.given,
                                                 input.communicator,
                                                 Grid::Layout(),
                                                 later.pass,
                                                 setup->context.keeps_signals);

        // This pass is held until the next is set up. The monitors of that one
        // take their memory only later, and so can have the same.
        const double held = setup->held_bytes(*solver->field());
        next_setup->reserve(std::max(0.0, held - next_setup->monitor_bytes()));
        next_solver = PassSolver::create(*next_setup, *journal);
        next_solver->set_up(false);
      }
    catch (const InputError &error)
      {
        obstacle = message("The next pass cannot run: ", error.what());
        journal->reporter.hold(std::move(lines));
        return false;
      }

    // The files of results stay until the next pass has better ones.
    solver          = std::move(next_solver);
    setup           = std::move(next_setup);
    journal->passes = std::move(later);
    setup->reserve(0);
    journal->tally.begin_pass(start);
    save_start_of_pass();
    return true;
  }

  /// Follows the last pass: states the error, and writes the summary.
  Summary
  PassLoop::conclude()
  {
    const Case   &input      = setup->input;
    const Passes &passes     = journal->passes;
    const double  accuracy   = setup->context.goal.accuracy;
    Summary       summary    = journal->tally.total();
    summary.passes           = passes.pass.index + 1;
    summary.geometry_changes = input.cleaned.changes;
    if (setup->has_passes())
      {
        if (std::isfinite(passes.error()))
          summary.result_error = passes.error();
        if (std::string text = passes.shortfall(accuracy, obstacle);
            !text.empty())
          summary.warnings.push_back(std::move(text));
        for (std::string &text : passes.derived_shortfalls(accuracy))
          summary.warnings.push_back(std::move(text));
        if (!passes.unmeasured.empty())
          summary.warnings.push_back(passes.unmeasured);
        journal->reporter.release();
        for (const std::string &text : summary.warnings)
          journal->reporter.warn(text);
      }

    // So far the folder has the parameters as given, which a checkpoint needs.
    OutputFolder &folder = journal->folder;
    if (has_chosen_anything(input))
      {
        folder.store_parameters(input.given.parameters(),
                                OutputFolder::given_parameters);
        folder.store_parameters(*used_parameters(input));
      }

    // A summary says that the results are whole, so the disk gets them first.
    folder.sync();
    write_summary(summary, input.model.units, input.communicator, folder.path);
    folder.mark_finished();
    if (setup->has_passes() && std::isinf(setup->checkpoint_interval))
      folder.remove_checkpoint();
    journal->reporter.conclude(summary, accuracy, folder.path);
    return summary;
  }
} // namespace hpmaxwell
