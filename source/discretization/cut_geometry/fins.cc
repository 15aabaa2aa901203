#include "fins.h"

#include <utility>

namespace hpmaxwell
{
  namespace
  {
    /// A fin's size is the share of the face that it covers, times the share
    /// that it lacks of `full_depth` cells. A wedge of 45 degrees has 0.2 and
    /// needs no help, while a join makes an element longer and less accurate.
    constexpr double full_depth = 0.4, largest_fin = 0.3;

    /// One that is this flat counts from a hundredth of the face, since little
    /// bounds the growth on it.
    constexpr double flat_depth = 0.03, flat_cosine = 0.99;

    /// The piece of a cell at a point of a face, and how deep it is there, in
    /// cells.
    std::pair<std::uint32_t, double>
    depth_behind(const CellPieces &cell, const unsigned int face, Point point)
    {
      const Box         &box = cell.convex.box;
      const unsigned int d   = face / 2;
      point[d]               = (face % 2 ? box.upper : box.lower)[d];
      Point inner            = point;
      inner[d] += (face % 2 ? -full_depth : full_depth) * box.size()[d];

      std::optional<std::uint32_t> piece;
      double                       depth  = 0;
      bool                         is_out = false;
      cell.convex.for_each_interval(
        point,
        inner,
        [&](const std::uint32_t part, const Point &from, const Point &to) {
          if (std::abs(to[d] - from[d]) <= cell.convex.scene.round_off)
            return;
          piece  = piece.value_or(cell.piece_of(part));
          is_out = is_out || cell.piece_of(part) != *piece;
          depth += is_out ? 0 : std::abs(to[d] - from[d]) / box.size()[d];
        });
      return {piece.value_or(none), depth};
    }
  } // namespace

  std::set<std::array<std::uint32_t, 2>>
  find_fins(const SurfaceCells &surface, const SurfaceCells::Contact &contact)
  {
    const unsigned int dim = surface.scene.grid.dim, d = contact.face / 2;
    const Box          box =
      surface.scene.solid(surface.scene.grid.box(contact.patches[0]));
    std::map<std::array<std::uint32_t, 2>, std::array<double, 2>> sizes;
    const auto add = [&](const Point &point, const double weight) {
      const auto [a, depth_a] =
        depth_behind(*surface.cells[contact.cells[0]], contact.face, point);
      const auto [b, depth_b] =
        depth_behind(*surface.cells[contact.cells[1]], contact.face ^ 1, point);
      sizes[{a, b}][0] += weight * (1 - depth_a / full_depth);
      sizes[{a, b}][1] += weight * (1 - depth_b / full_depth);
    };

    const unsigned int n = dim == 3 ? 7 : 16, n_points = dim == 3 ? n * n : n;
    for (unsigned int i = 0; i < n_points; ++i)
      {
        Point point = box.center();
        for (unsigned int a = 0, rest = i; a < dim; ++a)
          if (a != d)
            point[a] =
              box.lower[a] +
              box.size()[a] * (std::exchange(rest, rest / n) % n + 0.4937) / n;
        add(point, 1.0 / n_points);
      }

    // Those points would miss a small one.
    const Point size = box.size();
    for (const unsigned int side : {0, 1})
      for (const Portal &portal : surface.cells[contact.cells[side]]->portals)
        if (std::abs(portal.normal[d]) > flat_cosine)
          {
            Point        point = centroid(portal.polygon);
            const double plane = (contact.face % 2 ? box.upper : box.lower)[d];
            if (std::abs(std::exchange(point[d], plane) - plane) <
                  flat_depth * size[d] &&
                box.contains(point))
              add(point,
                  100 * largest_fin * norm(area_vector(portal.polygon)) /
                    (size[(d + 1) % 3] * size[(d + 2) % 3]));
          }

    std::set<std::array<std::uint32_t, 2>> fins;
    for (const auto &[pieces, both] : sizes)
      if (pieces[0] != none && pieces[1] != none &&
          std::max(both[0], both[1]) > largest_fin)
        fins.insert(pieces);
    return fins;
  }
} // namespace hpmaxwell
