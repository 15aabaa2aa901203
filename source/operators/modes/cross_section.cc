#include "cross_section.h"

#include <hpmaxwell/discretization/mesh.h>

#include <utility>

#include "discretization/fe/cell_parts.h"
#include "discretization/media/media_terms.h"
#include "discretization/mesh/root_range.h"
#include "model/ports/section_shape.h"

namespace hpmaxwell
{
  namespace
  {
    /// About what takes a second to solve for.
    constexpr unsigned int most_modes = 2000;

    Domain
    domain_of(Domain domain, const PortPlane &plane)
    {
      --domain.dim;
      domain.box   = plane.rectangle;
      domain.sides = plane.sides;
      domain.lines = {};
      return domain;
    }

    std::unique_ptr<Shape>
    shape_of(const Geometry    &volume,
             const PortPlane   &plane,
             const unsigned int object)
    {
      const Scene &scene  = volume.grid.model.scene;
      const Box   &bounds = scene.objects()[object].bounds;
      if (plane.position < bounds.lower[plane.axis] ||
          plane.position > bounds.upper[plane.axis] ||
          !plane.to_section(bounds).meets(
            plane.rectangle.grown(1e-3 * norm(plane.rectangle.size()))))
        return nullptr;
      std::vector<Facet> facets;
      if (volume.cut->has_facets() && volume.grid.dim == 3)
        for (const Triangle &triangle :
             volume.cut->scene.surface(object).triangles())
          facets.push_back(triangle.facet());
      return section_of(scene.shape(object), plane, facets);
    }

    Grid::Layout
    layout_of(const Geometry  &volume,
              const Port      &port,
              const PortPlane &plane,
              const Model     &model)
    {
      const RootRange range(volume.grid, port.rectangle);
      Grid::Layout    layout;
      layout.lines.fill({0, 0});
      for (unsigned int d = 0; d < model.dim; ++d)
        {
          const unsigned int t     = plane.tangents[d];
          const auto         first = volume.grid.lines(t).begin();
          layout.lines[d].assign(first + range.begin[t],
                                 first + range.end[t] + 1);
        }

      // One dimension has no cut cells, and needs only a line at each surface.
      const Box           &box   = model.domain.box;
      std::vector<double> &lines = layout.lines[0];
      if (model.dim == 1 && volume.cut->has_facets())
        for (const double t : model.scene.crossings(box.lower, box.upper))
          {
            const double x    = box.lower[0] + t * box.size()[0],
                         near = 1e-5 * box.size()[0];
            const auto next =
              std::lower_bound(lines.begin(), lines.end(), x - near);
            if (next != lines.end() && *next > x + near)
              lines.insert(next, x);
          }
      for (unsigned int d = 0; d < 3; ++d)
        layout.stretches[d].resize(layout.lines[d].size() - 1);
      return layout;
    }

    CutCells::Settings
    in_plane(CutCells::Settings settings,
             const PortPlane   &plane,
             const unsigned int dim)
    {
      for (const auto &[box, levels] : std::exchange(settings.regions, {}))
        if (const Box part =
              plane.to_section(box).intersection(plane.rectangle);
            box.lower[plane.axis] < plane.position &&
            plane.position < box.upper[plane.axis] && part.size()[0] > 0 &&
            part.size()[dim - 1] > 0)
          settings.regions.push_back(
            {part, {levels[plane.tangents[0]], levels[plane.tangents[1]], 0}});
      return settings;
    }

    std::shared_ptr<const Topology>
    refine(const Geometry           &geometry,
           const Communicator       &communicator,
           const CutCells::Settings &settings)
    {
      const Grid &grid = geometry.grid;
      const auto  mesh =
        Mesh::create(geometry, communicator, {grid.dim > 1, false});
      while (true)
        {
          std::vector<Mesh::Flag> flags;
          for (const CellId &id : mesh->cells())
            {
              std::uint8_t &axes = flags.emplace_back().cut =
                geometry.needed_cuts(id);
              for (const auto &[box, levels] : settings.regions)
                for (unsigned int d = 0; d < grid.dim; ++d)
                  axes |= (levels[d] > id.level[d] &&
                           grid.span(box).overlaps(id.span()))
                          << d;
            }
          if (std::none_of(flags.begin(),
                           flags.end(),
                           std::mem_fn(&Mesh::Flag::cut)))
            return mesh->topology();
          mesh->change(flags);
        }
    }
  } // namespace

  CrossSection::CrossSection(const Geometry &volume,
                             const Port     &port,
                             const Settings &settings)
    : whole(volume.grid.model)
    , plane(port, whole.domain)
    , model(whole,
            domain_of(whole.domain, plane),
            [&](const unsigned int object) {
              return shape_of(volume, plane, object);
            })
    , grid(model, layout_of(volume, port, plane, model))
    , communicator(settings.n_threads)
    , geometry(std::make_unique<Staircase>(grid, settings.cells.geometry_level))
  {
    for (const Scene::ObjectInfo &film : whole.scene.films())
      if (film.bounds.meets(plane.to_case(plane.rectangle)))
        throw InputError(
          port.place + ": crosses the film " + film.name +
          ", and no mode is found with one. Let the film end before the port");
    const CutCells::Settings cells = in_plane(settings.cells, plane, grid.dim);
    if (grid.dim == 2 && !model.scene.objects().empty())
      {
        if (volume.cut->has_facets())
          if (auto cut = std::make_unique<CutCells>(grid, communicator, cells);
              !cut->is_empty())
            geometry = std::move(cut);
        if (settings.edge_functions)
          geometry->add_edge_functions(communicator, 0);
      }

    // With one degree more the mode errs by less than the volume does, but
    // takes four times as long. A fine mesh has no need of that.
    const std::shared_ptr<const Topology> topology =
      refine(*geometry, communicator, cells);
    for (const unsigned int degree :
         {std::max(cells.degree + 1, 3U), std::max(cells.degree, 1U)})
      if (!space || space->n_modes() > most_modes)
        space =
          std::make_shared<const Space>(topology, std::min(degree, max_degree));
    if (space->n_modes() == 0)
      throw InputError(port.place + ": lies in metal, and crosses no guide");
  }

  std::vector<Material>
  CrossSection::materials() const
  {
    std::vector<Material> all;
    for (std::uint32_t c = 0; c < space->n_cells; ++c)
      for_each_cell_part(*space, c, [&](const CellPart &part) {
        all.push_back(model.scene.materials()[part.material]);
      });
    return all;
  }

  bool
  CrossSection::is_lossy() const
  {
    const std::vector<Material> all = materials();
    return std::any_of(all.begin(),
                       all.end(),
                       std::mem_fn(&Material::may_absorb)) ||
           (space->media() &&
            std::any_of(space->media()->walls.begin(),
                        space->media()->walls.end(),
                        [](const auto &walls) { return !walls.empty(); }));
  }
} // namespace hpmaxwell
