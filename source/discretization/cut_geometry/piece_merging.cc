#include "piece_merging.h"

#include <utility>

#include "discretization/pieces/piece_groups.h"
#include "piece_boundaries.h"

namespace hpmaxwell
{
  namespace
  {
    /// When a group may join a neighbour. Thickness is volume over surface, as
    /// a part of the same for its cell; the time step is about proportional to
    /// it.
    struct Rule
    {
      double below; ///< The thickness below which it applies.
      double gain;  ///< The least factor by which that must rise.
      double reach; ///< The most cells that the result may span along an axis.
      bool   across_seams;
      bool   around_walls;
      bool   across_materials;
    };

    /**
     * A slab of 0.44 cells has the thickness 0.7, and 0.7 of the cell's step.
     * The later rules trade accuracy near a sliver for the step. The last gives
     * up a layer that would take a thousand steps for one, and whose effect is
     * a thousandth of a cell's.
     */
    constexpr Rule rules[] = {{0.7, 1.1, 2.001, false, false, false},
                              {0.2, 2, HUGE_VAL, true, false, false},
                              {0.05, 4, HUGE_VAL, true, true, false},
                              {1e-3, 4, HUGE_VAL, true, true, true}};

    /// Thickness overlooks a thin arm, which PieceBoundaries::stiffness() sees.
    /// At this one an element has 0.7 of the cell's step: the integrator allows
    /// 3.7 over its rate, and 4.1 over that of a cell's two axes.
    constexpr double most_stiffness = 3.7 / 4.1 / 0.7;

    /// What a join must do for a stiffer group. Its thickness is of no account.
    constexpr Rule stiff_rules[] = {
      {HUGE_VAL, 1.05, 3.001, false, false, false},
      {HUGE_VAL, 1.05, 3.001, true, false, false}};

    /// Lets ties fall alike under any round-off.
    double
    rounded(const double value)
    {
      return float(value * 1.000000123);
    }

    /// The groups of pieces, with their sizes.
    class Merger
    {
    public:
      struct Group
      {
        std::uint32_t cell;
        unsigned int  material;
        double        own_volume; ///< Of the piece that stands for it.
        double        volume, area;
        Box           bounds;
        std::map<std::uint32_t, double> openings; ///< Their areas, by group.
        std::vector<std::uint32_t>      members;
      };

      Merger(const SurfaceCells &surface,
             const PieceMerging &numbers,
             const std::size_t   n)
        : pieces(n)
        , sides_of_seams(n)
        , surface(surface)
        , boundaries(surface)
        , dim(surface.scene.grid.dim)
      {
        pieces.walls.resize(n);
        for (std::uint32_t c = 0; c < surface.cells.size(); ++c)
          for (const CellPieces::Piece &piece : surface.cells[c]->pieces)
            groups.push_back(
              {c,
               piece.material,
               piece.volume,
               piece.volume,
               surface.is_cut[c] ? 0 : piece.volume / cell_thickness(c),
               piece.bounds,
               {},
               {std::uint32_t(groups.size())}});

        for (std::uint32_t c = 0; c < surface.cells.size(); ++c)
          for (const Portal &portal : surface.cells[c]->portals)
            add(portal,
                {numbers.number(c, portal.regions[0]),
                 numbers.number(c, portal.regions[1])},
                nullptr);
        for (const SurfaceCells::Contact &contact : surface.contacts)
          for (const Portal &portal : contact.portals)
            add(portal,
                {numbers.number(contact.cells[0], portal.regions[0]),
                 numbers.number(contact.cells[1], portal.regions[1])},
                &contact);
      }

      double
      thickness(const Group &group) const
      {
        return group.area > 0 ? rounded(group.volume / group.area /
                                        cell_thickness(group.cell)) :
                                0;
      }

      /// The groups that are thinner than @p limit, the thinnest first.
      std::vector<std::uint32_t>
      thin_groups(const double limit)
      {
        std::vector<std::pair<double, std::uint32_t>> found;
        for (std::uint32_t g = 0; g < groups.size(); ++g)
          if (pieces.find(g) == g && thickness(groups[g]) < limit)
            found.emplace_back(thickness(groups[g]), g);
        std::sort(found.begin(), found.end());
        std::vector<std::uint32_t> sorted;
        for (const auto &entry : found)
          sorted.push_back(entry.second);
        return sorted;
      }

      /// Of the neighbours that a rule allows, the one with the largest
      /// opening.
      std::uint32_t
      partner(const std::uint32_t g, const Rule &rule)
      {
        const Group  &group   = groups[g];
        std::uint32_t best    = none;
        double        largest = 0;
        if (pieces.find(g) != g || thickness(group) >= rule.below)
          return none;
        for (const auto &[n, area] : group.openings)
          {
            const Group &other = groups[n];
            const bool   gains =
              (group.volume + other.volume) * group.area >=
              rule.gain * group.volume * (group.area + other.area - 2 * area);
            if (gains && rounded(area) > largest && may_join(g, n, rule))
              std::tie(best, largest) = std::pair(n, rounded(area));
          }
        return best;
      }

      /// That of a group, with another if that is not none.
      double
      stiffness(const std::uint32_t g, const std::uint32_t n = none) const
      {
        std::vector<std::uint32_t> members = groups[g].members;
        if (n != none)
          members.insert(members.end(),
                         groups[n].members.begin(),
                         groups[n].members.end());
        return rounded(boundaries.stiffness(
          members, groups[n != none && is_larger(n, g) ? n : g].cell));
      }

      /// Joins each stiff group to the neighbour that helps it most.
      void
      join_stiff_groups(const Rule &rule, const Communicator &communicator)
      {
        std::vector<std::uint32_t> open;
        for (std::uint32_t g = 0; g < groups.size(); ++g)
          if (pieces.find(g) == g && (!rule.across_seams || is_at_seam(g)) &&
              (surface.is_cut[groups[g].cell] || groups[g].members.size() > 1))
            open.push_back(g);
        while (!open.empty())
          {
            std::vector<std::vector<std::uint32_t>> allowed(open.size());
            for (std::size_t i = 0; i < open.size(); ++i)
              for (const auto &[n, area] : groups[open[i]].openings)
                if (may_join(open[i], n, rule))
                  allowed[i].push_back(n);

            // The stiffness after the join, the group and its partner.
            std::vector<std::tuple<double, std::uint32_t, std::uint32_t>> joins(
              open.size());
            communicator.in_parallel(
              open.size(), 1, [&](const std::size_t i, std::size_t) {
                const double own = allowed[i].empty() ? 0 : stiffness(open[i]);
                joins[i]         = {own / rule.gain, open[i], none};
                for (const std::uint32_t n : allowed[i])
                  if (own > most_stiffness)
                    joins[i] =
                      std::min(joins[i], {stiffness(open[i], n), open[i], n});
              });
            std::sort(joins.begin(), joins.end());

            std::set<std::uint32_t> changed, next;
            for (const auto &[after, g, n] : joins)
              if (n != none)
                {
                  if (!changed.count(g) && !changed.count(n))
                    {
                      changed.insert({g, n});
                      join(g, n);
                    }
                  next.insert(g);
                }
            std::set<std::uint32_t> again;
            for (const std::uint32_t g : next)
              again.insert(pieces.find(g));
            open.assign(again.begin(), again.end());
          }
      }

      /// The larger piece stands for the two, unless it changes its material.
      void
      join(std::uint32_t kept, std::uint32_t added)
      {
        if (groups[kept].material == groups[added].material &&
            is_larger(added, kept))
          std::swap(kept, added);
        Group &group = groups[kept], &other = groups[added];
        group.members.insert(group.members.end(),
                             other.members.begin(),
                             other.members.end());
        group.volume += other.volume;
        group.area += other.area - 2 * group.openings[added];
        group.bounds = group.bounds.hull(other.bounds);
        for (const auto &[n, area] : std::map(std::move(other.openings)))
          {
            groups[n].openings.erase(added);
            if (n != kept)
              groups[n].openings[kept] = group.openings[n] += area;
          }
        pieces.join(kept, added);
        sides_of_seams.join(kept, added);
      }

      PieceMerging::LostLayer
      describe(const Group &group) const
      {
        const double size = 2 * dim * cell_thickness(group.cell);
        return {group.bounds.center(),
                group.material,
                2 * group.volume / group.area / size,
                group.area / 2 / std::pow(size, dim - 1)};
      }

      std::vector<Group> groups;
      PieceGroups        pieces;

    private:
      bool
      is_at_seam(const std::uint32_t g)
      {
        return std::any_of(groups[g].openings.begin(),
                           groups[g].openings.end(),
                           [&](const auto &opening) {
                             return sides_of_seams.are_separated(g,
                                                                 opening.first);
                           });
      }

      bool
      is_larger(const std::uint32_t a, const std::uint32_t b) const
      {
        return rounded(groups[a].own_volume) > rounded(groups[b].own_volume);
      }

      bool
      may_join(const std::uint32_t a, const std::uint32_t b, const Rule &rule)
      {
        return spans_at_most(groups[a], groups[b], rule.reach) &&
               (rule.across_materials ||
                groups[a].material == groups[b].material) &&
               (rule.across_seams || !sides_of_seams.are_separated(a, b)) &&
               (rule.around_walls || !pieces.are_separated(a, b));
      }

      double
      cell_size(const std::uint32_t cell, const unsigned int axis) const
      {
        return surface.scene.grid.size(surface.cells[cell]->id, axis);
      }

      bool
      spans_at_most(const Group &a, const Group &b, const double n_cells) const
      {
        const Point size = a.bounds.hull(b.bounds).size();
        for (unsigned int d = 0; d < dim; ++d)
          if (size[d] >
              n_cells * std::max(cell_size(a.cell, d), cell_size(b.cell, d)))
            return false;
        return true;
      }

      double
      cell_thickness(const std::uint32_t cell) const
      {
        double sum = 0;
        for (unsigned int d = 0; d < dim; ++d)
          sum += 2 / cell_size(cell, d);
        return 1 / sum;
      }

      void
      add(const Portal                       &portal,
          const std::array<std::uint32_t, 2> &sides,
          const SurfaceCells::Contact        *contact)
      {
        const double area =
          norm(area_vector(portal.polygon)) / surface.scene.depth;
        const bool is_barrier = contact && contact->is_barrier;
        if (portal.is_seam)
          sides_of_seams.separate(sides[0], sides[1]);
        if (portal.is_sheet && sides[1] != none)
          pieces.separate(sides[0], sides[1]);
        for (const unsigned int side : {0, 1})
          if (const std::uint32_t own = sides[side], other = sides[1 - side];
              own != none)
            {
              groups[own].area += surface.is_cut[groups[own].cell] ? area : 0;
              boundaries.add(own,
                             portal,
                             side,
                             contact ? -1.0 * side * contact->shift : Point(),
                             is_barrier || portal.is_sheet ? none : other);
              if (is_barrier)
                continue;
              if (portal.is_sheet || other == none)
                pieces.walls[own].add(
                  portal.polygon,
                  (side ? -1 : 1) * portal.normal,
                  surface.cells[groups[own].cell]->convex.box);
              else
                groups[own].openings[other] += area;
            }
      }

      PieceGroups         sides_of_seams; ///< The same groups.
      const SurfaceCells &surface;
      PieceBoundaries     boundaries;
      const unsigned int  dim;
    };
  } // namespace

  PieceMerging::PieceMerging(SurfaceCells       &surface,
                             const Communicator &communicator)
    : first{0}
  {
    for (const auto &cell : surface.cells)
      first.push_back(first.back() + cell->pieces.size());
    Merger merger(surface, *this, first.back());

    for (const Rule &rule : rules)
      for (bool changed = true; std::exchange(changed, false);)
        for (const std::uint32_t g : merger.thin_groups(rule.below))
          if (const std::uint32_t partner = merger.partner(g, rule);
              partner != none)
            {
              if (merger.groups[g].material != merger.groups[partner].material)
                lost.push_back(merger.describe(merger.groups[g]));
              merger.join(partner, g);
              changed = true;
            }

    for (const Rule &rule : stiff_rules)
      merger.join_stiff_groups(rule, communicator);

    std::vector<bool> is_filled(first.back());
    for (const std::uint32_t g : merger.thin_groups(std::end(rules)[-1].below))
      {
        is_filled[g] = true;
        lost.push_back(merger.describe(merger.groups[g]));
      }

    std::vector<unsigned int> n_members(first.back());
    for (std::uint32_t p = 0; p < first.back(); ++p)
      ++n_members[merger.pieces.find(p)];
    std::vector<std::uint32_t> grown;
    for (std::uint32_t p = 0; p < first.back(); ++p)
      {
        const std::uint32_t host = merger.pieces.find(p);
        hosts.push_back(is_filled[host] ? none : host);
        if (const std::uint32_t cell = merger.groups[p].cell;
            !surface.is_cut[cell] && n_members[host] > 1)
          grown.push_back(cell);
      }
    surface.add_cut_cells(grown);
  }
} // namespace hpmaxwell
