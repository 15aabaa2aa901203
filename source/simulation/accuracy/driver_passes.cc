#include <hpmaxwell/discretization/memory.h>

#include <iomanip>

#include "discretization/cut_geometry/cut_geometry.h"
#include "simulation/driver.h"
#include "simulation/reporting/summary_file.h"

namespace hpmaxwell
{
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
            input.solver.precision == Precision::in_single ?
              SolverSettings::error_of_single(result->quality) :
              0;
          if (std::max(round_off, input.aligned.error) >
              std::max(result->shared, result->least))
            result->cause = round_off > input.aligned.error ?
                              "Set Solver/Precision = double." :
                              "Faces of boxes nearly coincide, and were moved. "
                              "Give them one coordinate.";
          result->shared += round_off + input.aligned.error;
          passes.add({m, run_index}, std::move(*result));
        }
  }

  void
  Driver::finish_pass()
  {
    if (context.goal.accuracy == 0)
      return;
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

  std::unique_ptr<Driver>
  Driver::for_next_pass()
  {
    if (context.goal.accuracy == 0 ||
        !passes.needs_another(context.goal.accuracy))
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
    if (context.goal.accuracy > 0)
      {
        if (std::isfinite(passes.error()))
          summary.result_error = passes.error();
        if (std::string text =
              passes.shortfall(context.goal.accuracy, obstacle);
            !text.empty())
          summary.warnings.push_back(std::move(text));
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
    if (summary.passes > 1 && std::isinf(checkpoint_interval))
      folder.remove_checkpoint();
    reporter.conclude(summary, folder.path);
    return summary;
  }
} // namespace hpmaxwell
