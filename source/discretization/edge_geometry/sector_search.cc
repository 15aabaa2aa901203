#include "sector_search.h"

#include <hpmaxwell/discretization/cell_layout.h>

#include "discretization/mesh/root_range.h"

namespace hpmaxwell
{
  namespace
  {
    using Position = std::array<std::int64_t, 3>;

    /// Whether metal may touch a span of cells. An absorbing layer continues
    /// the scene at the domain's side, so its cells are clamped to that side.
    bool
    is_near_metal(const Grid &grid, const Span &span)
    {
      const Box &domain = grid.model.domain.box;
      Box        box;
      for (unsigned int d = 0; d < grid.dim; ++d)
        {
          const auto inside = [&](const std::int64_t position) {
            return std::clamp(grid.coordinate(d, position),
                              domain.lower[d],
                              domain.upper[d]);
          };
          box.lower[d] = inside(span.begin[d]);
          box.upper[d] = inside(span.end[d]);

          // Metal may lie just across a periodic side.
          if (grid.model.domain.is_periodic(d) &&
              (box.lower[d] == domain.lower[d] ||
               box.upper[d] == domain.upper[d]))
            std::tie(box.lower[d], box.upper[d]) =
              std::pair(domain.lower[d], domain.upper[d]);
        }
      return grid.model.scene.touches_metal(box);
    }

    /// Bisects a cell as the surfaces require, and lists the resulting cells
    /// that metal may touch.
    void
    list_leaves(const Geometry      &geometry,
                const CellId        &id,
                std::vector<CellId> &found)
    {
      const unsigned int axes = geometry.needed_cuts(id);
      if (!axes)
        return found.push_back(id);
      for (unsigned int halves = 0; halves < 8; ++halves)
        if ((halves & ~axes) == 0)
          {
            CellId child = id;
            for (unsigned int d = 0; d < 3; ++d)
              if (axes >> d & 1)
                {
                  ++child.level[d];
                  child.index[d] = 2 * id.index[d] + (halves >> d & 1);
                }
            if (is_near_metal(geometry.grid, child.span()))
              list_leaves(geometry, child, found);
          }
    }

    /// The same for a block of root cells. Halving the block skips empty space
    /// in a logarithmic number of queries.
    void
    list_roots(const Geometry      &geometry,
               const Span          &span,
               std::vector<CellId> &found)
    {
      if (!is_near_metal(geometry.grid, span))
        return;
      CellId       first;
      Position     n{};
      unsigned int longest = 0;
      for (unsigned int d = 0; d < 3; ++d)
        {
          first.index[d] = span.begin[d] >> max_level;
          n[d]           = (span.end[d] - span.begin[d]) >> max_level;
          longest        = n[d] > n[longest] ? d : longest;
        }
      if (n[longest] == 1)
        return list_leaves(geometry, first, found);
      Span lower = span, upper = span;
      lower.end[longest] = upper.begin[longest] =
        span.begin[longest] + (n[longest] / 2 << max_level);
      list_roots(geometry, lower, found);
      list_roots(geometry, upper, found);
    }

    /// Walks around an edge of a cell, from quadrant to quadrant, until it
    /// meets a wall. The quadrants are numbered counterclockwise, and in
    /// quadrant 0 the cell lies above the edge along both axes across it. The
    /// walk keeps an integer position right beside the edge, so it finds its
    /// way among cells of any size.
    class Walk
    {
    public:
      enum class Step
      {
        taken,
        electric_wall,
        magnetic_wall,
        blocked ///< By a cut cell, an open side or a port.
      };

      Walk(const Geometry    &geometry,
           const CellId      &id,
           const unsigned int axis,
           const unsigned int quadrant)
        : quadrant(quadrant)
        , id(id)
        , geometry(geometry)
        , grid(geometry.grid)
        , across(axes_across(axis))
      {
        const Span span = id.span();
        at[axis]        = (span.begin[axis] + span.end[axis]) / 2;
        for (const unsigned int i : {0, 1})
          at[across[i]] =
            sides()[i] ? span.end[across[i]] - 1 : span.begin[across[i]];
      }

      /// On which sides of the present cell the edge lies.
      std::array<unsigned int, 2>
      sides() const
      {
        return {quadrant == 1 || quadrant == 2, quadrant >= 2};
      }

      /// Goes on to the next quadrant, counterclockwise if @p forwards.
      Step
      step(const bool forwards)
      {
        // The next quadrant lies beyond one of the two faces that contain the
        // edge. Which of them alternates from quadrant to quadrant.
        const unsigned int i = (quadrant + !forwards) % 2, d = across[i],
                           face   = 2 * d + sides()[i];
        const std::int64_t period = std::int64_t(grid.n_roots(d)) << max_level;
        Position           next   = at;
        next[d] += face % 2 ? 1 : -1;
        if (is_guide_port(grid, id, face))
          return Step::blocked;
        if ((next[d] < 0 || next[d] >= period) &&
            !grid.model.domain.is_periodic(d))
          return geometry.is_electric_side(id, face) ? Step::electric_wall :
                 grid.model.domain.sides[face] == Boundary::pmc ?
                                                       Step::magnetic_wall :
                                                       Step::blocked;
        next[d] = (next[d] + period) % period;

        const CellId     other = leaf_at(next);
        const CellLayout layout(
          geometry,
          other,
          grid.model.scene.materials()[geometry.material(other)].metal);
        if (layout.kind == CellKind::metal || geometry.is_wall(id, face, other))
          return Step::electric_wall;

        // The potentials hold for whole cells, and not in coordinates that an
        // absorbing layer stretches across the edge.
        if (!layout.is_whole() || grid.absorption(id, d) > 0 ||
            grid.absorption(other, d) > 0)
          return Step::blocked;
        std::tie(at, id) = std::pair(next, other);
        quadrant         = (quadrant + (forwards ? 1 : 3)) % 4;
        return Step::taken;
      }

      unsigned int quadrant;
      CellId       id;

    private:
      /// The largest cell at a position that needs no further bisection.
      CellId
      leaf_at(const Position &position) const
      {
        CellId leaf;
        for (unsigned int d = 0; d < grid.dim; ++d)
          leaf.index[d] = position[d] >> max_level;
        while (const unsigned int axes = geometry.needed_cuts(leaf))
          for (unsigned int d = 0; d < grid.dim; ++d)
            if (axes >> d & 1)
              leaf.index[d] = position[d] >> (max_level - ++leaf.level[d]);
        return leaf;
      }

      const Geometry                   &geometry;
      const Grid                       &grid;
      const std::array<unsigned int, 2> across;
      Position                          at{};
    };

    /// The edge along an @p axis around which a cell fills a @p quadrant, if
    /// the field is singular there.
    std::optional<CellEdge>
    find_edge(const Geometry    &geometry,
              const CellId      &id,
              const unsigned int axis,
              const unsigned int quadrant)
    {
      Walk     walk(geometry, id, axis, quadrant);
      CellEdge edge{axis, walk.sides(), 0, 0, {}};
      Sector   sector{};

      // Walk backwards to the first wall, and then forwards to the second,
      // which collects the sector's materials in order. A full turn without a
      // wall means that there is no metal edge.
      for (const bool forwards : {false, true})
        {
          edge.first_quadrant = walk.quadrant;
          sector.quadrants.clear();
          Walk::Step last = Walk::Step::taken;
          while (last == Walk::Step::taken && sector.quadrants.size() < 4)
            {
              sector.quadrants.push_back(
                geometry.grid.model.scene
                  .materials()[geometry.material(walk.id)]);
              last = walk.step(forwards);
            }
          if (last == Walk::Step::taken || last == Walk::Step::blocked)
            return std::nullopt;
          sector.is_electric[forwards] = last == Walk::Step::electric_wall;
        }

      // In one medium that fills the angle omega, the exponent is pi / omega
      // between walls of one kind, and half of that between an electric and a
      // magnetic wall. The field is singular if it is below 1. So like walls
      // need more than two quadrants, and unlike ones more than one.
      edge.n_quadrants = sector.quadrants.size();
      if (edge.n_quadrants <=
          (sector.is_electric[0] == sector.is_electric[1] ? 2 : 1))
        return std::nullopt;
      edge.potentials =
        find_potentials(sector)[(quadrant + 4 - edge.first_quadrant) % 4];

      // A cell measures its angle from the first axis across the edge. In an
      // odd quadrant that runs against the sense of the walk.
      if (quadrant % 2)
        edge.potentials = mirrored(edge.potentials);
      return edge;
    }
  } // namespace

  std::vector<CellId>
  cells_near_metal(const Geometry &geometry)
  {
    Span all{};
    for (unsigned int d = 0; d < 3; ++d)
      all.end[d] = std::int64_t(geometry.grid.n_roots(d)) << max_level;
    std::vector<CellId> found;
    list_roots(geometry, all, found);
    return found;
  }

  std::vector<CellEdge>
  find_edges(const Geometry &geometry, const CellId &id)
  {
    const Grid           &grid = geometry.grid;
    std::vector<CellEdge> edges;
    if (CellLayout(geometry,
                   id,
                   grid.model.scene.materials()[geometry.material(id)].metal)
          .is_whole())
      for (unsigned int axis = grid.dim == 3 ? 0 : 2; axis < 3; ++axis)
        for (unsigned int quadrant = 0; quadrant < 4; ++quadrant)
          if (const auto edge = find_edge(geometry, id, axis, quadrant))
            edges.push_back(*edge);
    return edges;
  }
} // namespace hpmaxwell
