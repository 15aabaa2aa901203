#include "case.h"

#include <hpmaxwell/model/model_description.h>
#include <hpmaxwell/output/frames.h>
#include <hpmaxwell/output/port_results.h>

#include "model/input/plugin_library.h"
#include "model/sources/drives.h"
#include "model/text/strings.h"
#include "port_modes.h"
#include "simulation/accuracy/adaptive_passes.h"
#include "simulation/checks/checks.h"
#include "simulation/reporting/output_folder.h"
#include "simulation/restart/checkpoint.h"
#include "simulation/restart/former_alignment.h"

namespace hpmaxwell
{
  namespace
  {
    Section
    declare_and_check(Parameters &parameters)
    {
      Case::declare_parameters(parameters.root());
      parameters.check_names();
      return parameters.root();
    }

    std::unique_ptr<Model>
    make_model(const Section &root)
    {
      const Section         solver = root.subsection("Solver");
      std::optional<double> accuracy;
      if (solver.is_given("Accuracy") &&
          internal::folded(solver.text("Accuracy")) != "none")
        accuracy = solver.positive("Accuracy");
      return std::make_unique<Model>(ModelDescription(
        root,
        MonitorRegistry::needs(root, root.integer("Dimension", 1, 3)),
        accuracy));
    }

    /// A copy with some @p assignments, or null if there are none.
    std::unique_ptr<Parameters>
    changed(const Parameters               &given,
            const std::vector<std::string> &assignments)
    {
      if (assignments.empty())
        return nullptr;
      auto copy = std::make_unique<Parameters>(given);
      for (const std::string &assignment : assignments)
        copy->set(assignment);
      declare_and_check(*copy);
      return copy;
    }
  } // namespace

  void
  Case::declare_parameters(const Section &root)
  {
    load_plugin_libraries(root);
    Model::declare_parameters(root);
    Grid::declare_parameters(root);
    Surfaces::declare_parameters(root);
    CleanGeometry::declare_parameters(root);
    Staircase::declare_parameters(root);
    MeshPlan::declare_parameters(root);
    InitialMesh::declare_parameters(root);
    SolverSettings::declare_parameters(root);
    AdaptivitySettings::declare_parameters(root);
    OutputFolder::declare_parameters(root);
    Frames::declare_parameters(root);
    PortResults::declare_parameters(root);
    MonitorRegistry::declare_subsections(root);
    Checkpoint::declare_parameters(root);
  }

  std::unique_ptr<Model>
  Case::read_model(const Grid::Layout &layout, const Pass &pass)
  {
    auto       read = make_model(root);
    const bool is_automatic =
      !MeshPlan::is_stated(root) && is_driven_by_pulses(*read);
    const double accuracy =
                   SolverSettings(root, *read, communicator, 0).goal.accuracy,
                 gain = CleanGeometry::gain(pass.quality);

    // The parameters with the changes so far, or null.
    std::unique_ptr<Parameters> edited;
    const auto change = [&](const std::vector<std::string> &assignments) {
      if (assignments.empty())
        return;
      edited = changed(edited ? *edited : parameters, assignments);
      read   = make_model(edited->root());
    };
    if (is_automatic && layout.version == 3)
      {
        const FormerAlignment former(
          root, *read, (accuracy > 0 ? accuracy : 1e-2) / 4 / gain);
        change(former.assignments);
        cleaned.error = former.error;
      }
    if (is_automatic && !pass.open_ports.empty())
      {
        widened = WidenedPorts(edited ? edited->root() : root, *read, pass);
        change(widened.assignments);
      }

    const double tolerance = read->domain.geometry_tolerance =
      CleanGeometry::tolerance(root, *read, accuracy, gain);
    const auto read_with = [&](const std::vector<std::string> &assignments) {
      auto other =
        make_model(changed(edited ? *edited : parameters, assignments)->root());
      other->domain.geometry_tolerance = tolerance;
      return other;
    };

    // A stored run keeps the geometry that it had.
    if (layout.version >= 4)
      cleaned.clean(root, read_with, read);
    else
      read->scene.keep_sheets_under_films();
    return read;
  }

  Case::Case(const Parameters   &given,
             const Communicator &with,
             const Grid::Layout &layout,
             const Pass         &pass)
    : parameters(given)
    , root(declare_and_check(parameters))
    , communicator(with)
    , pass_index(pass.index)
    , stored_model(read_model(layout, pass))
    , model(*stored_model)
    , solver(root, model, communicator, pass.quality, pass.faintness)
    , adaptive(
        changed(given, adaptivity_of_pass(root, model, solver.goal, pass)))
    , adaptivity(adaptive ? adaptive->root() : root)
    , plan(root, model, layout, solver, adaptivity.enabled, pass.index)
    , grid(model,
           Grid::Settings(root, model.dim),
           layout,
           Surfaces::are_cut(root, layout) && !solver.assembled,
           plan.grid)
    , initial_mesh(root,
                   grid,
                   plan,
                   communicator,
                   solver,
                   adaptivity.enabled && adaptivity.limits.anisotropic_h)
    , surfaces(root, grid, communicator, solver, adaptivity, initial_mesh)
    , staircase(*surfaces.staircase)
  {
    cleaned.add_lost_layers(staircase);
    cleaned.error *= CleanGeometry::gain(pass.quality);
    refuse_stiff_conductors(root, grid, solver);
    refuse_misplaced_films(staircase);
    communicator.collectively(
      [&] { complete_ports(surfaces, communicator, widened.moved, model); });
  }
} // namespace hpmaxwell
