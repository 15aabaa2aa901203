#include "face_groups.h"

namespace hpmaxwell
{
  namespace
  {
    /// The cosine of 20 degrees. Curved shapes turn less from facet to facet.
    constexpr double smooth = 0.94;

    /// Adds a curved surface as one group. With @p as_graphs, a surface that
    /// bends further than a hemisphere is divided: the facets within about 60
    /// degrees of the largest one stay together, and the others are grouped
    /// anew.
    void
    add_curved(std::vector<Facet>      triangles,
               const bool              as_graphs,
               std::vector<FaceGroup> &groups)
    {
      Point  sum, leading;
      double area = 0;
      for (const Facet &triangle : triangles)
        {
          const Point normal = area_vector(triangle);
          sum                = sum + normal;
          area += norm(normal);
          if (norm(normal) > (1 + 1e-9) * norm(leading))
            leading = normal;
        }
      // The mean normal of a hemisphere has the length one half.
      if (as_graphs && norm(sum) < 0.5 * area)
        {
          const auto middle = std::stable_partition(
            triangles.begin(), triangles.end(), [&](const Facet &triangle) {
              const Point normal = area_vector(triangle);
              return dot(normal, leading) < 0.49 * norm(normal) * norm(leading);
            });
          if (middle != triangles.begin())
            add_curved({triangles.begin(), middle}, as_graphs, groups);
          triangles.erase(triangles.begin(), middle);
        }
      groups.push_back({std::move(triangles), false});
    }

    /// The polynomials of a curved face need some extent along every axis.
    bool
    is_flat(const std::vector<Facet> &triangles, const double tolerance)
    {
      Point sum;
      for (const Facet &triangle : triangles)
        sum = sum + area_vector(triangle);
      if (norm(sum) == 0)
        return false;
      const Point normal = 1 / norm(sum) * sum;
      const Plane plane{normal, dot(normal, triangles[0][0])};
      return std::all_of(triangles.begin(),
                         triangles.end(),
                         [&](const Facet &triangle) {
                           const auto [low, high] = heights(triangle, plane);
                           return std::max(-low, high) <= tolerance;
                         });
    }
  } // namespace

  std::vector<FaceGroup>
  group_faces(std::vector<Facet> triangles,
              const double       tolerance,
              const bool         as_graphs)
  {
    std::vector<FaceGroup> groups;
    std::vector<Facet>     curved;

    // Split off the plane of the largest facet, up to six times, since an
    // element seldom has more flat faces than a box.
    for (unsigned int attempt = 0; attempt < 6 && !triangles.empty(); ++attempt)
      {
        const Facet seed =
          *std::max_element(triangles.begin(),
                            triangles.end(),
                            [](const Facet &a, const Facet &b) {
                              return (1 + 1e-9) * norm(area_vector(a)) <
                                     norm(area_vector(b));
                            });
        const Point normal = 1 / norm(area_vector(seed)) * area_vector(seed);
        const Plane plane{normal, dot(normal, seed[0])};
        const auto  middle = std::stable_partition(
          triangles.begin(), triangles.end(), [&](const Facet &triangle) {
            const auto [low, high] = heights(triangle, plane);
            const Point own        = area_vector(triangle);
            return triangle != seed && (std::max(-low, high) > tolerance ||
                                        (dot(own, normal) < 0 &&
                                         norm(own) > tolerance * tolerance));
          });
        std::vector<Facet> flat(middle, triangles.end());
        triangles.erase(middle, triangles.end());

        // If another facet is nearly parallel, this plane is part of a smooth
        // surface, and must stay with the rest of it.
        const auto continues = [&](const Facet &triangle) {
          const Point own = area_vector(triangle);
          return dot(own, normal) > smooth * norm(own) + tolerance * tolerance;
        };
        if (std::any_of(triangles.begin(), triangles.end(), continues) ||
            std::any_of(curved.begin(), curved.end(), continues))
          curved.insert(curved.end(), flat.begin(), flat.end());
        else
          groups.push_back({std::move(flat), true});
      }
    curved.insert(curved.end(), triangles.begin(), triangles.end());
    if (is_flat(curved, tolerance))
      groups.push_back({std::move(curved), true});
    else if (!curved.empty())
      add_curved(std::move(curved), as_graphs, groups);
    return groups;
  }
} // namespace hpmaxwell
