#include <hpmaxwell/discretization/geometry.h>

#include <hpmaxwell/discretization/cell_layout.h>

#include "discretization/cut_elements/cut_bases.h"
#include "discretization/edge_geometry/edges.h"
#include "model/sides.h"

namespace hpmaxwell
{
  Geometry::Geometry(std::shared_ptr<const CutGeometry> elements)
    : grid(elements->grid)
    , cut(std::move(elements))
    , bases(std::make_shared<CutBases>(*cut))
  {
  }

  unsigned int
  Geometry::needed_cuts(const CellId &id) const
  {
    return cuts_for_surfaces(id) |
           (metal_edges ? metal_edges->needed_cuts(id) : 0);
  }

  void
  Geometry::add_edge_functions(const Communicator &communicator,
                               const unsigned int  level)
  {
    auto found = std::make_shared<Edges>(*this, communicator, level);
    if (found->length > 0)
      metal_edges = std::move(found);
  }

  /// As has_metal_towards(). A run that was stored in an earlier format has its
  /// edge functions where metal just beyond the side counts too.
  bool
  Geometry::is_closed_towards(const unsigned int side, const Point &point) const
  {
    if (!grid.layout().has_former_geometry)
      return has_metal_towards(grid.model, side, point);
    const double plane  = side_plane(grid.model.domain, side);
    Point        beyond = point;
    beyond[side / 2]    = plane + 1e-3 * (plane - point[side / 2]);
    return grid.model.domain.sides[side] != Boundary::radiation &&
           grid.model.scene.blocks(point, beyond);
  }

  bool
  Geometry::is_electric_side(const CellId &id, const unsigned int face) const
  {
    const Boundary side = grid.model.domain.sides[face];
    if (side == Boundary::pec || side == Boundary::pml || !may_have_wall(id))
      return side == Boundary::pec;
    const Box box = grid.box(id), &domain = grid.model.domain.box;
    Point     at = box.center();
    at[face / 2] = side_plane(grid.model.domain, face);
    for (unsigned int d = 0; d < grid.dim; ++d)
      {
        // This steps back from the side, and out of absorbing layers.
        const double margin = 1e-3 * box.size()[d];
        at[d] =
          std::clamp(at[d], domain.lower[d] + margin, domain.upper[d] - margin);
      }
    return is_closed_towards(face, at);
  }

  double
  Geometry::matrix_bytes(const CellId &id, const Extents &n) const
  {
    if (cut->box_of(id) == none)
      return 0;
    const unsigned int n_elements = CellLayout(*this, id, false).n_elements;
    double             work       = 0;
    for (unsigned int e = 0; e < n_elements; ++e)
      work += bases->cost(cut->boxes[cut->box_of(id)].first_element + e,
                          std::max({n[0], n[1], n[2], std::uint8_t(1)}) - 1);
    // Ten entries for each unit of work, in both precisions, and as much again
    // for the moments and the facets.
    return 2 * 10 * (sizeof(double) + sizeof(float)) * work;
  }
} // namespace hpmaxwell
