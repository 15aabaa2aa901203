#include "piece_merging.h"

#include <utility>

#include "discretization/pieces/piece_groups.h"
#include "fins.h"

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
      bool   around_walls;
      bool   across_materials;
    };

    /**
     * A slab of 0.44 cells has the thickness 0.7, and 0.7 of the cell's step.
     * The later rules trade accuracy near a sliver for the step. The last gives
     * up a layer that would take a thousand steps for one, and whose effect is
     * a thousandth of a cell's.
     */
    constexpr Rule rules[] = {{0.7, 1.1, 2.001, false, false},
                              {0.2, 2, HUGE_VAL, false, false},
                              {0.05, 4, HUGE_VAL, true, false},
                              {1e-3, 4, HUGE_VAL, true, true}};

    /// The most cells that an element may span after it has been joined at a
    /// fin.
    constexpr double fin_reach = 3.001;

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
      };

      Merger(const SurfaceCells &surface,
             const PieceMerging &numbers,
             const std::size_t   n)
        : pieces(n)
        , surface(surface)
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
               {}});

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
            bool         fits =
              (group.volume + other.volume) * group.area >=
              rule.gain * group.volume * (group.area + other.area - 2 * area);
            if (fits && spans_at_most(group, other, rule.reach) &&
                rounded(area) > largest &&
                (rule.across_materials || other.material == group.material) &&
                (rule.around_walls || !pieces.are_separated(g, n)))
              std::tie(best, largest) = std::pair(n, rounded(area));
          }
        return best;
      }

      /// Joins the groups of two pieces that meet at a fin, if they may.
      void
      join_at_fin(std::uint32_t a, std::uint32_t b)
      {
        a = pieces.find(a);
        b = pieces.find(b);
        if (groups[a].openings.count(b) &&
            groups[a].material == groups[b].material &&
            spans_at_most(groups[a], groups[b], fin_reach) &&
            !pieces.are_separated(a, b))
          join(a, b);
      }

      /// The larger piece stands for the two, unless it changes its material.
      void
      join(std::uint32_t kept, std::uint32_t added)
      {
        if (groups[kept].material == groups[added].material &&
            rounded(groups[added].own_volume) >
              rounded(groups[kept].own_volume))
          std::swap(kept, added);
        Group &group = groups[kept], &other = groups[added];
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
        if (portal.is_sheet)
          pieces.separate(sides[0], sides[1]);
        for (const unsigned int side : {0, 1})
          if (const std::uint32_t own = sides[side], other = sides[1 - side];
              own != none)
            {
              groups[own].area += surface.is_cut[groups[own].cell] ? area : 0;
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

      const SurfaceCells &surface;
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

    std::vector<std::set<std::array<std::uint32_t, 2>>> fins(
      surface.contacts.size());
    communicator.in_parallel(fins.size(),
                             1,
                             [&](const std::size_t i, std::size_t) {
                               if (!surface.contacts[i].is_barrier)
                                 fins[i] =
                                   find_fins(surface, surface.contacts[i]);
                             });
    for (std::size_t i = 0; i < fins.size(); ++i)
      for (const auto &[a, b] : fins[i])
        merger.join_at_fin(number(surface.contacts[i].cells[0], a),
                           number(surface.contacts[i].cells[1], b));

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
