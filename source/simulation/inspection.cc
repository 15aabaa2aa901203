#include "inspection.h"

#include <hpmaxwell/discretization/memory.h>

#include <iomanip>

#include "census.h"

namespace hpmaxwell
{
  void
  inspect(const Solution &solution, Reporter &reporter, const bool in_full)
  {
    const Case  &input      = solution.input;
    const Space &space      = solution.field->space();
    const auto   digits     = std::setprecision(4);
    const auto [step, cell] = solution.stepper->limit();
    const std::string limit =
      message(digits, "the cell from ", cell.lower, " to ", cell.upper);
    if (const double n = input.solver.end_time /
                         std::min(step, solution.settings.longest_step);
        n > SolverSettings::max_steps)
      input.solver.section.fail("End time",
                                message(digits,
                                        "takes ",
                                        n,
                                        " steps, and the limit is ",
                                        SolverSettings::max_steps,
                                        ". The step of ",
                                        step,
                                        " comes from ",
                                        limit,
                                        ". Are the Units right?"));
    const std::vector<double> volumes = captured_volumes(*space.topology);

    const Space::Statistics mesh  = space.statistics();
    const double            bytes = bytes_needed(input.grid,
                                      input.communicator,
                                      mesh.cells,
                                      input.communicator.sum(space.n_modes()),
                                      input.solver.precision);
    reporter.say(message(digits,
                         long(mesh.cells),
                         " cells, ",
                         long(mesh.dofs),
                         " unknowns, memory about ",
                         std::ceil(bytes / 1e6),
                         " MB; ",
                         input.communicator.size,
                         " x ",
                         input.communicator.n_threads,
                         " threads, ",
                         kernels::selected().name,
                         " kernels"));
    reporter.say(
      message(digits, "The time step ", step, " is limited by ", limit));
    if (const unsigned int n = solution.stepper->n_clusters(); n > 1)
      reporter.say(message(digits,
                           "Local time steps: ",
                           n,
                           " sizes up to ",
                           solution.stepper->step()));
    for (unsigned int o = 0; o < volumes.size() && in_full; ++o)
      {
        const Scene::ObjectInfo &object = input.model.scene.objects()[o];
        reporter.say(message(
          "Object ",
          object.name,
          ": ",
          object.volume == 0.0 ?
            "a sheet, captured as walls" :
            message("captured volume ",
                    volumes[o],
                    object.volume ?
                      message(", true volume ",
                              *object.volume,
                              input.model.domain.contains(object.bounds) ?
                                "" :
                                " with what lies outside the domain") :
                      "")));
      }
  }
} // namespace hpmaxwell
