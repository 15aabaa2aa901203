#include "case.h"

#include "model/sources/drives.h"

#include "port_modes.h"
#include "simulation/accuracy/adaptive_passes.h"
#include "simulation/checks/checks.h"

#include "simulation/restart/former_alignment.h"

namespace hpmaxwell
{
  std::unique_ptr<Model>
  Case::make_model(const Grid::Layout &layout, const Pass &pass)
  {
    auto       built = std::make_unique<Model>(description.model);
    const bool is_automatic =
      !description.mesh.is_stated && is_driven_by_pulses(*built);
    const double gain = CleanGeometry::gain(pass.quality);

    if (is_automatic && layout.has_former_geometry)
      {
        const double          accuracy = description.accuracy;
        const FormerAlignment former(
          description, *built, (accuracy > 0 ? accuracy : 1e-2) / 4 / gain);
        description   = former.applied_to(description);
        built         = std::make_unique<Model>(description.model);
        cleaned.error = former.error;
      }
    if (is_automatic && !pass.open_ports.empty())
      {
        widened     = WidenedPorts(description.model, *built, pass);
        description = widened.applied_to(description);
        built       = std::make_unique<Model>(description.model);
      }

    built->domain.geometry_tolerance =
      description.model.domain.geometry_tolerance =
        CleanGeometry::tolerance(description, *built, gain);

    // A stored run keeps the geometry that it had.
    if (!layout.has_former_geometry)
      description = cleaned.clean(description, built);
    else
      built->scene.keep_sheets_under_films();
    return built;
  }

  Case::Case(const CaseDescription &given,
             const Communicator    &with,
             const Grid::Layout    &layout,
             const Pass            &pass)
    : given(given)
    , communicator(with)
    , pass_index(pass.index)
    , description(given)
    , stored_model(make_model(layout, pass))
    , model(*stored_model)
    , solver(description, model, communicator, pass.quality, pass.faintness)
    , adaptivity(adaptivity_of_pass(description, model, pass))
    , plan(description,
           model,
           layout,
           solver,
           adaptivity.enabled,
           pass.refinements())
    , grid(model,
           description.mesh.grid,
           layout,
           description.mesh.cuts_cells && !solver.assembled,
           plan.grid)
    , initial_mesh(description,
                   grid,
                   plan,
                   communicator,
                   solver,
                   adaptivity.enabled && adaptivity.limits.anisotropic_h)
    , surfaces(description.mesh,
               grid,
               communicator,
               solver,
               adaptivity,
               initial_mesh)
    , geometry(*surfaces.geometry)
  {
    cleaned.add_lost_layers(geometry);
    cleaned.error *= CleanGeometry::gain(pass.quality);
    refuse_stiff_conductors(description.model.scene, grid, solver);
    refuse_misplaced_films(geometry);
    communicator.collectively(
      [&] { complete_ports(surfaces, communicator, widened.moved, model); });
  }
} // namespace hpmaxwell
