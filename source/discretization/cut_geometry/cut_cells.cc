#include <hpmaxwell/discretization/cell_layout.h>
#include <hpmaxwell/discretization/cut_cells.h>
#include <hpmaxwell/model/shape.h>

#include "discretization/cut_elements/cut_bases.h"
#include "discretization/edge_geometry/edges.h"

namespace hpmaxwell
{
  std::optional<unsigned int>
  CutCells::object_without_facets(const Scene &scene)
  {
    for (unsigned int o = 0; o < scene.objects().size(); ++o)
      if (!scene.shape(o).facets(
            {scene.objects()[o].bounds, HUGE_VAL, HUGE_VAL}))
        return o;
    return std::nullopt;
  }

  CutCells::CutCells(const Grid         &grid,
                     const Communicator &communicator,
                     const Settings     &settings)
    : Staircase(grid, settings.geometry_level)
    , geometry(std::make_unique<CutGeometry>(grid,
                                             communicator,
                                             settings,
                                             settings.geometry_level))
    , bases(std::make_unique<CutBases>(*geometry))
  {
  }

  CutCells::~CutCells() = default;

  bool
  CutCells::is_empty() const
  {
    return geometry->boxes.empty() && !geometry->is_bisected;
  }

  unsigned int
  CutCells::needed_cuts(const CellId &id) const
  {
    return geometry->needed_cuts(id) | (edges ? edges->needed_cuts(id) : 0);
  }

  unsigned int
  CutCells::material(const CellId &id) const
  {
    const std::uint32_t box = geometry->box_of(id);
    if (box == none)
      return geometry->scene.material(geometry->scene.object_in(grid.box(id)));
    const std::uint32_t largest = geometry->boxes[box].largest;
    return largest == none ? 0 : geometry->elements[largest].material;
  }

  double
  CutCells::matrix_bytes(const CellId &id, const Extents &n) const
  {
    const unsigned int n_elements = CellLayout(*this, id, false).n_elements;
    double             work       = 0;
    for (unsigned int e = 0; e < n_elements; ++e)
      work +=
        bases->cost(geometry->boxes[geometry->box_of(id)].first_element + e,
                    std::max({n[0], n[1], n[2], std::uint8_t(1)}) - 1);
    // Ten entries for each unit of work, in both precisions, and as much again
    // for the moments and the facets.
    return 2 * 10 * (sizeof(double) + sizeof(float)) * work;
  }

  bool
  CutCells::may_have_wall(const CellId &id) const
  {
    const FacetedScene &scene = geometry->scene;
    return !scene.surfaces_near(grid.box(id), scene.objects_near(grid.box(id)))
              .empty();
  }

  bool
  CutCells::is_wall(const CellId      &id,
                    const unsigned int face,
                    const CellId      &neighbor) const
  {
    const unsigned int d = face / 2;
    // A sheet may lie between the domain and a layer, since version 4.
    if ((grid.absorption(id, d) > 0) + (grid.absorption(neighbor, d) > 0) >
        (!grid.layout().has_former_geometry ? 1 : 0))
      return false;
    // Across a periodic side, the two faces are different rectangles.
    const Box own = grid.box(id), other = grid.box(neighbor);
    Box       rectangle = own.intersection(other);
    for (const double x : {(face % 2 ? own.upper : own.lower)[d],
                           (face % 2 ? other.lower : other.upper)[d]})
      if (rectangle.lower[d] = rectangle.upper[d] = x;
          geometry->scene.has_wall(rectangle, d))
        return true;
    return false;
  }

  unsigned int
  CutCells::material_seen(const Point &point) const
  {
    const std::vector<Material> &materials = grid.model.scene.materials();
    for (unsigned int below = 0; below < 1U << grid.dim; ++below)
      {
        // The smallest cell at the point.
        CellId id;
        for (unsigned int d = 0; d < grid.dim; ++d)
          {
            const std::int64_t last =
              (std::int64_t(grid.n_roots(d) - grid.n_layers(2 * d + 1))
               << max_level) -
              1;
            id.level[d] = max_level;
            id.index[d] =
              std::clamp(grid.position(d, point[d]) - (below >> d & 1),
                         std::int64_t(grid.n_layers(2 * d)) << max_level,
                         last);
          }
        if (const std::uint32_t box = geometry->box_of(id); box != none)
          {
            if (const std::uint32_t element = geometry->element_at(box, point);
                element != none)
              return geometry->elements[element].material;
          }
        else if (const unsigned int whole = material(geometry->leaf_around(id));
                 !materials[whole].metal)
          return whole;
      }
    return std::find_if(materials.begin(),
                        materials.end(),
                        [](const Material &m) { return m.metal; }) -
           materials.begin();
  }
} // namespace hpmaxwell
