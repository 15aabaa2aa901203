#include <hpmaxwell/discretization/staircase.h>

#include "discretization/coverage/staircase_coverage.h"
#include "discretization/cut_geometry/cut_geometry.h"
#include "model/sides.h"

namespace hpmaxwell
{
  void
  Staircase::declare_parameters(const Section &root)
  {
    root.subsection("Mesh").declare(
      "Geometry level",
      "",
      "How often cells are bisected where a curved or slanted surface cuts "
      "them. If empty, cut cells are bisected where a narrow object or an "
      "adaptive run's band needs it, and a staircase has 2.");
  }

  std::optional<unsigned int>
  Staircase::read_level(const Section &root)
  {
    const Section mesh = root.subsection("Mesh");
    if (!mesh.is_given("Geometry level"))
      return {};
    return mesh.integer("Geometry level", 0, 12);
  }

  Staircase::Staircase(const Grid                       &grid,
                       const std::optional<unsigned int> level)
    : Geometry(std::make_shared<CutGeometry>(grid))
    , level(level.value_or(2))
  {
  }

  Staircase::Staircase(const Section &root, const Grid &grid)
    : Staircase(grid, read_level(root))
  {
  }

  Box
  Staircase::voxels(const Span &span) const
  {
    const unsigned int shift = max_level - level;
    Box                box;
    for (unsigned int d = 0; d < grid.dim; ++d)
      {
        const std::int64_t first = std::int64_t(grid.n_layers(2 * d)) << level;
        const std::int64_t last =
          (std::int64_t(grid.n_roots(d) - grid.n_layers(2 * d + 1)) << level) -
          1;
        box.lower[d] = grid.coordinate(
          d, std::clamp(span.begin[d] >> shift, first, last) << shift);
        box.upper[d] = grid.coordinate(
          d,
          (std::clamp((span.end[d] - 1) >> shift, first, last) + 1) << shift);
      }
    return box;
  }

  Point
  Staircase::voxel_center(const std::array<std::int64_t, 3> &position) const
  {
    return voxels(
             {position, {position[0] + 1, position[1] + 1, position[2] + 1}})
      .center();
  }

  unsigned int
  Staircase::cuts_for_surfaces(const CellId &id) const
  {
    unsigned int axes = 0;
    for (unsigned int d = 0; d < grid.dim; ++d)
      axes |= (id.level[d] < level) << d;
    if (!axes || grid.model.scene.objects().empty())
      return 0;
    bool is_cut = grid.model.scene.cuts(voxels(id.span()));
    for (unsigned int face = 0; face < 2 * grid.dim && !is_cut; ++face)
      is_cut = has_edge_on_face(id, face);
    return is_cut ? axes : 0;
  }

  bool
  Staircase::has_edge_on_face(const CellId &id, const unsigned int face) const
  {
    const Scene       &scene = grid.model.scene;
    const unsigned int axis  = face / 2;
    const Span         span  = id.span();
    const std::int64_t inside =
                         face % 2 ? span.end[axis] - 1 : span.begin[axis],
                       outside = face % 2 ? inside + 1 : inside - 1;
    Span beyond                = span;
    beyond.begin[axis]         = outside;
    beyond.end[axis]           = outside + 1;
    if (!scene.touches_metal(voxels(beyond)))
      return false;

    // A larger face has too many voxels to try.
    for (unsigned int d = 0; d < grid.dim; ++d)
      if (d != axis && id.level[d] + 1U < level)
        return scene.cuts(voxels(beyond));

    bool is_found[2] = {};
    for (unsigned int corner = 0; corner < 1U << grid.dim; ++corner)
      if (!(corner >> axis & 1))
        {
          std::array<std::int64_t, 3> position{};
          for (unsigned int d = 0; d < grid.dim; ++d)
            position[d] = corner >> d & 1 ? span.end[d] - 1 : span.begin[d];
          position[axis]   = std::min(inside, outside);
          const Point from = voxel_center(position);
          ++position[axis];
          const Point to = voxel_center(position);
          is_found[from != to && scene.blocks(from, to)] = true;
        }
    return is_found[0] && is_found[1];
  }

  unsigned int
  Staircase::material(const CellId &id) const
  {
    return grid.model.scene.objects().empty() ?
             0 :
             grid.model.scene.material_at(voxel_center(id.span().begin));
  }

  unsigned int
  Staircase::material_seen(const Point &point) const
  {
    const Scene &scene = grid.model.scene;
    unsigned int seen  = 0;
    for (unsigned int below = 0; below < 1U << grid.dim; ++below)
      {
        std::array<std::int64_t, 3> at{};
        for (unsigned int d = 0; d < grid.dim; ++d)
          at[d] = grid.position(d, point[d]) - (below >> d & 1);
        seen = scene.material_at(voxel_center(at));
        if (!scene.materials()[seen].metal)
          break;
      }
    return seen;
  }

  bool
  Staircase::may_have_wall(const CellId &id) const
  {
    return !grid.model.scene.objects().empty() &&
           grid.model.scene.touches_metal(voxels(id.span()));
  }

  std::pair<Point, Point>
  Staircase::crossing(const CellId      &id,
                      const unsigned int face,
                      const CellId      &neighbor) const
  {
    const unsigned int axis  = face / 2;
    const Span         below = (face % 2 ? id : neighbor).span(),
               above         = (face % 2 ? neighbor : id).span();
    std::array<std::int64_t, 3> position{};
    for (unsigned int d = 0; d < 3; ++d)
      position[d] = std::max(below.begin[d], above.begin[d]);

    position[axis]   = below.end[axis] - 1;
    const Point from = voxel_center(position);
    position[axis]   = above.begin[axis];
    return {from, voxel_center(position)};
  }

  bool
  Staircase::is_wall(const CellId      &id,
                     const unsigned int face,
                     const CellId      &neighbor) const
  {
    const unsigned int axis = face / 2;
    const auto [from, to]   = crossing(id, face, neighbor);
    const CellId &below     = face % 2 ? id : neighbor,
                 &above     = face % 2 ? neighbor : id;
    const Model &model      = grid.model;

    // The way may lead out of one periodic side and in at the other.
    if (below.span().end[axis] != above.span().begin[axis])
      return is_closed_towards(2 * axis + 1, from) ||
             is_closed_towards(2 * axis, to);
    if (const bool leaves = grid.absorption(above, axis) > 0;
        leaves != (grid.absorption(below, axis) > 0))
      return !grid.layout().has_former_geometry &&
             sheet_in_side(model, 2 * axis + leaves, from);
    return from != to && model.scene.blocks(from, to);
  }

  std::vector<double>
  Staircase::captured_volumes(const Topology &topology) const
  {
    return volumes_in_staircase(*this, topology);
  }

  /// The area of the steps does not tend to that of the surface.
  std::optional<double>
  Staircase::captured_area(unsigned int) const
  {
    return std::nullopt;
  }

  std::vector<std::string>
  Staircase::judge_objects(const Communicator &communicator) const
  {
    return judge_staircase(*this, communicator);
  }

  /// The voxels follow from the grid and the case, with no choice between.
  std::string
  Staircase::save() const
  {
    return {};
  }
} // namespace hpmaxwell
