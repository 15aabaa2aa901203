#include <hpmaxwell/discretization/cut_cells.h>
#include <hpmaxwell/model/shape.h>

#include "cut_record.h"
#include "discretization/coverage/cut_coverage.h"
#include "discretization/cut_elements/cut_bases.h"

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
                     const Settings     &settings,
                     const std::string  &stored)
    : Geometry(stored.empty() ?
                 std::make_shared<CutGeometry>(grid, communicator, settings) :
                 std::make_shared<CutGeometry>(grid,
                                               communicator,
                                               settings,
                                               CutRecord::load(stored)))
  {
  }

  bool
  CutCells::is_empty() const
  {
    return cut->boxes.empty() && !cut->is_bisected;
  }

  unsigned int
  CutCells::cuts_for_surfaces(const CellId &id) const
  {
    return cut->needed_cuts(id);
  }

  unsigned int
  CutCells::material(const CellId &id) const
  {
    const std::uint32_t box = cut->box_of(id);
    if (box == none)
      return cut->scene.material(cut->scene.object_in(grid.box(id)));
    const std::uint32_t largest = cut->boxes[box].largest;
    return largest == none ? 0 : cut->elements[largest].material;
  }

  bool
  CutCells::may_have_wall(const CellId &id) const
  {
    const FacetedScene &scene = cut->scene;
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
          cut->scene.has_wall(rectangle, d))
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
        if (const std::uint32_t box = cut->box_of(id); box != none)
          {
            if (const std::uint32_t element = cut->element_at(box, point);
                element != none)
              return cut->elements[element].material;
          }
        else if (const unsigned int whole = material(cut->leaf_around(id));
                 !materials[whole].metal)
          return whole;
      }
    return std::find_if(materials.begin(),
                        materials.end(),
                        [](const Material &m) { return m.metal; }) -
           materials.begin();
  }

  std::vector<double>
  CutCells::captured_volumes(const Topology &) const
  {
    return volumes_of_cut_objects(*cut);
  }

  std::optional<double>
  CutCells::captured_area(const unsigned int object) const
  {
    return hpmaxwell::captured_area(cut->scene, object);
  }

  std::vector<std::string>
  CutCells::judge_objects(const Communicator &) const
  {
    return judge_cut_objects(*cut);
  }

  std::string
  CutCells::save() const
  {
    CutRecord record = *cut->record;
    for (std::uint32_t b = 0; b < cut->boxes.size(); ++b)
      {
        std::vector<Frame> &frames = record.cells.at(cut->ids[b]).frames;
        frames.resize(cut->boxes[b].n_elements);
        for (std::uint32_t e = 0; e < frames.size(); ++e)
          frames[e] = bases->frame(cut->boxes[b].first_element + e);
      }
    return record.save();
  }
} // namespace hpmaxwell
