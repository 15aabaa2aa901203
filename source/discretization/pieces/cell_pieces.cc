#include "cell_pieces.h"

#include <map>

#include "piece_groups.h"

namespace hpmaxwell
{
  namespace
  {
    /// An open portal between two parts of one material.
    struct Opening
    {
      std::array<std::uint32_t, 2> parts;
      bool                         continues_wall;
      float                        area;
    };

    /// Whether some group of parts could not be one piece: a sheet or a seam
    /// has that group on both sides, or one of the group's walls lies behind
    /// another. One polynomial would then couple the fields on the two sides of
    /// the metal.
    bool
    has_inner_wall(const Box                 &cell,
                   const std::vector<Portal> &portals,
                   PieceGroups               &groups)
    {
      std::map<std::uint32_t, Walls> walls;
      for (const Portal &portal : portals)
        {
          const auto [a, b] = portal.regions;
          if ((portal.is_sheet || portal.is_seam) &&
              groups.find(a) == groups.find(b))
            return true;
          if (a == none || b == none)
            walls[groups.find(std::min(a, b))].add(
              portal.polygon, (b == none ? 1 : -1) * portal.normal, cell);
        }
      return std::any_of(walls.begin(), walls.end(), [](const auto &group) {
        return group.second.are_behind(group.second);
      });
    }

    /// Groups the parts again, but refuses each join that would reach around a
    /// wall. As in Kruskal's algorithm, the largest openings come first. Those
    /// in the plane of a sheet come last, so that the open face which remains
    /// continues the sheet.
    PieceGroups
    join_beside_walls(const Box                 &cell,
                      const std::size_t          n_parts,
                      const std::vector<Portal> &portals,
                      std::vector<Opening>      &openings)
    {
      PieceGroups groups(n_parts);
      groups.walls.resize(n_parts);
      for (const Portal &portal : portals)
        {
          if (portal.is_sheet || portal.is_seam)
            groups.separate(portal.regions[0], portal.regions[1]);
          for (const unsigned int side : {0, 1})
            if (portal.is_sheet || portal.regions[1 - side] == none)
              groups.walls[portal.regions[side]].add(
                portal.polygon, (side ? -1 : 1) * portal.normal, cell);
        }
      std::stable_sort(openings.begin(),
                       openings.end(),
                       [](const Opening &a, const Opening &b) {
                         return std::tie(a.continues_wall, b.area) <
                                std::tie(b.continues_wall, a.area);
                       });
      for (const Opening &opening : openings)
        if (const std::uint32_t a = groups.find(opening.parts[0]),
            b                     = groups.find(opening.parts[1]);
            a != b && !groups.are_separated(a, b))
          groups.join(a, b);
      return groups;
    }
  } // namespace

  CellPieces::CellPieces(const FacetedScene &scene,
                         const CellId       &id,
                         std::vector<Seam>   seams)
    : id(id)
    , convex(scene, id, std::move(seams))
  {
    std::map<std::uint32_t, double> sums;
    for (const ConvexParts::ConvexPart &part : convex.parts)
      if (part.object != none)
        sums[part.object] += part.volume;
    volumes.assign(sums.begin(), sums.end());

    join_parts();
    for (Portal &portal : portals)
      portal.regions = {piece_of(portal.regions[0]),
                        piece_of(portal.regions[1])};
    portals.shrink_to_fit();
    convex.forget_sections();
  }

  void
  CellPieces::join_parts()
  {
    const std::vector<ConvexParts::ConvexPart> &parts = convex.parts;
    const auto material = [&](const std::uint32_t part) {
      return convex.scene.material(parts[part].object);
    };
    const auto is_opening = [&](const Portal &portal) {
      const auto [a, b] = portal.regions;
      return !portal.is_sheet && !portal.is_seam && a != none && b != none &&
             material(a) == material(b);
    };

    // Join the parts across all openings. That is right for most cells.
    PieceGroups          groups(parts.size());
    std::vector<Opening> openings;
    convex.for_each_portal([&](Portal &&portal, const bool continues_wall) {
      if (!is_opening(portal))
        return portals.push_back(std::move(portal));
      openings.push_back({portal.regions,
                          continues_wall,
                          float(norm(area_vector(portal.polygon)))});
      groups.join(groups.find(portal.regions[0]),
                  groups.find(portal.regions[1]));
    });

    // Otherwise group them with care. The openings that are left between groups
    // become faces.
    if (has_inner_wall(convex.box, portals, groups))
      {
        groups = join_beside_walls(convex.box, parts.size(), portals, openings);
        convex.for_each_portal([&](Portal &&portal, bool) {
          if (is_opening(portal) &&
              groups.find(portal.regions[0]) != groups.find(portal.regions[1]))
            portals.push_back(std::move(portal));
        });
      }

    // Each group that is not metal is a piece.
    by_part.assign(parts.size(), none);
    for (std::uint32_t p = 0; p < parts.size(); ++p)
      if (!convex.scene.is_metal(parts[p].object))
        {
          std::uint32_t &piece = by_part[groups.find(p)];
          if (piece == none)
            {
              piece = pieces.size();
              pieces.push_back({material(p), 0, parts[p].bounds});
            }
          by_part[p] = piece;
          pieces[piece].volume += parts[p].volume;
          pieces[piece].bounds = pieces[piece].bounds.hull(parts[p].bounds);
        }
  }
} // namespace hpmaxwell
