#include <hpmaxwell/discretization/cell_layout.h>

#include "discretization/cut_geometry/cut_geometry.h"
#include "discretization/edge_geometry/edges.h"

namespace hpmaxwell
{
  CellLayout::CellLayout(const Staircase &staircase,
                         const CellId    &id,
                         const bool       is_metal)
    : CellLayout(staircase.grid, id, is_metal)
  {
    const CutCells *cut = staircase.cut_cells();
    if (const std::uint32_t box = cut ? cut->geometry->box_of(id) : none;
        box != none)
      {
        dim = staircase.grid.dim;
        if (cut->geometry->ids[box].span().begin == id.span().begin)
          n_elements = cut->geometry->boxes[box].n_elements;
        n_blocks = is_cut() ? 1 + staircase.grid.n_absorbing_axes(id) : 0;
        kind     = n_blocks == 0 ? CellKind::covered :
                   n_blocks == 1 ? CellKind::cut :
                                   CellKind::cut_absorbing;
      }
    else if (staircase.edges && is_whole())
      for (const CellEdge &edge : staircase.edges->of(id))
        ++n_edges[edge.axis];
  }
} // namespace hpmaxwell
