#include "wall_faces.h"

#include "discretization/cut_elements/stored_elements.h"
#include "discretization/mesh/root_range.h"
#include "model/sides.h"

namespace hpmaxwell
{
  namespace
  {
    /// The cells and patches beyond which a face of a whole cell is metal.
    std::vector<CellId>
    walls_beyond(const Topology     &topology,
                 const std::uint32_t cell,
                 const unsigned int  face)
    {
      const Topology::Neighbors others = topology.neighbors(cell, face);
      if (others.begin() == others.end() &&
          topology.geometry.is_electric_side(topology.ids[cell], face))
        return {topology.ids[cell]};
      std::vector<CellId> found;
      for (const Topology::Neighbor &other : others)
        if (const std::uint32_t box = topology.cut_box(other.cell); box != none)
          {
            for (const CutBox::Patch &patch : topology.cut.boxes[box].patches)
              if (patch.side == (face ^ 1) && patch.face == none &&
                  std::count(found.begin(), found.end(), patch.id) == 0)
                found.push_back(patch.id);
          }
        else if (other.wall)
          found.push_back(topology.ids[other.cell]);
      return found;
    }

    bool
    is_wall(const Grid &grid, const CutFace &face)
    {
      if (face.side != none && is_guide_port(grid, face.patches[0], face.side))
        return false;
      if (face.beyond != CutFace::Beyond::cells)
        return face.beyond == CutFace::Beyond::wall;
      const unsigned int d = face.side / 2;
      const std::int64_t there =
        CutGeometry::beyond(face.patches[0], face.side).begin[d];
      return grid.model.domain.sides[face.side] == Boundary::pec &&
             (there < 0 || there >> max_level >= grid.n_roots(d));
    }

    /// The part of a cell's face that lies opposite another cell.
    Box
    common_rectangle(const Grid        &grid,
                     const CellId      &id,
                     const unsigned int face,
                     const CellId      &other)
    {
      const Box own        = grid.box(id);
      Box       part       = own.intersection(grid.box(other));
      part.lower[face / 2] = part.upper[face / 2] =
        (face % 2 ? own.upper : own.lower)[face / 2];
      return part;
    }

    /// The side of the domain that a point lies in, if @p normal leaves there.
    std::optional<unsigned int>
    side_at(const Domain &domain, const Point &point, const Point &normal)
    {
      for (unsigned int side = 0; side < 2 * domain.dim; ++side)
        if (const unsigned int d = side / 2;
            (side % 2 ? normal[d] : -normal[d]) > 0.5 &&
            std::abs(point[d] - side_plane(domain, side)) <=
              2 * domain.uncertainty(d))
          return side;
      return std::nullopt;
    }
  } // namespace

  std::vector<WallFace>
  wall_faces(const Space &space, const std::uint32_t cell)
  {
    const Grid           &grid = space.grid;
    std::vector<WallFace> all;
    for (unsigned int face = 0;
         face < 2 * grid.dim && space.layout(cell).is_whole();
         ++face)
      for (const CellId &id : walls_beyond(*space.topology, cell, face))
        {
          const Box part =
            common_rectangle(grid, space.topology->ids[cell], face, id);
          Point size     = part.size();
          size[face / 2] = 1;
          if (*std::min_element(size.begin(), size.begin() + grid.dim) > 0 &&
              !is_guide_port(grid, space.topology->ids[cell], face))
            all.push_back({cell, none, none, face, part});
        }
    for (const StoredElement &element : StoredElements(space, cell))
      for (const auto &[f, side] : element.geometry.faces)
        if (is_wall(grid, space.topology->cut.faces[f]))
          all.push_back({cell, element.index, f, 0, {}});
    return all;
  }

  std::pair<Point, Point>
  middle_of(const Space &space, const WallFace &wall)
  {
    Point normal;
    normal[wall.face / 2] = wall.face % 2 ? 1 : -1;
    return wall.element == none ?
             std::pair(wall.rectangle.center(), normal) :
             middle_of(space.topology->cut.faces[wall.cut_face],
                       space.grid.dim);
  }

  std::pair<Point, Point>
  middle_of(const CutFace &face, const unsigned int dim)
  {
    const Facet &largest =
      *std::max_element(face.triangles.begin(),
                        face.triangles.end(),
                        [](const Facet &a, const Facet &b) {
                          return norm(area_vector(a)) < norm(area_vector(b));
                        });
    Point middle = 1.0 / 3 * (largest[0] + largest[1] + largest[2]);
    Point normal = area_vector(largest);
    for (unsigned int d = dim; d < 3; ++d)
      middle[d] = normal[d] = 0;
    return {middle, 1 / norm(normal) * normal};
  }

  WallMetal
  metal_of(const Space &space, const WallFace &wall)
  {
    const Model &model          = space.grid.model;
    const auto [middle, normal] = middle_of(space, wall);
    Point at                    = within_domain(space.grid, middle);

    // From within an absorbing layer, a sheet in the side is seen from behind.
    std::optional<unsigned int> side = side_at(model.domain, at, normal);
    if (const auto behind = side_at(model.domain, at, -1 * normal);
        behind && model.domain.sides[*behind] == Boundary::pml)
      side = behind;
    if (side && model.domain.sides[*side] != Boundary::pec)
      {
        if (const auto sheet = sheet_in_side(model, *side, at))
          return {{{*sheet, HUGE_VAL}}};
        if (model.domain.is_periodic(*side / 2))
          at[*side / 2] = side_plane(model.domain, *side ^ 1);
      }

    // Facets, and a staircase more so, lie off the true surface.
    const double size =
      norm(space.grid.box(space.topology->extent(wall.cell)).size());
    for (const double part : {1e-5, 1e-3, 3e-2, 1.0})
      {
        const auto [distance, layers] =
          model.scene.wall_near(at, normal, part * size);
        if (!layers.empty())
          {
            double end = distance;
            for (const Scene::Layer &layer : layers)
              end += layer.thickness;
            const auto last =
              side || std::isinf(end) ?
                std::nullopt :
                side_at(model.domain, at + end * normal, normal);
            return {layers, last && model.domain.sides[*last] == Boundary::pec};
          }
        if (const Point next = at + part * size * normal;
            !model.domain.contains({next, next}))
          break;
      }
    return {};
  }

  Point
  within_domain(const Grid &grid, Point point)
  {
    const Box &box = grid.model.domain.box;
    for (unsigned int d = 0; d < grid.dim; ++d)
      {
        const double margin = 1e-6 * box.size()[d];
        point[d] =
          std::clamp(point[d],
                     box.lower[d] + (grid.n_layers(2 * d) > 0) * margin,
                     box.upper[d] - (grid.n_layers(2 * d + 1) > 0) * margin);
      }
    return point;
  }
} // namespace hpmaxwell
