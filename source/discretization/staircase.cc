#include <hpmaxwell/discretization/staircase.h>

namespace hpmaxwell
{
  void
  Staircase::declare_parameters(const Section &root)
  {
    root.subsection("Mesh").declare("Geometry level",
                                    "2",
                                    "How often cells are bisected where a "
                                    "curved or slanted surface cuts them.");
  }

  Staircase::Staircase(const Section &root, const Grid &grid)
    : grid(grid)
    , level(root.subsection("Mesh").integer("Geometry level", 0, 12))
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
  Staircase::needed_cuts(const CellId &id) const
  {
    unsigned int axes = 0;
    for (unsigned int d = 0; d < grid.dim; ++d)
      axes |= (id.level[d] < level) << d;
    return axes && !grid.model.scene.objects().empty() &&
               (grid.model.scene.cuts(voxels(id.span())) ||
                has_edge_on_face(id)) ?
             axes :
             0;
  }

  bool
  Staircase::has_edge_on_face(const CellId &id) const
  {
    const Span span   = id.span();
    Span       around = span;
    for (unsigned int d = 0; d < grid.dim; ++d)
      {
        if (id.level[d] + 1U < level)
          return false;
        --around.begin[d];
        ++around.end[d];
      }
    if (!grid.model.scene.touches_metal(voxels(around)))
      return false;

    // The cell holds at most two voxels along each axis, one in each corner.
    for (unsigned int face = 0; face < 2 * grid.dim; ++face)
      {
        const unsigned int axis        = face / 2;
        bool               is_found[2] = {};
        for (unsigned int corner = 0; corner < 1U << grid.dim; ++corner)
          if ((corner >> axis & 1) == face % 2)
            {
              std::array<std::int64_t, 3> position = span.begin;
              for (unsigned int d = 0; d < grid.dim; ++d)
                if (corner >> d & 1)
                  position[d] = span.end[d] - 1;
              const Point inside = voxel_center(position);
              position[axis] += face % 2 ? 1 : -1;
              const Point outside = voxel_center(position);
              is_found[inside != outside &&
                       (face % 2 ? grid.model.scene.blocks(inside, outside) :
                                   grid.model.scene.blocks(outside, inside))] =
                true;
            }
        if (is_found[0] && is_found[1])
          return true;
      }
    return false;
  }

  unsigned int
  Staircase::material(const CellId &id) const
  {
    return grid.model.scene.objects().empty() ?
             0 :
             grid.model.scene.material_at(voxel_center(id.span().begin));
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
    const Scene &scene      = grid.model.scene;
    if ((face % 2 ? id : neighbor).span().end[axis] ==
        (face % 2 ? neighbor : id).span().begin[axis])
      return from != to && scene.blocks(from, to);

    // The way leads out of one periodic side and in at the other.
    Point        out = from, in = to;
    const double beyond = 1e-6 * (to[axis] - grid.lines(axis).front());
    out[axis]           = grid.lines(axis).back() + beyond;
    in[axis]            = grid.lines(axis).front() - beyond;
    return scene.blocks(from, out) || scene.blocks(in, to);
  }
} // namespace hpmaxwell
