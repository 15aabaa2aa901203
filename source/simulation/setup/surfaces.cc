#include "surfaces.h"

#include "discretization/cut_geometry/cut_geometry.h"
#include "discretization/edge_geometry/edges.h"
#include "discretization/fe/memory_estimate.h"


namespace hpmaxwell
{
  namespace
  {
    /// Whether a surface leaves the root planes within the bounds of an object.
    bool
    has_steps(const Grid &grid, const Scene::ObjectInfo &object)
    {
      const Span span =
        grid.span(object.bounds.intersection(grid.model.domain.box));
      const auto last = [&](const unsigned int d) {
        return std::uint64_t(span.end[d] - 1) >> max_level;
      };
      CellId id;
      auto &[x, y, z] = id.index;
      for (z = span.begin[2] >> max_level; z <= last(2); ++z)
        for (y = span.begin[1] >> max_level; y <= last(1); ++y)
          for (x = span.begin[0] >> max_level; x <= last(0); ++x)
            if (grid.model.scene.cuts(grid.box(id)))
              return true;
      return false;
    }

    /// The same for any object, so that a Staircase would have steps.
    bool
    has_steps(const Grid &grid)
    {
      const std::vector<Scene::ObjectInfo> &all = grid.model.scene.objects();
      return std::any_of(all.begin(), all.end(), [&](const auto &object) {
        return has_steps(grid, object);
      });
    }

    /**
     * Adaptivity cannot bisect cut cells, so they start with the level at which
     * the highest degree resolves the band. An element is up to two cells long,
     * and a degree p carries a wave over p + 1 radians with an error of about
     * 1%.
     */
    unsigned int
    level_for_band(const Grid &grid, const Limits &limits)
    {
      const std::optional<Band> &pulses = grid.model.bands.pulses;
      const double highest              = pulses ? 2 * pi * pulses->highest : 0;
      double       radians              = 0;
      for (const Scene::ObjectInfo &object : grid.model.scene.objects())
        if (object.bounds.meets(grid.model.domain.box))
          radians = std::max(radians,
                             2 * typical_size(grid, object.bounds) * highest /
                               std::min(grid.model.speed(0),
                                        grid.model.speed(object.material)));
      return std::clamp<double>(std::ceil(
                                  std::log2(radians / (limits.max_degree + 1))),
                                0,
                                std::max(limits.max_level, 1U));
    }

    /// The same for the tolerance, at edges. Polynomials of degree p resolve a
    /// rim's field down to the part 1 / p^2 of a cell, and the energy that they
    /// miss is proportional to that distance.
    unsigned int
    level_for_edges(const AdaptivitySettings &adaptivity)
    {
      const Limits &limits = adaptivity.limits;
      const double  error  = adaptivity.make_strategy()->tolerance();
      return std::clamp<double>(
        std::ceil(-2 * std::log2(error * std::max(limits.max_degree, 1U))),
        1,
        std::clamp(limits.max_level, 1U, 12U));
    }

    CutCells::Settings
    cut_settings(const MeshDescription    &given,
                 const Grid               &grid,
                 const AdaptivitySettings &adaptivity,
                 const InitialMesh        &mesh)
    {
      CutCells::Settings settings{mesh.highest_degree(), {}};
      settings.geometry_level = given.geometry_level;
      if (adaptivity.enabled)
        {
          settings.degree =
            std::max(settings.degree, adaptivity.limits.max_degree);
          settings.level =
            level_for_band(grid, adaptivity.limits) + mesh.plan.cut_level;
        }
      for (const Demand &region : mesh.regions)
        settings.regions.emplace_back(region.region, region.level);
      return settings;
    }
  } // namespace

  Surfaces::Surfaces(const MeshDescription    &given,
                     const Grid               &grid,
                     const Communicator       &communicator,
                     const SolverSettings     &solver,
                     const AdaptivitySettings &adaptivity,
                     const InitialMesh        &mesh)
    : geometry(std::make_unique<Staircase>(grid, given.geometry_level))
    , settings(cut_settings(given, grid, adaptivity, mesh))
  {
    const bool         wants_functions = given.has_edge_functions;
    const unsigned int edge_level =
      given.edge_level.value_or(wants_functions ? mesh.plan.edge_level : 0);
    if (!given.cuts_cells || grid.dim == 1 ||
        grid.model.scene.objects().empty())
      return;

    if (const std::optional<unsigned int> object =
          CutCells::object_without_facets(grid.model.scene);
        object || solver.assembled)
      {
        if (!do_without_cut_cells(grid, object))
          return;
      }
    else
      {
        settings.memory = solver.memory;
        if (given.edge_level || !given.geometry_level)
          settings.edge_level = edge_level;
        if (adaptivity.enabled && settings.edge_level > 0 && !given.edge_level)
          settings.edge_level = level_for_edges(adaptivity);
        // A surface between equal media cuts no cell, but would make steps.
        communicator.collectively([&] {
          refuse_too_fine_surfaces(grid,
                                   communicator,
                                   settings,
                                   given.geometry_level.value_or(
                                     settings.level));
          if (auto cut = std::make_unique<CutCells>(
                grid, communicator, settings, grid.layout().cut_elements);
              !cut->is_empty() ||
              (!grid.layout().has_former_geometry && has_steps(grid)))
            geometry = std::move(cut);
        });
      }

    has_edge_functions = wants_functions;
    if (!wants_functions)
      return;
    if (!solver.assembled)
      geometry->add_edge_functions(communicator, edge_level);
    else if (Edges(*geometry, communicator, edge_level).length > 0)
      fallback = "Solver/Operator = assembled has no edge functions, so the "
                 "error at metal edges falls slowly. Leave that entry out, or "
                 "set Mesh/Edge functions = false to accept this.";
  }

  bool
  Surfaces::do_without_cut_cells(const Grid                       &grid,
                                 const std::optional<unsigned int> object)
  {
    const std::vector<Scene::ObjectInfo> &objects = grid.model.scene.objects();
    if (!has_steps(grid))
      return true;
    fallback =
      message(object ? "the shape of Object " + objects[*object].name +
                         " gives no facets" :
                       "Solver/Operator = assembled has no cut cells",
              ", so all surfaces are staircases, whose error falls only "
              "as the cell size. ",
              object ? "Give it Shape::facets()" : "Leave that entry out",
              ", or set Mesh/Surfaces = staircase to accept this.");
    return false;
  }
} // namespace hpmaxwell
