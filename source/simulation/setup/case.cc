#include "case.h"

#include <hpmaxwell/output/frames.h>
#include <hpmaxwell/output/port_results.h>

#include <dlfcn.h>

#include "model/sources/drives.h"
#include "port_modes.h"
#include "simulation/accuracy/adaptive_passes.h"
#include "simulation/checks/checks.h"
#include "simulation/reporting/output_folder.h"
#include "simulation/restart/checkpoint.h"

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
    for (const Section &plugin : root.named_subsections("Plugin"))
      {
        plugin.declare("File",
                       "",
                       "A shared library, whose shapes, sources, strategies "
                       "and monitors the case may then use.");
        if (plugin.is_given("File") &&
            !dlopen(plugin.file("File").c_str(), RTLD_NOW | RTLD_GLOBAL))
          plugin.fail("File", dlerror());
      }
    Model::declare_parameters(root);
    Grid::declare_parameters(root);
    Surfaces::declare_parameters(root);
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

  Model
  Case::read_model(const Grid::Layout &layout, const Pass &pass)
  {
    if (layout.version >= 3 && !MeshPlan::is_stated(root) &&
        AlignedBoxes::may_move(root))
      if (const Model given(root); is_driven_by_pulses(given))
        {
          // A resonance magnifies a change of the geometry.
          const double accuracy = SolverSettings(root, given, communicator, 0)
                                    .goal.accuracy,
                       gain = std::max(1.0, pass.quality / 10);
          aligned           = AlignedBoxes(root,
                                 given,
                                 (accuracy > 0 ? accuracy : 1e-2) / 4 / gain);
          aligned.error *= gain;
        }
    std::unique_ptr<Parameters> moved =
      changed(parameters, aligned.assignments);
    if (const Section now = moved ? moved->root() : root;
        !pass.open_ports.empty() && !MeshPlan::is_stated(root))
      if (const Model given(now); is_driven_by_pulses(given))
        widened = WidenedPorts(now, given, pass);
    if (!widened.assignments.empty())
      moved = changed(moved ? *moved : parameters, widened.assignments);
    return Model(moved ? moved->root() : root);
  }

  Case::Case(const Parameters   &given,
             const Communicator &with,
             const Grid::Layout &layout,
             const Pass         &pass)
    : parameters(given)
    , root(declare_and_check(parameters))
    , communicator(with)
    , model(read_model(layout, pass))
    , solver(root, model, communicator, pass.quality, pass.faintness)
    , adaptive(
        changed(given, adaptivity_of_pass(root, model, solver.goal, pass)))
    , adaptivity(adaptive ? adaptive->root() : root)
    , plan(root, model, layout, solver, adaptivity.enabled, pass.index)
    , grid(root,
           model,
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
    refuse_stiff_conductors(root, grid, solver);
    refuse_misplaced_films(staircase);
    for (Port &port : model.ports)
      port.is_finely_matched = solver.goal.truncation > 0;
    communicator.collectively([&] {
      complete_ports(root, surfaces, communicator, widened.moved, model);
    });
  }
} // namespace hpmaxwell
