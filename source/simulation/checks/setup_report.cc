#include "setup_report.h"

#include <iomanip>

#include "checks.h"
#include "discretization/cut_geometry/cut_geometry.h"
#include "discretization/edge_geometry/edges.h"
#include "discretization/parallel/memory.h"
#include "operators/ports/port_model.h"
#include "simulation/cleaning/short_step.h"

namespace hpmaxwell
{
  namespace
  {
    /// @p limit describes the cell that has the shortest @p step.
    std::string
    describe_mode(const SolverSettings &solver)
    {
      const std::string end = solver.ends_by_itself ?
                                "until the results have settled" :
                                message("up to the time ", solver.end_time);
      return solver.mode == RunMode::passes ?
               message("Solving on ever finer meshes to the accuracy ",
                       solver.goal.accuracy,
                       ", each ",
                       end) :
               "Solving on one mesh, " + end;
    }

    void
    check_steps(const SolverState &state,
                const double       step,
                const std::string &limit)
    {
      const SolverSettings &solver = state.input.solver;
      if (const double n =
            solver.goal.end_time /
            std::min(step, state.planner.settings().longest_step);
          n > SolverSettings::max_steps)
        solver.place.fail(
          "End time",
          message(std::setprecision(4),
                  "takes ",
                  n,
                  " steps, and the limit is ",
                  SolverSettings::max_steps,
                  ". The step of ",
                  step,
                  " comes from ",
                  limit,
                  ". Are the Units and any Frequency range right?"));
    }

    /// Names the conductivity of a cell, if that shortens its step more than
    /// its size does.
    std::string
    describe_loss(const Model &model, const Box &cell)
    {
      const unsigned int material = model.scene.material_at(cell.center());
      double             size     = HUGE_VAL;
      for (unsigned int d = 0; d < model.dim; ++d)
        size = std::min(size, cell.size()[d]);
      const double highest_rate =
        (max_degree + 1) * (max_degree + 2) * model.speed(material) / size;
      return model.loss_rate(material) > highest_rate ?
               "the Conductivity of " +
                 name_of_material(model.scene, material) + " in " :
               "";
    }

    std::string
    describe_object(const Topology    &topology,
                    const unsigned int index,
                    const double       captured)
    {
      const Model                &model  = topology.grid.model;
      const Scene::ObjectInfo    &object = model.scene.objects()[index];
      std::string                 text   = "Object " + object.name + ": ";
      const std::optional<double> found =
        topology.geometry.captured_area(index);
      const std::string area = found ? message("captured area ", *found) : "";
      if (object.volume == 0.0)
        return text + "a sheet, " + (found ? area : "captured as walls");
      text += message("captured volume ", captured);
      if (object.volume)
        text += message(", true volume ",
                        *object.volume,
                        model.domain.contains(object.bounds) ?
                          "" :
                          " with what lies outside the domain");
      return found ? text + "; " + area : text;
    }

    void
    report_edges(const Geometry &geometry, ProgressReporter &reporter)
    {
      if (const Edges *edges = geometry.edges())
        reporter.say(
          message(std::setprecision(4),
                  geometry.grid.dim == 2 ?
                    "Metal edges with singular functions: " :
                    "Length of metal edges with singular functions: ",
                  edges->length,
                  edges->n_vertices == 0 ?
                    "" :
                    message("; vertices graded to level ",
                            edges->level,
                            ": ",
                            edges->n_vertices)));
      if (const CutGeometry &cut = *geometry.cut; !cut.at_edges.empty())
        {
          std::size_t n = 0;
          for (const auto &[level, count] : cut.at_edges)
            n += count;
          reporter.say(
            message("Metal edges have no singular functions in ",
                    n,
                    " cut cells, which are of level ",
                    cut.at_edges.begin()->first,
                    " at least; Mesh/Edge level grades them further"));
        }
    }
  } // namespace

  void
  report_setup(const SolverState &state,
               ProgressReporter  &reporter,
               const bool         in_full)
  {
    const Case  &input      = state.input;
    const Space &space      = state.field->space();
    const auto   digits     = std::setprecision(4);
    const auto [step, cell] = state.stepper->limit();
    const std::string limit = message(digits,
                                      describe_loss(input.model, cell),
                                      "the cell from ",
                                      cell.lower,
                                      " to ",
                                      cell.upper);
    check_steps(state, step, limit);
    const std::vector<double> volumes =
      input.geometry.captured_volumes(*space.topology);

    const Space::Statistics mesh = space.statistics();

    // Earlier passes and the modes of ports may have taken more already.
    const double foreseen = input.initial_mesh.foreseen_bytes(space),
                 bytes    = std::max(foreseen, peak_bytes(input.communicator));
    reporter.say(message(digits,
                         long(mesh.cells),
                         " cells, ",
                         long(mesh.dofs),
                         " unknowns, memory about ",
                         long(std::ceil(bytes / 1e6)),
                         " MB; ",
                         input.communicator.size,
                         " x ",
                         input.communicator.n_threads,
                         " threads, ",
                         kernels::selected().name,
                         " kernels"));
    if (const CutGeometry &cut = space.topology->cut; cut.has_facets())
      reporter.say(message("Surfaces cut ",
                           cut.boxes.size(),
                           " cells, whose pieces form ",
                           cut.elements.size(),
                           " elements"));
    reporter.say(describe_mode(input.solver));
    for (const std::string &line : input.cleaned.report())
      reporter.say(line);
    for (const std::string &change : input.widened.changes)
      reporter.say("To move the rim of a port away from its line: " + change);
    report_edges(input.geometry, reporter);
    reporter.say(
      message(digits, "The time step ", step, " is limited by ", limit));
    report_short_step(state, reporter);
    if (const unsigned int n = state.stepper->n_clusters(); n > 1)
      reporter.say(message(digits,
                           "Local time steps: ",
                           n,
                           " sizes up to ",
                           state.stepper->step(),
                           "; a step for each cell would save the factor ",
                           std::setprecision(2),
                           state.typical_step() / step));
    if (const int n = input.communicator.sum(state.stepper->shares_passes()))
      reporter.say(message("Stages share their passes over memory on ",
                           n,
                           n > 1 ? " processes" : " process"));
    for (unsigned int o = 0; o < volumes.size() && in_full; ++o)
      reporter.say(describe_object(*space.topology, o, volumes[o]));
    for (const std::string &text : input.model.scene.media().notes)
      reporter.say(text);
    if (in_full)
      for (const std::string &text : describe_materials(input.model))
        reporter.say(text);
    for (const Port &port : input.model.ports)
      if (port.computed && in_full)
        reporter.say("Port " + port.name + ": " + port.computed->describe(0));
  }
} // namespace hpmaxwell
