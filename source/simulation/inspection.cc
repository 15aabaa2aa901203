#include "inspection.h"

#include <hpmaxwell/discretization/memory.h>

#include <iomanip>

#include "census.h"

namespace hpmaxwell
{
  namespace
  {
    /// @p limit describes the cell that has the shortest @p step.
    void
    check_steps(const Solution    &solution,
                const double       step,
                const std::string &limit)
    {
      const SolverSettings &solver = solution.input.solver;
      if (const double n =
            solver.end_time / std::min(step, solution.settings.longest_step);
          n > SolverSettings::max_steps)
        solver.section.fail("End time",
                            message(std::setprecision(4),
                                    "takes ",
                                    n,
                                    " steps, and the limit is ",
                                    SolverSettings::max_steps,
                                    ". The step of ",
                                    step,
                                    " comes from ",
                                    limit,
                                    ". Are the Units right?"));
    }

    std::string
    describe_object(const Model       &model,
                    const unsigned int index,
                    const double       captured)
    {
      const Scene::ObjectInfo &object = model.scene.objects()[index];
      std::string              text   = "Object " + object.name + ": ";
      if (object.volume == 0.0)
        return text + "a sheet, captured as walls";
      text += message("captured volume ", captured);
      if (object.volume)
        text += message(", true volume ",
                        *object.volume,
                        model.domain.contains(object.bounds) ?
                          "" :
                          " with what lies outside the domain");
      return text;
    }
  } // namespace

  void
  inspect(const Solution &solution, Reporter &reporter, const bool in_full)
  {
    const Case  &input      = solution.input;
    const Space &space      = solution.field->space();
    const auto   digits     = std::setprecision(4);
    const auto [step, cell] = solution.stepper->limit();
    const std::string limit =
      message(digits, "the cell from ", cell.lower, " to ", cell.upper);
    check_steps(solution, step, limit);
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
      reporter.say(describe_object(input.model, o, volumes[o]));
  }

  std::vector<std::string>
  doubts(const Solution &solution)
  {
    const Model &model = solution.input.model;
    if (model.sources.empty() && model.initial_field.is_zero() &&
        std::none_of(model.ports.begin(),
                     model.ports.end(),
                     [](const Port &port) { return port.excite; }))
      return {"the field stays zero, since there is no Initial field, no "
              "Source, and no Port with Excite = true"};

    // A formula may well reach into metal, but a dipole needs all of its box.
    std::vector<std::string>   found;
    const std::vector<Section> sections =
      solution.input.root.named_subsections("Source");
    for (unsigned int s = 0; s < sections.size(); ++s)
      {
        const Source &source = *model.sources[s];
        const double  share =
          open_share(solution.field->space(), source.region());
        if (share == 0)
          found.push_back("Source " + sections[s].name() +
                          " lies in metal, or in the staircase that stands for "
                          "metal, and drives nothing");
        else if (share < 0.999 && source.waveform() && !source.plane_wave())
          found.push_back(
            "Source " + sections[s].name() +
            " lies partly in the staircase that stands for metal, and loses "
            "that part of its current. Move it, or raise Mesh/Geometry level");
      }
    return found;
  }
} // namespace hpmaxwell
