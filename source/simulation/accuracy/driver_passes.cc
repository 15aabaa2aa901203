#include <hpmaxwell/discretization/memory.h>

#include <iomanip>

#include "discretization/cut_geometry/cut_geometry.h"
#include "radiation_sides.h"
#include "simulation/driver.h"
#include "simulation/reporting/summary_file.h"

namespace hpmaxwell
{
  namespace
  {
    /// While unknowns times steps stay below this, the passes have taken a few
    /// seconds at most.
    constexpr double cheap_work = 1e8;

    std::string
    cause_of_round_off(const SolverSettings &solver)
    {
      return solver.precision == Precision::in_single ?
               "Set Solver/Precision = double." :
               "The pulse holds too little at an end of the spectra, or a "
               "probe "
               "sees only round-off. Narrow the Frequency range, or move the "
               "probe.";
    }

    /// A folder within that of the results, which lives as long as this object.
    class ScratchFolder
    {
    public:
      ScratchFolder(std::filesystem::path path,
                    const Communicator   &communicator)
        : path(std::move(path))
        , is_root(communicator.rank == 0)
      {
        remove();
      }
      ScratchFolder(const ScratchFolder &) = delete;
      ~ScratchFolder() { remove(); }

      const std::filesystem::path path;

    private:
      void
      remove() const
      {
        if (std::error_code ignored; is_root)
          std::filesystem::remove_all(path, ignored);
      }

      const bool is_root;
    };
  } // namespace

  void
  Driver::assess_results()
  {
    const CutCells *cut   = input.staircase.cut_cells();
    passes.has_bare_edges = cut && !cut->geometry->at_edges.empty();
    for (std::uint32_t m = 0; m < monitors.size(); ++m)
      if (std::optional<Assessment> result =
            monitors[m]->assess(passes.earlier({m, run_index})))
        {
          const double round_off =
            input.solver.round_off(input.solver.precision, result->quality);
          if (std::max(round_off, input.cleaned.error) >
              std::max(result->shared, result->least))
            result->cause = round_off > input.cleaned.error ?
                              cause_of_round_off(input.solver) :
                              "The geometry was cleaned of slivers. Lower "
                              "Mesh/Geometry tolerance.";
          result->shared += round_off + input.cleaned.error;
          passes.add({m, run_index}, std::move(*result));
        }
  }

  void
  Driver::finish_pass()
  {
    if (context.goal.accuracy == 0 || is_repetition)
      return;
    passes.keep_runs(excited.size());
    const auto digits = std::setprecision(2);
    reporter.announce(
      message("Pass ",
              passes.pass.index + 1,
              ": ",
              long(summary.largest.cells),
              " cells of degree ",
              summary.largest.degree,
              ", ",
              long(summary.largest.dofs),
              " unknowns, to t = ",
              std::setprecision(3),
              summary.end_time,
              " in ",
              summary.seconds.total + watch.seconds() - earlier_seconds,
              " s",
              std::isinf(passes.change()) ? "" :
                                            message(digits,
                                                    "; change ",
                                                    passes.change(),
                                                    ", error ",
                                                    passes.error())));
  }

  /// Solves a variant of the case on the mesh of a first pass, and compares it
  /// with the results @p so_far. It leaves no files.
  Passes
  Driver::repeat(const std::vector<std::string> &assignments,
                 Passes                          so_far,
                 const std::function<bool()>    &interrupted)
  {
    const ScratchFolder scratch(folder.path / ".hpmaxwell-repetition",
                                input.communicator);
    Parameters          parameters = input.parameters;
    for (const std::string &assignment : assignments)
      parameters.set(assignment);
    parameters.set("Output/Directory=" + scratch.path.string());
    parameters.set("Output/Field interval=never");
    parameters.set("Checkpoint/Interval=never");

    Driver again(parameters,
                 input.communicator,
                 reporter.log,
                 Grid::Layout(),
                 std::move(so_far));
    again.is_repetition = true;
    again.run(Simulation::Start::overwrite, interrupted);
    summary.steps += again.summary.steps;
    summary.updates += again.summary.updates;
    summary.seconds.stepping += again.summary.seconds.stepping;
    return again.passes;
  }

  /// See RadiationSides. Both runs have the same cells within the domain, so
  /// the mesh's error drops out of their difference. Sides that count are
  /// measured again when a pass has moved them for a port.
  void
  Driver::measure_radiation_sides(const std::function<bool()> &interrupted)
  {
    const RadiationSides        sides(input.root, input.model);
    std::vector<std::string>    assignments = input.widened.assignments;
    const std::optional<double> before      = passes.error_of_sides();
    if (sides.names.empty() || input.solver.most_passes == 1 ||
        !passes.unmeasured.empty() ||
        (before &&
         (assignments.empty() || *before < context.goal.accuracy / 10)))
      return;

    excitation_run->state.release();
    try
      {
        const Passes as_given = passes.pass.index == 0 ?
                                  passes :
                                  repeat(assignments, {}, interrupted);
        assignments.insert(assignments.end(),
                           sides.assignments.begin(),
                           sides.assignments.end());
        const Passes with_layers = repeat(assignments, as_given, interrupted);
        passes.set_sides(with_layers, sides.names);
        reporter.announce(message(std::setprecision(2),
                                  "With pml in place of the radiation sides: "
                                  "change ",
                                  with_layers.change()));
      }
    catch (const InputError &error)
      {
        passes.unmeasured = message("Solver/Accuracy leaves out what the "
                                    "radiation sides (",
                                    sides.names,
                                    ") reflect, which is 0.17 of a wave at 45 "
                                    "degrees. To measure it takes a run with "
                                    "pml, and that is refused: ",
                                    error.what());
      }
  }

  /// For one who finds the folder of a run that has stopped.
  std::string
  Driver::describe_unfinished() const
  {
    const std::uint32_t pass = passes.pass.index + 1;
    std::string         text =
      message("This run has not finished. It is in pass ",
              pass,
              " towards Solver/Accuracy = ",
              context.goal.accuracy,
              excited.size() > 1 ?
                ", with Port " + excited[run_index]->name + " excited" :
                "",
              ".\nSignals, histories and frames are of pass ",
              pass,
              ", and end where it has got to.\n");
    if (pass > 1)
      text +=
        message("S-parameters, impedances, far fields and resonances are "
                "of pass ",
                pass - 1,
                run_index > 0 ? message(", but of pass ",
                                        pass,
                                        " for the ports excited earlier") :
                                "",
                ".\n",
                pass > 2 && run_index == 0 ? message(std::setprecision(2),
                                                     "Their error is about ",
                                                     passes.error(),
                                                     ".\n") :
                                             "Their error is not known.\n");
    return text + "If it has stopped, go on with --resume.\n";
  }

  std::unique_ptr<Driver>
  Driver::for_next_pass()
  {
    if (context.goal.accuracy == 0 ||
        !passes.needs_another(context.goal.accuracy,
                              summary.largest.dofs * summary.steps <
                                cheap_work))
      return nullptr;
    if (passes.pass.index + 1 >= input.solver.most_passes)
      {
        obstacle = "Solver/Maximum passes allows no more.";
        return nullptr;
      }

    excitation_run->state.release();
    Passes later = passes;
    later.advance();
    if (passes.pass.index == 0)
      later.pass.open_ports = WidenedPorts::list_open(input.model);
    const double            seconds = summary.seconds.total + watch.seconds();
    std::unique_ptr<Driver> next;
    try
      {
        next = std::make_unique<Driver>(input.parameters,
                                        input.communicator,
                                        reporter.log,
                                        Grid::Layout(),
                                        std::move(later));
        next->reporter.hold();
        next->set_up(false);
      }
    catch (const InputError &error)
      {
        obstacle = message("The next pass cannot run: ", error.what());
        return nullptr;
      }

    // The results stay until the next pass has better ones.
    folder.close();
    next->folder.open();
    next->has_run               = true;
    next->summary.steps         = summary.steps;
    next->summary.adaptations   = summary.adaptations;
    next->summary.updates       = summary.updates;
    next->summary.seconds       = summary.seconds;
    next->summary.seconds.total = next->earlier_seconds = seconds;
    next->save_start_of_pass();
    return next;
  }

  Summary
  Driver::conclude()
  {
    const FileList::Recording recording = folder.record();
    summary.passes                      = passes.pass.index + 1;
    summary.geometry_changes            = input.cleaned.changes;
    if (context.goal.accuracy > 0)
      {
        if (std::isfinite(passes.error()))
          summary.result_error = passes.error();
        if (std::string text =
              passes.shortfall(context.goal.accuracy, obstacle);
            !text.empty())
          summary.warnings.push_back(std::move(text));
        for (std::string &text :
             passes.derived_shortfalls(context.goal.accuracy))
          summary.warnings.push_back(std::move(text));
        if (!passes.unmeasured.empty())
          summary.warnings.push_back(passes.unmeasured);
        reporter.release();
        for (const std::string &text : summary.warnings)
          reporter.warn(text);
      }

    summary.updates = input.communicator.sum(summary.updates);
    summary.seconds.total += watch.seconds();
    summary.peak_memory_bytes =
      std::max(summary.peak_memory_bytes, peak_bytes(input.communicator));
    folder.sync();
    write_summary(summary, input.model.units, input.communicator, folder.path);
    folder.mark_finished();
    if (context.goal.accuracy > 0 && std::isinf(checkpoint_interval))
      folder.remove_checkpoint();
    reporter.conclude(summary, context.goal.accuracy, folder.path);
    return summary;
  }
} // namespace hpmaxwell
