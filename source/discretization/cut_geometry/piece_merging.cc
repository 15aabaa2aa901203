#include "piece_merging.h"

#include <utility>

#include "cut_record.h"
#include "discretization/pieces/piece_groups.h"
#include "discretization/pieces/thin_layers.h"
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
     * The later rules trade accuracy near a sliver for the step.
     */
    constexpr Rule rules[] = {{0.7, 1.1, 2.001, false, false, false},
                              {0.2, 2, HUGE_VAL, true, false, false},
                              {0.05, 4, HUGE_VAL, true, true, false}};

    /// For the layers that these leave, where their effect is negligible.
    constexpr Rule layer_rule = {0.05, 4, HUGE_VAL, true, true, true};

    /// A piece this thin takes a thousand steps for one. It is kept only as a
    /// part of a layer that matters.
    constexpr double least_thickness = 1e-3;

    /// What covers less than this part of a cell's face is no layer, but the
    /// tip of a wedge or the sliver between two facets.
    constexpr double least_coverage = 0.25;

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
      using Group = JoinedPieces;

      Merger(const SurfaceCells          &surface,
             const PieceMerging          &numbers,
             const std::size_t            n,
             const std::vector<MetalGap> &gaps)
        : pieces(n)
        , sides_of_seams(n)
        , surface(surface)
        , boundaries(surface)
        , dim(surface.scene.grid.dim)
        , walls(n)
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
        find_pieces_in(gaps);
        for (const std::uint32_t g : thin_groups(layer_rule.below))
          groups[g].is_wedge =
            form_wedge(walls[g], 100 * surface.scene.round_off);
        walls.clear();
      }

      double
      thickness(const Group &group) const
      {
        const double usual =
          std::min(cell_thickness(group.cell), group.gap_width / 2);
        return group.area > 0 ? rounded(group.volume / group.area / usual) : 0;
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
              groups[g].gap_width == HUGE_VAL &&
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
        group.wall_area += other.wall_area;
        group.wall_sum = group.wall_sum + other.wall_sum;
        group.is_wedge = group.is_wedge || other.is_wedge;
        for (const auto &[n, area] : std::map(std::move(other.openings)))
          {
            groups[n].openings.erase(added);
            if (n != kept)
              groups[n].openings[kept] = group.openings[n] += area;
          }
        pieces.join(kept, added);
        sides_of_seams.join(kept, added);
      }

      /// Keeps a group from joining any other.
      void
      wall_off(const std::uint32_t g)
      {
        for (const auto &[n, area] : std::exchange(groups[g].openings, {}))
          if (n != g)
            groups[n].openings.erase(g);
      }

      /// Applies a rule to the groups that @p may_join accepts, until it
      /// changes nothing.
      template <typename Predicate>
      void
      apply(const Rule &rule, const Predicate &may_join)
      {
        for (bool changed = true; std::exchange(changed, false);)
          for (const std::uint32_t g : thin_groups(rule.below))
            if (const std::uint32_t n = may_join(g) ? partner(g, rule) : none;
                n != none)
              {
                join(n, g);
                changed = true;
              }
      }

      /// The size of a cube with the thickness of the cell that a layer starts
      /// in.
      double
      cell_size(const ThinLayer &layer) const
      {
        return 2 * dim * cell_thickness(groups[layer.members[0]].cell);
      }

      /// Whether a layer covers too little of its cells to be one.
      bool
      is_speck(const ThinLayer &layer) const
      {
        return layer.coverage(std::pow(cell_size(layer), dim - 1)) <
               2 * least_coverage;
      }

      PieceMerging::LostLayer
      describe(const ThinLayer &layer,
               const bool       is_gap,
               const double     effect) const
      {
        return {groups[layer.members[layer.members.size() / 2]].bounds.center(),
                layer.material,
                is_gap,
                layer.thickness(),
                layer.volume,
                effect,
                is_speck(layer)};
      }

      std::vector<Group> groups;
      PieceGroups        pieces;

    private:
      /// Joining a piece of a gap to the wide ones outside would close the gap.
      /// So its thickness is measured against the gap's, and not its cell's.
      void
      find_pieces_in(const std::vector<MetalGap> &gaps)
      {
        std::vector<Box> bounds;
        bounds.reserve(gaps.size());
        for (const MetalGap &gap : gaps)
          bounds.push_back(gap.bounds);
        const BoxIndex index(bounds);
        for (Group &group : groups)
          if (group.wall_area > group.area / 2 &&
              norm(group.wall_sum) < group.wall_area / 2)
            for (const unsigned int g : index.meeting(group.bounds))
              if (gaps[g].is_kept)
                group.gap_width = std::min(group.gap_width, gaps[g].width);
      }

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

      /// Whether metal lies beyond a contact where no piece does.
      bool
      is_wall(const SurfaceCells::Contact &contact) const
      {
        return contact.cells[1] != none ||
               (surface.scene.grid.model.domain.sides[contact.face] ==
                Boundary::pec);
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
              if (portal.is_sheet ||
                  (other == none && (!contact || is_wall(*contact))))
                {
                  const Point normal = (side ? -1 : 1) * portal.normal;
                  groups[own].wall_area += area;
                  groups[own].wall_sum = groups[own].wall_sum + area * normal;
                  walls[own].emplace_back(&portal.polygon, normal);
                }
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

      /// By piece, while the constructor runs: its walls, and their normals.
      std::vector<std::vector<std::pair<const Polygon *, Point>>> walls;
    };

    /// Gives each thin layer of a medium to those beside it, unless it matters.
    /// Returns the groups of those that do.
    std::set<std::uint32_t>
    leave_out_layers(Merger                               &merger,
                     const Grid                           &grid,
                     std::vector<PieceMerging::LostLayer> &lost)
    {
      const Domain           &domain = grid.model.domain;
      std::set<std::uint32_t> kept, given_up;
      for (const ThinLayer &layer : ThinLayer::list(
             merger.groups, merger.thin_groups(layer_rule.below), true))
        if (!layer.openings.empty())
          {
            const double size   = merger.cell_size(layer),
                         effect = layer.effect_of_filling(grid.model, size);

            // The digits of coordinates make such layers, and so do facets.
            const bool is_noise = layer.thickness() <= domain.uncertainty(0) ||
                                  (merger.is_speck(layer) &&
                                   layer.thickness() < least_thickness * size);
            const bool goes = is_noise || effect <= domain.geometry_tolerance;
            (goes ? given_up : kept)
              .insert(layer.members.begin(), layer.members.end());
            if (goes)
              lost.push_back(merger.describe(layer, false, effect));
          }
      merger.apply(layer_rule, [&](const std::uint32_t g) {
        return given_up.count(g) > 0;
      });
      return kept;
    }

    /// Whether no wave can get into a gap.
    bool
    is_sealed(const ThinLayer &gap, const Model &model)
    {
      const auto meets = [&](const Box &box) { return box.meets(gap.bounds); };
      return gap.openings.empty() && gap.wall_area > (1 - 1e-9) * gap.area &&
             std::none_of(model.ports.begin(),
                          model.ports.end(),
                          [&](const Port &port) {
                            return meets(port.rectangle);
                          }) &&
             std::none_of(model.sources.begin(),
                          model.sources.end(),
                          [&](const auto &source) {
                            return !source->plane_wave() &&
                                   meets(source->region());
                          });
    }

    /// The gaps in metal, each with the effect of closing it.
    std::vector<std::pair<ThinLayer, double>>
    list_gaps(Merger &merger, const Model &model)
    {
      double volume = 0;
      for (const JoinedPieces &piece : merger.groups)
        volume += piece.volume;

      // A sealed one matters only for its share of an initial field.
      std::vector<std::pair<ThinLayer, double>> gaps;
      for (const ThinLayer &layer : ThinLayer::list(
             merger.groups, merger.thin_groups(layer_rule.below), false))
        if (layer.is_gap())
          gaps.emplace_back(layer,
                            !is_sealed(layer, model) ?
                              layer.effect_of_closing(model) :
                            model.initial_field.is_zero() ?
                              0 :
                              layer.volume / volume);
      return gaps;
    }
  } // namespace

  PieceMerging::PieceMerging(SurfaceCells                &surface,
                             const std::vector<MetalGap> &metal_gaps,
                             const Communicator          &communicator)
    : first{0}
  {
    for (const auto &cell : surface.cells)
      first.push_back(first.back() + cell->pieces.size());
    Merger merger(surface, *this, first.back(), metal_gaps);

    const Grid  &grid  = surface.scene.grid;
    const Model &model = grid.model;

    // Stored runs of earlier versions have lost just the thinnest layers.
    const bool judges = !grid.layout().has_former_geometry;

    // Gaps in metal are judged before their pieces join the wide ones outside,
    // which a crack would give a thin arm.
    std::vector<bool>                               is_filled(first.back());
    const std::vector<std::pair<ThinLayer, double>> gaps =
      judges ? list_gaps(merger, model) : decltype(list_gaps(merger, model))();
    for (const auto &[gap, effect] : gaps)
      if (std::max(effect, gap.thickness() / merger.cell_size(gap)) <=
          model.domain.geometry_tolerance)
        for (const std::uint32_t g : gap.members)
          {
            merger.wall_off(g);
            is_filled[g] = true;
          }

    for (const Rule &rule : rules)
      merger.apply(rule, [](std::uint32_t) { return true; });

    std::set<std::uint32_t> kept;
    if (judges)
      kept = leave_out_layers(merger, grid, lost);
    else
      merger.apply({least_thickness, 4, HUGE_VAL, true, true, true},
                   [](std::uint32_t) { return true; });

    for (const Rule &rule : stiff_rules)
      merger.join_stiff_groups(rule, communicator);

    // Metal fills what is left of the thinnest pieces, and of the gaps that do
    // not matter.
    for (const std::uint32_t g : merger.thin_groups(least_thickness))
      is_filled[g] = true;
    for (const std::uint32_t g : kept)
      is_filled[merger.pieces.find(g)] = false;
    for (const auto &[gap, effect] : gaps)
      {
        const bool is_negligible = effect <= model.domain.geometry_tolerance;
        for (const std::uint32_t g : gap.members)
          if (const std::uint32_t host = merger.pieces.find(g);
              merger.thickness(merger.groups[host]) < layer_rule.below)
            is_filled[host] = is_negligible;
        if (is_negligible)
          lost.push_back(merger.describe(gap, true, effect));
      }

    // A gap without cells of its size acts as closed, whether it is filled or
    // not. One that is filled has been noted above.
    for (const MetalGap &gap : metal_gaps)
      if (!gap.is_kept &&
          std::none_of(gaps.begin(), gaps.end(), [&](const auto &layer) {
            return layer.second <= model.domain.geometry_tolerance &&
                   gap.effect <= model.domain.geometry_tolerance &&
                   layer.first.bounds.meets(gap.bounds);
          }))
        lost.push_back(
          {gap.position, 0, true, gap.width, 0, gap.effect, false});
    for (std::uint32_t g = 0; g < first.back(); ++g)
      if (const JoinedPieces &group = merger.groups[g]; is_filled[g])
        lost.push_back({group.bounds.center(),
                        group.material,
                        true,
                        2 * group.volume / group.area,
                        group.volume,
                        0,
                        true});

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

  PieceMerging::PieceMerging(const SurfaceCells &surface,
                             const CutRecord    &stored)
    : first{0}
  {
    std::map<CellId, std::uint32_t> cut;
    for (std::uint32_t c = 0; c < surface.cells.size(); ++c)
      {
        first.push_back(first.back() + surface.cells[c]->pieces.size());
        if (surface.is_cut[c])
          cut[surface.cells[c]->id] = c;
      }
    const auto is_same_cell = [](const auto &a, const auto &b) {
      return a.first == b.first;
    };
    if (!std::equal(cut.begin(),
                    cut.end(),
                    stored.cells.begin(),
                    stored.cells.end(),
                    is_same_cell))
      CutRecord::refuse();

    hosts.assign(first.back(), none);
    for (const auto &[id, c] : cut)
      {
        const std::vector<CellPieces::Piece> &found = surface.cells[c]->pieces;
        const std::vector<CutRecord::Piece> &known = stored.cells.at(id).pieces;
        if (found.size() != known.size())
          CutRecord::refuse();
        for (std::uint32_t p = 0; p < found.size(); ++p)
          {
            // Another machine rounds otherwise, but far below this.
            if (found[p].material != known[p].material ||
                std::abs(found[p].volume - known[p].volume) >
                  1e-6 * surface.scene.grid.measure(id))
              CutRecord::refuse();
            if (known[p].host_piece != none)
              hosts[number(c, p)] =
                number(cut.at(known[p].host_cell), known[p].host_piece);
          }
      }
  }

  void
  PieceMerging::describe(const SurfaceCells &surface, CutRecord &record) const
  {
    for (std::uint32_t c = 0; c < surface.cells.size(); ++c)
      for (std::uint32_t p = 0;
           surface.is_cut[c] && p < surface.cells[c]->pieces.size();
           ++p)
        {
          const CellPieces::Piece &piece = surface.cells[c]->pieces[p];
          CutRecord::Piece entry{piece.material, piece.volume, {}, none};
          if (const std::uint32_t host = hosts[number(c, p)]; host != none)
            {
              const std::size_t cell =
                std::upper_bound(first.begin(), first.end(), host) -
                first.begin() - 1;
              entry.host_cell  = surface.cells[cell]->id;
              entry.host_piece = host - first[cell];
            }
          record.cells[surface.cells[c]->id].pieces.push_back(entry);
        }
  }
} // namespace hpmaxwell
