#include "mesh_repair.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace hpmaxwell
{
  namespace
  {
    /// The closed paths that @p open edges form. None visits a vertex twice.
    std::vector<std::vector<unsigned int>>
    find_loops(const std::vector<Link> &open)
    {
      // As many open edges leave a vertex as arrive, so no walk gets stuck.
      std::multimap<unsigned int, unsigned int> next(open.begin(), open.end());
      std::vector<std::vector<unsigned int>>    loops;
      std::vector<unsigned int>                 path;
      while (!next.empty())
        {
          if (path.size() < 2)
            path = {next.begin()->first};
          const auto         edge = next.find(path.back());
          const unsigned int to   = edge->second;
          next.erase(edge);
          if (const auto start = std::find(path.begin(), path.end(), to);
              start != path.end())
            {
              loops.emplace_back(start, path.end());
              path.erase(start, path.end());
            }
          path.push_back(to);
        }
      return loops;
    }
  } // namespace

  std::vector<Link>
  open_edges(const std::vector<Corners> &triangles)
  {
    std::map<Link, int> balance;
    for (const Corners &corners : triangles)
      for (unsigned int v = 0; v < 3; ++v)
        balance[std::minmax(corners[v], corners[(v + 1) % 3])] +=
          corners[v] < corners[(v + 1) % 3] ? 1 : -1;
    std::vector<Link> edges;
    for (const auto &[edge, sum] : balance)
      edges.insert(edges.end(),
                   std::abs(sum),
                   sum > 0 ? edge : Link(edge.second, edge.first));
    return edges;
  }

  std::vector<unsigned int>
  weld_ends(const std::vector<Point> &vertices,
            const std::vector<Link>  &open,
            const double              tolerance)
  {
    std::set<unsigned int> ends;
    for (const Link &edge : open)
      ends.insert(edge.first);
    std::vector<unsigned int> replacements(vertices.size());
    std::iota(replacements.begin(), replacements.end(), 0);
    for (auto a = ends.begin(); a != ends.end(); ++a)
      for (auto b = std::next(a); b != ends.end() && replacements[*a] == *a;
           ++b)
        if (replacements[*b] == *b &&
            norm(vertices[*a] - vertices[*b]) <= tolerance)
          replacements[*b] = *a;
    return replacements;
  }

  std::optional<std::vector<Corners>>
  fill_slits(const std::vector<Point> &vertices,
             const std::vector<Link>  &open,
             const double              width)
  {
    std::vector<Corners> patches;
    for (std::vector<unsigned int> &loop : find_loops(open))
      {
        const auto at = [&](const std::size_t i) {
          return loop[i % loop.size()];
        };
        const auto distance = [&](const std::size_t i, const std::size_t j) {
          return norm(vertices[at(i)] - vertices[at(j)]);
        };
        double perimeter = 0, area = 0;
        for (std::size_t i = 0; i < loop.size(); ++i)
          perimeter += distance(i, i + 1);

        // Cutting off the corner with the shortest base zips a slit from its
        // ends.
        while (loop.size() > 2)
          {
            std::size_t best = 0;
            for (std::size_t i = 1; i < loop.size(); ++i)
              if (distance(i, i + 2) < distance(best, best + 2))
                best = i;
            const auto [a, b, c] = patches.emplace_back(
              Corners{at(best + 2), at(best + 1), at(best)});
            area += norm(cross(vertices[b] - vertices[a],
                               vertices[c] - vertices[a])) /
                    2;
            loop.erase(loop.begin() + (best + 1) % loop.size());
          }
        if (area > width * perimeter / 2)
          return std::nullopt;
      }
    return patches;
  }
} // namespace hpmaxwell
