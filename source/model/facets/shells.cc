#include "shells.h"

#include <hpmaxwell/model/errors.h>

namespace hpmaxwell
{
  namespace
  {
    /// The edges of a surface, and for each triangle the indices of its own.
    struct Connectivity
    {
      explicit Connectivity(const std::vector<Triangle> &triangles)
        : edges(find_edges(triangles))
        , edges_of(triangles.size())
      {
        for (unsigned int e = 0; e < edges.size(); ++e)
          for (const unsigned int t : edges[e].triangles)
            edges_of[t].push_back(e);
      }

      std::vector<Edge>                      edges;
      std::vector<std::vector<unsigned int>> edges_of;
    };

    /// 1 if the cycle of the triangle's vertices runs along @p edge, else -1.
    int
    sense(const Triangle &triangle, const Edge &edge)
    {
      const bool is_long = edge.from == triangle[0] && edge.to == triangle[2];
      return is_long ? -triangle.orientation() : triangle.orientation();
    }

    /// An edge that the triangles run along more often one way than the other.
    /// A closed and consistently oriented surface has none.
    std::optional<Edge>
    unbalanced_edge(const std::vector<Triangle> &triangles)
    {
      for (const Edge &edge : find_edges(triangles))
        {
          int balance = 0;
          for (const unsigned int t : edge.triangles)
            balance += sense(triangles[t], edge);
          if (balance != 0)
            return edge;
        }
      return std::nullopt;
    }

    /// Cuts the list wherever the triangles so far close a surface. The result
    /// is empty if the last ones do not.
    std::vector<std::vector<Triangle>>
    closed_sequences(const std::vector<Triangle> &triangles)
    {
      const Connectivity mesh(triangles);
      std::vector<bool>  is_open(mesh.edges.size(), false);
      int                n_open = 0;

      std::vector<std::vector<Triangle>> sequences;
      for (unsigned int t = 0; t < triangles.size(); ++t)
        {
          if (n_open == 0)
            sequences.emplace_back();
          sequences.back().push_back(triangles[t]);
          for (const unsigned int e : mesh.edges_of[t])
            {
              is_open[e].flip();
              n_open += is_open[e] ? 1 : -1;
            }
        }
      if (n_open > 0)
        sequences.clear();
      return sequences;
    }

    /// Triangles that hang together.
    struct ConnectedTriangles
    {
      std::vector<Triangle> given;   ///< Oriented as in the file.
      std::vector<Triangle> aligned; ///< Each oriented like its neighbour.
      bool                  is_as_given = true; ///< Whether these agree.
    };

    /// Groups triangles that share an edge, but only one that no third triangle
    /// has, unless @p across_junctions.
    std::vector<ConnectedTriangles>
    find_patches(const std::vector<Triangle> &triangles,
                 const bool                   across_junctions)
    {
      const Connectivity mesh(triangles);

      // Neighbours are oriented alike if they run along their edge in opposite
      // senses. Zero marks a triangle that has not been reached.
      std::vector<int>                turn(triangles.size(), 0);
      std::vector<ConnectedTriangles> patches;
      for (unsigned int seed = 0; seed < triangles.size(); ++seed)
        {
          if (turn[seed] != 0)
            continue;
          ConnectedTriangles &patch = patches.emplace_back();
          turn[seed]                = 1;
          for (std::vector<unsigned int> front = {seed}; !front.empty();)
            {
              const unsigned int t = front.back();
              front.pop_back();
              patch.given.push_back(triangles[t]);
              patch.aligned.push_back(turn[t] > 0 ? triangles[t] :
                                                    triangles[t].flipped());
              patch.is_as_given &= turn[t] > 0;

              for (const unsigned int e : mesh.edges_of[t])
                if (const Edge &edge = mesh.edges[e];
                    across_junctions || edge.triangles.size() == 2)
                  for (const unsigned int other : edge.triangles)
                    if (turn[other] == 0)
                      {
                        turn[other] = -turn[t] * sense(triangles[t], edge) *
                                      sense(triangles[other], edge);
                        front.push_back(other);
                      }
            }
        }
      return patches;
    }
  } // namespace

  Shell::Shell(std::vector<Triangle> triangles, const bool is_as_given)
  {
    // By Gauss's theorem the volume is the sum of (x . n) dA / 3. It is
    // negative if the triangles face inwards.
    for (const Triangle &t : triangles)
      {
        area += norm(t.area_vector());
        volume += dot(t.area_vector(), t[0] - triangles[0][0]) / 3;
      }
    if (is_as_given)
      orientation = volume < 0 ? -1 : 1;
    if (volume < 0)
      for (Triangle &t : triangles)
        t = t.flipped();
    volume = std::abs(volume);

    // Equal shells get equal trees.
    std::sort(triangles.begin(), triangles.end());
    surface = TriangleTree(std::move(triangles));
  }

  bool
  Shell::is_flat(const double uncertainty) const
  {
    // A thin shell has the mean thickness 2 volume / area.
    return volume <= uncertainty * area / 4;
  }

  bool
  Shell::meets_itself() const
  {
    const std::vector<Triangle> &all = surface.triangles();
    if (has_junctions)
      return true;
    for (unsigned int i = 0; i < all.size(); ++i)
      if (surface.search(all[i].bounds(), [&](const unsigned int j) {
            return i < j && !all[i].shares_vertex(all[j]) &&
                   all[i].meets(all[j], 0);
          }))
        return true;
    return false;
  }

  bool
  Shell::meets(const Shell &other, const double margin) const
  {
    for (const Triangle &t : surface.triangles())
      if (other.surface.search(t.bounds().grown(margin),
                               [&](const unsigned int i) {
                                 return t.meets(other.surface.triangles()[i],
                                                margin);
                               }))
        return true;
    return false;
  }

  std::vector<Point>
  Shell::samples(const double height) const
  {
    std::vector<Point> points;
    for (const Triangle &t : surface.triangles())
      if (const Point normal = t.area_vector(); norm(normal) > 0)
        for (const Point &towards : {t.middle(), t[0], t[1], t[2]})
          points.push_back(0.01 * t.middle() + 0.99 * towards +
                           (height / norm(normal)) * normal);
    return points;
  }

  std::vector<Shell>
  find_shells(const std::vector<Triangle> &triangles)
  {
    std::vector<Shell> shells;
    for (const std::vector<Triangle> &sequence : closed_sequences(triangles))
      {
        // A patch that closes by itself is a shell, however the file has
        // oriented its triangles. The other patches meet at edges of more than
        // two triangles. There only the file's orientation tells inside from
        // outside, so it must be consistent.
        std::vector<Triangle> rest;
        for (ConnectedTriangles &patch : find_patches(sequence, false))
          if (unbalanced_edge(patch.aligned))
            rest.insert(rest.end(), patch.given.begin(), patch.given.end());
          else
            shells.emplace_back(std::move(patch.aligned), patch.is_as_given);

        if (const std::optional<Edge> edge = unbalanced_edge(rest))
          throw InputError(
            message("it cannot be told which side of the surface is inside at "
                    "the edge from ",
                    edge->from,
                    " to ",
                    edge->to,
                    "; list one body after the other, or turn all triangles "
                    "outwards"));
        for (ConnectedTriangles &patch : find_patches(rest, true))
          shells.emplace_back(std::move(patch.given), true).has_junctions =
            true;
      }
    return shells;
  }
} // namespace hpmaxwell
