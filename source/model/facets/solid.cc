#include "solid.h"

#include <hpmaxwell/model/errors.h>

#include <set>

#include "shell_union.h"

namespace hpmaxwell
{
  namespace
  {
    /// Whether an edge belongs to a single one of @p triangles.
    bool
    has_free_edge(const std::vector<Triangle> &triangles)
    {
      const std::vector<Edge> edges = find_edges(triangles);
      return std::any_of(edges.begin(), edges.end(), [](const Edge &edge) {
        return edge.triangles.size() == 1;
      });
    }

    /// Whether each of @p triangles is listed more than once.
    bool
    are_all_repeated(std::vector<Triangle> triangles)
    {
      std::sort(triangles.begin(), triangles.end());
      for (std::size_t i = 0; i < triangles.size(); ++i)
        if (!(i > 0 && triangles[i] == triangles[i - 1]) &&
            !(i + 1 < triangles.size() && triangles[i] == triangles[i + 1]))
          return false;
      return true;
    }

    /// @p triangles without those that a body repeats before it is closed, and
    /// without the repeats that follow the last body.
    std::vector<Triangle>
    distinct_in_each_body(const std::vector<Triangle> &triangles)
    {
      std::vector<Triangle>             kept;
      std::set<Triangle>                body, earlier;
      std::set<std::pair<Point, Point>> open_edges;
      for (const Triangle &t : triangles)
        {
          if (!body.insert(t).second)
            continue;
          kept.push_back(t);
          for (const auto &edge : {std::pair(t[0], t[1]),
                                   std::pair(t[1], t[2]),
                                   std::pair(t[0], t[2])})
            if (!open_edges.insert(edge).second)
              open_edges.erase(edge);
          if (open_edges.empty())
            {
              earlier.merge(body);
              body.clear();
            }
        }
      if (std::includes(
            earlier.begin(), earlier.end(), body.begin(), body.end()))
        kept.erase(kept.end() - body.size(), kept.end());
      return kept;
    }

    /// The solid of @p triangles, if they close and if each of their flat
    /// shells is merely a wall within it.
    std::optional<Solid>
    try_solid(const std::vector<Triangle> &triangles, const double uncertainty)
    {
      std::vector<Shell>    shells;
      std::vector<Triangle> walls;
      for (Shell &shell : find_shells(triangles))
        if (const std::vector<Triangle> &own = shell.surface.triangles();
            !shell.is_flat(uncertainty))
          shells.push_back(std::move(shell));
        else if (are_all_repeated(own))
          walls.insert(walls.end(), own.begin(), own.end());
        else
          throw InputError("a closed part of the surface has no volume; "
                           "export a sheet as a single layer of triangles");
      if (shells.empty())
        return std::nullopt;

      Solid solid = unite(std::move(shells), uncertainty);

      // A flat shell is a wall between two bodies only if the solid lies on
      // both of its sides. Otherwise it is a sheet, and so is the whole file.
      const TriangleTree surface(walls.empty() ? walls : solid.triangles);
      for (const Triangle &wall : walls)
        {
          const Point normal = wall.area_vector();
          for (const double side : {-uncertainty, uncertainty})
            if (surface.winding_number(wall.middle() +
                                       (side / norm(normal)) * normal) <= 0)
              return std::nullopt;
        }
      return solid;
    }
  } // namespace

  std::optional<Solid>
  find_solid(const std::vector<Triangle> &triangles, const double uncertainty)
  {
    const std::vector<Triangle> once = distinct(triangles);
    if (once.size() == triangles.size())
      return try_solid(triangles, uncertainty);
    if (has_free_edge(once))
      return std::nullopt;

    // Some triangles are repeated. Try three readings in turn: that bodies
    // share them, that only the repeats within one body are needless, and that
    // all repeats are.
    std::optional<Solid> solid;
    try
      {
        if (!are_all_repeated(triangles))
          solid = try_solid(triangles, uncertainty);
      }
    catch (const InputError &)
      {
        // A triangle that is listed three times leaves no edge open either.
        if (find_shells(once).empty())
          throw;
      }
    if (!solid)
      solid = try_solid(distinct_in_each_body(triangles), uncertainty);
    return solid ? solid : try_solid(once, uncertainty);
  }

  std::vector<Triangle>
  distinct(const std::vector<Triangle> &triangles)
  {
    std::set<Triangle>    seen;
    std::vector<Triangle> result;
    for (const Triangle &t : triangles)
      if (seen.insert(t).second)
        result.push_back(t);
    return result;
  }
} // namespace hpmaxwell
