#include "edges.h"

#include <hpmaxwell/discretization/cell_layout.h>

#include <set>

#include "sector_search.h"

namespace hpmaxwell
{
  namespace
  {
    /// An integer position, brought into the domain if the axis is periodic.
    std::int64_t
    wrapped(const Grid &grid, const unsigned int axis, const std::int64_t at)
    {
      const std::int64_t period = std::int64_t(grid.n_roots(axis)) << max_level;
      return grid.model.domain.is_periodic(axis) ? (at + period) % period : at;
    }
  } // namespace

  Edges::Edges(const Geometry     &geometry,
               const Communicator &communicator,
               const unsigned int  level)
    : grid(geometry.grid)
    , level(level)
  {
    const std::vector<CellId>          near = cells_near_metal(geometry);
    std::vector<std::vector<CellEdge>> found(near.size());
    communicator.in_parallel(
      near.size(), 64, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t c = begin; c < end; ++c)
          found[c] = find_edges(geometry, near[c]);
      });
    for (std::size_t c = 0; c < near.size(); ++c)
      if (!found[c].empty())
        {
          // Each stretch of an edge is found once from every quadrant around
          // it, so each cell contributes only its share.
          for (const CellEdge &edge : found[c])
            if (grid.n_absorbing_axes(near[c]) == 0)
              length += grid.size(near[c], edge.axis) / edge.n_quadrants;
          ids.push_back(near[c]);
          lists.push_back(std::move(found[c]));
        }
    index.emplace(grid, ids);
    find_vertices(geometry);
    vertex_index.emplace(grid, at_vertices);
  }

  void
  Edges::find_vertices(const Geometry &geometry)
  {
    // The axes of the edges that end in each point, as bits.
    std::map<std::array<std::int64_t, 3>, unsigned int> ends;
    for (std::size_t c = 0; c < ids.size(); ++c)
      for (const CellEdge &edge : lists[c])
        for (const auto &end : {ids[c].span().begin, ids[c].span().end})
          {
            std::array<std::int64_t, 3> point{};
            point[edge.axis] = wrapped(grid, edge.axis, end[edge.axis]);
            for (const unsigned int i : {0, 1})
              point[axes_across(edge.axis)[i]] = line(ids[c], edge)[i];
            ends[point] |= 1U << edge.axis;
          }

    // A vertex is a point where edges along two or three axes end. No edge
    // function fits the field there, so the eight cells around it are to be
    // bisected. They are listed at the level that they shall have; bit d of
    // `below` picks the lower side along axis d.
    std::set<CellId> around;
    for (const auto &[point, axes] : ends)
      if (__builtin_popcount(axes) > 1)
        {
          ++n_vertices;
          for (unsigned int below = 0; below < 8; ++below)
            {
              CellId id;
              for (unsigned int d = 0; d < 3; ++d)
                {
                  id.level[d] = level;
                  id.index[d] =
                    std::clamp<std::int64_t>(
                      wrapped(grid, d, point[d] - (below >> d & 1)),
                      0,
                      (std::int64_t(grid.n_roots(d)) << max_level) - 1) >>
                    (max_level - level);
                }
              if (CellLayout(geometry, id, false).is_whole())
                around.insert(id);
            }
        }
    at_vertices.assign(around.begin(), around.end());
  }

  std::vector<CellEdge>
  Edges::of(const CellId &id) const
  {
    std::vector<CellEdge> edges;
    const std::uint32_t   c = index->any(id);
    if (c >= ids.size())
      return edges;

    // The edges were found on the largest cells that the surfaces allow. A
    // descendant of such a cell inherits those that it touches.
    const Span span = id.span(), whole = ids[c].span();
    const auto touches = [&](const CellEdge &edge, const unsigned int i) {
      const unsigned int d = axes_across(edge.axis)[i];
      return edge.sides[i] ? span.end[d] == whole.end[d] :
                             span.begin[d] == whole.begin[d];
    };
    for (const CellEdge &edge : lists[c])
      if (touches(edge, 0) && touches(edge, 1))
        edges.push_back(edge);
    return edges;
  }

  unsigned int
  Edges::needed_cuts(const CellId &id) const
  {
    unsigned int axes = 0;
    vertex_index->for_each(id.span(), [&](std::uint32_t) {
      for (unsigned int d = 0; d < 3; ++d)
        axes |= (id.level[d] < level) << d;
    });
    return axes;
  }

  std::array<std::int64_t, 2>
  Edges::line(const CellId &id, const CellEdge &edge) const
  {
    const Span                  span = id.span();
    std::array<std::int64_t, 2> place{};
    for (const unsigned int i : {0, 1})
      {
        const unsigned int d = axes_across(edge.axis)[i];
        place[i] = wrapped(grid, d, (edge.sides[i] ? span.end : span.begin)[d]);
      }
    return place;
  }
} // namespace hpmaxwell
