#include "shells.h"

#include <iterator>

namespace hpmaxwell
{
  namespace
  {
    /// 1 if the cycle of the triangle's vertices runs along @p edge, else -1.
    int
    sense(const Triangle &triangle, const Edge &edge)
    {
      return edge.from == triangle[0] && edge.to == triangle[2] ? -1 : 1;
    }
  } // namespace

  Shells::Shells(const TriangleTree &closed_surface,
                 const double        vertex_uncertainty)
    : surface(closed_surface)
    , uncertainty(vertex_uncertainty)
  {
    find_shells();
    if (shells.size() > 1)
      find_cavities();
  }

  bool
  Shells::contain(const Point &point) const
  {
    int depth = 0;
    for (const unsigned int s : shells_around(point))
      depth += shells[s].is_cavity ? -1 : 1;
    return depth > 0;
  }

  std::optional<double>
  Shells::volume() const
  {
    double sum = 0;
    for (const Shell &shell : shells)
      {
        if (may_overlap || !shell.is_manifold)
          return std::nullopt;
        sum += shell.is_cavity ? -shell.volume : shell.volume;
      }
    return sum;
  }

  bool
  Shells::has_flat_shell() const
  {
    return std::any_of(shells.begin(), shells.end(), [&](const Shell &shell) {
      return shell.is_manifold && shell.volume <= uncertainty * shell.area / 4;
    });
  }

  void
  Shells::find_shells()
  {
    const std::vector<Triangle>           &triangles = surface.triangles();
    const std::vector<Edge>                edges     = find_edges(triangles);
    std::vector<std::vector<const Edge *>> edges_of(triangles.size());
    for (const Edge &edge : edges)
      for (const unsigned int t : edge.triangles)
        edges_of[t].push_back(&edge);

    // Neighbours are oriented alike if they run along their edge in opposite
    // senses. Zero marks a triangle that has not been reached.
    std::vector<int> orientation(triangles.size(), 0);
    shell_of_triangle.resize(triangles.size());
    for (unsigned int seed = 0; seed < triangles.size(); ++seed)
      {
        if (orientation[seed] != 0)
          continue;
        Shell shell{triangles[seed].bounds()};
        orientation[seed] = 1;
        for (std::vector<unsigned int> front = {seed}; !front.empty();)
          {
            const unsigned int t = front.back();
            front.pop_back();
            shell_of_triangle[t] = shells.size();

            const Point area = triangles[t].area_vector();
            shell.bounds     = shell.bounds.hull(triangles[t].bounds());
            shell.area += norm(area);
            shell.volume += orientation[t] *
                            dot(area, triangles[t][0] - triangles[seed][0]) / 3;

            for (const Edge *edge : edges_of[t])
              {
                shell.is_manifold &= edge->triangles.size() == 2;
                for (const unsigned int other : edge->triangles)
                  if (orientation[other] == 0)
                    {
                      orientation[other] = -orientation[t] *
                                           sense(triangles[t], *edge) *
                                           sense(triangles[other], *edge);
                      front.push_back(other);
                    }
              }
          }
        shell.volume = std::abs(shell.volume);
        shells.push_back(shell);
      }
  }

  void
  Shells::find_cavities()
  {
    // Vertices of different shells often line up; the offset keeps the rays
    // from them clear of edges.
    const Point offset = uncertainty * Point(0.07071, 0.03183, 0.05772);

    std::vector<std::vector<unsigned int>> enclosing(shells.size());
    for (unsigned int s = 0; s < shells.size(); ++s)
      for (unsigned int other = 0; other < shells.size(); ++other)
        if (shells[other].bounds.contains(shells[s].bounds.grown(uncertainty)))
          enclosing[s].push_back(other);

    for (unsigned int t = 0; t < shell_of_triangle.size(); ++t)
      {
        std::vector<unsigned int> &candidates = enclosing[shell_of_triangle[t]];
        for (unsigned int v = 0; v < 3 && !candidates.empty(); ++v)
          {
            const std::vector<unsigned int> around =
              shells_around(surface.triangles()[t][v] + offset);
            std::vector<unsigned int> common;
            std::set_intersection(candidates.begin(),
                                  candidates.end(),
                                  around.begin(),
                                  around.end(),
                                  std::back_inserter(common));
            candidates = std::move(common);
          }
      }

    const auto encloses = [&](const unsigned int outer,
                              const unsigned int inner) {
      return std::binary_search(enclosing[inner].begin(),
                                enclosing[inner].end(),
                                outer);
    };
    for (unsigned int s = 0; s < shells.size(); ++s)
      {
        shells[s].is_cavity = enclosing[s].size() % 2 == 1;
        for (unsigned int other = 0; other < s; ++other)
          if (shells[s]
                .bounds.grown(-uncertainty)
                .meets(shells[other].bounds) &&
              !encloses(s, other) && !encloses(other, s))
            may_overlap = true;
      }
  }

  std::vector<unsigned int>
  Shells::shells_around(const Point &point) const
  {
    const Box  &bounds = surface.bounds();
    const Point outside(bounds.upper[0] + bounds.size()[0], point[1], point[2]);

    // A ray leaves the shells that it crosses an odd number of times.
    std::vector<unsigned int> around;
    surface.for_each_crossing(
      point, outside, [&](const unsigned int t, double) {
        const unsigned int shell = shell_of_triangle[t];
        const auto         place =
          std::lower_bound(around.begin(), around.end(), shell);
        if (place != around.end() && *place == shell)
          around.erase(place);
        else
          around.insert(place, shell);
      });
    return around;
  }
} // namespace hpmaxwell
