#include "piece_groups.h"

#include <numeric>

namespace hpmaxwell
{
  void
  Walls::add(const Polygon &polygon, const Point &normal, const Box &cell)
  {
    // Walls are summed in six bins, by the axis and the sign of the largest
    // component of their normal.
    unsigned int d = 0;
    for (const unsigned int other : {1, 2})
      if (std::abs(normal[other]) > std::abs(normal[d]) + 1e-9)
        d = other;
    Sum         &sum  = sums[2 * d + (normal[d] > 0)];
    const double area = norm(area_vector(polygon));
    const Point  size = cell.size();
    sum.area += area;
    sum.share += area / (size[(d + 1) % 3] * size[(d + 2) % 3]);
    sum.normal = sum.normal + area * normal;
    sum.center = sum.center + area * centroid(polygon);
  }

  void
  Walls::add(const Walls &other)
  {
    for (unsigned int i = 0; i < sums.size(); ++i)
      sums[i] = {sums[i].area + other.sums[i].area,
                 sums[i].share + other.sums[i].share,
                 sums[i].normal + other.sums[i].normal,
                 sums[i].center + other.sums[i].center};
  }

  bool
  Walls::are_behind(const Walls &other) const
  {
    for (const Sum &a : sums)
      for (const Sum &b : other.sums)
        // Two walls are opposed if their planes are within 45 degrees of each
        // other and their normals point opposite ways. Tiny walls do not count.
        if (std::min(a.share, b.share) > 1e-4 &&
            dot(a.normal, b.normal) < -0.7 * norm(a.normal) * norm(b.normal))
          {
            // The normals point into the metal. They point at each other if
            // metal lies between the walls, and apart if a gap does. The two
            // faces of a sheet coincide, so a little slack counts them as
            // metal.
            const Point step = 1 / b.area * b.center - 1 / a.area * a.center;
            const Point into =
              1 / norm(a.normal) * a.normal - 1 / norm(b.normal) * b.normal;
            if (dot(step, into) > -1e-3 * norm(step) - 1e-9 * std::sqrt(a.area))
              return true;
          }
    return false;
  }

  PieceGroups::PieceGroups(const std::size_t n_regions)
    : parents(n_regions)
  {
    std::iota(parents.begin(), parents.end(), 0);
  }

  void
  PieceGroups::separate(const std::uint32_t a, const std::uint32_t b)
  {
    beyond_sheets.resize(parents.size());
    for (const auto &[one, other] : {std::pair(a, b), std::pair(b, a)})
      if (beyond_sheets[one].empty() || beyond_sheets[one].back() != other)
        beyond_sheets[one].push_back(other);
  }

  std::uint32_t
  PieceGroups::find(std::uint32_t region)
  {
    // Union-find with path halving.
    while (parents[region] != region)
      region = parents[region] = parents[parents[region]];
    return region;
  }

  bool
  PieceGroups::are_separated(std::uint32_t a, std::uint32_t b)
  {
    if (!walls.empty() && walls[a].are_behind(walls[b]))
      return true;
    if (beyond_sheets.empty())
      return false;
    if (beyond_sheets[a].size() > beyond_sheets[b].size())
      std::swap(a, b);
    return std::any_of(beyond_sheets[a].begin(),
                       beyond_sheets[a].end(),
                       [&](const std::uint32_t other) {
                         return find(other) == b;
                       });
  }

  void
  PieceGroups::join(const std::uint32_t a, const std::uint32_t b)
  {
    if (a == b)
      return;
    parents[b] = a;
    if (!walls.empty())
      walls[a].add(walls[b]);
    if (!beyond_sheets.empty())
      {
        std::vector<std::uint32_t> &kept = beyond_sheets[a],
                                   added = std::move(beyond_sheets[b]);
        if (kept.size() < added.size())
          kept.swap(added);
        kept.insert(kept.end(), added.begin(), added.end());
      }
  }
} // namespace hpmaxwell
