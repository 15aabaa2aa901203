#include <hpmaxwell/discretization/cell_layout.h>

#include "discretization/cut_geometry/cut_geometry.h"
#include "discretization/edge_geometry/edges.h"
#include "discretization/media/wall_faces.h"

namespace hpmaxwell
{
  namespace
  {
    /// All whole cells of a root cell agree, so a transfer finds the same
    /// blocks on both sides.
    bool
    may_touch_lossy_metal(const Geometry &geometry, const CellId &id)
    {
      const Grid  &grid  = geometry.grid;
      const Scene &scene = grid.model.scene;
      Box          box   = grid.box({{id.root(0), id.root(1), id.root(2)}, {}});
      if (const std::uint32_t cut = geometry.cut->box_of(id); cut != none)
        box = geometry.cut->boxes[cut].bounds;
      box = {within_domain(grid, box.lower), within_domain(grid, box.upper)};

      // Facets lie a little off the true surface.
      const Point margin = 0.02 * box.size();
      box                = {box.lower - margin, box.upper + margin};
      const auto touches = [&](const Box &where) {
        const std::vector<unsigned int> near = scene.objects_near(where);
        return std::any_of(
                 near.begin(),
                 near.end(),
                 [&](const unsigned int object) {
                   return scene.materials()[scene.objects()[object].material]
                            .skin > 0;
                 }) &&
               scene.touches_metal(where);
      };

      // The metal may lie at the other end of a period.
      const Domain &domain = grid.model.domain;
      for (unsigned int side = 0; side < 2 * grid.dim; ++side)
        if (const unsigned int d = side / 2;
            domain.is_periodic(d) && !grid.layout().has_former_geometry)
          {
            Point shift;
            shift[d] = (side % 2 ? -1 : 1) * domain.box.size()[d];
            if (const Box image{box.lower + shift, box.upper + shift};
                image.meets(domain.box) && touches(image))
              return true;
          }
      return touches(box);
    }
  } // namespace

  CellLayout::CellLayout(const Geometry &geometry,
                         const CellId   &id,
                         const bool      is_metal)
    : CellLayout(geometry.grid, id, is_metal)
  {
    const CutGeometry  &cut = *geometry.cut;
    const std::uint32_t box = cut.box_of(id);
    if (box != none)
      {
        dim = geometry.grid.dim;
        if (cut.ids[box].span().begin == id.span().begin)
          n_elements = cut.boxes[box].n_elements;
        n_blocks = is_cut() ? 1 + geometry.grid.n_absorbing_axes(id) : 0;
        kind     = n_blocks == 0 ? CellKind::covered :
                   n_blocks == 1 ? CellKind::cut :
                                   CellKind::cut_absorbing;
      }
    else if (geometry.edges() && is_whole())
      for (const CellEdge &edge : geometry.edges()->of(id))
        ++n_edges[edge.axis];

    const Scene &scene = geometry.grid.model.scene;
    if (n_blocks == 0)
      return;
    const auto count_poles = [&](const unsigned int material) {
      n_pole_blocks =
        std::max<unsigned int>(n_pole_blocks,
                               scene.materials()[material].n_state_pairs());
    };
    if (scene.media().has_poles && is_whole())
      count_poles(geometry.material(id));
    for (unsigned int e = 0; e < n_elements && scene.media().has_poles; ++e)
      count_poles(cut.elements[cut.boxes[box].first_element + e].material);
    if (!scene.media().skin.rates.empty() &&
        may_touch_lossy_metal(geometry, id))
      n_wall_blocks = scene.media().skin.rates.size() / 2;
    n_blocks += n_pole_blocks + n_wall_blocks;
  }
} // namespace hpmaxwell
