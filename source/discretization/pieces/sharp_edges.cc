#include "sharp_edges.h"

#include <numeric>

namespace hpmaxwell
{
  namespace
  {
    /// An edge is probed on a small circle around it, in `n_steps` steps. It is
    /// sharp if `least_open` steps in a row meet no metal. That is an angle of
    /// 225 degrees, at which the field grows as r^(180/225 - 1) = r^-0.2.
    constexpr unsigned int n_steps = 24, least_open = 15;

    /// The corner of a thin plate has this many edges: two on each face, and
    /// one between them.
    constexpr std::size_t most_seams = 5;

    Point
    unit(const Point &vector)
    {
      return 1 / norm(vector) * vector;
    }

    /// Adds the edges of a surface that may be sharp: all but those between
    /// just two facets that are nearly coplanar.
    void
    add_creases(const std::vector<Triangle> &triangles,
                std::vector<Triangle>       &lines)
    {
      // Edge 3 t + v lies opposite vertex v of triangle t.
      const auto ends = [&](const std::uint32_t edge) {
        const Triangle &triangle = triangles[edge / 3];
        return std::tie(triangle[edge % 3 == 0],
                        triangle[edge % 3 == 2 ? 1 : 2]);
      };
      const auto inwards = [&](const std::uint32_t edge) {
        const auto [a, b] = ends(edge);
        return unit(
          cross(cross(b - a, triangles[edge / 3][edge % 3] - a), b - a));
      };
      std::vector<std::uint32_t> edges(3 * triangles.size());
      std::iota(edges.begin(), edges.end(), 0);
      std::sort(edges.begin(), edges.end(), [&](const auto a, const auto b) {
        return ends(a) < ends(b);
      });
      for (std::size_t i = 0, next = 0; i < edges.size(); i = next)
        {
          while (next < edges.size() && ends(edges[next]) == ends(edges[i]))
            ++next;
          if (const auto [a, b] = ends(edges[i]);
              a != b &&
              (next != i + 2 || dot(inwards(edges[i]), inwards(edges[i + 1])) >
                                  std::cos(2 * pi * least_open / n_steps)))
            lines.emplace_back(a, b, b);
        }
    }

    /// Adds the lines in which two surfaces meet. Two triangles meet in the
    /// segment between the points where an edge of one pierces the other.
    void
    add_intersections(const TriangleTree    &first,
                      const TriangleTree    &second,
                      std::vector<Triangle> &lines)
    {
      for (const Triangle &one : first.triangles())
        second.search(one.bounds(), [&](const unsigned int i) {
          const Triangle *const both[] = {&one, &second.triangles()[i]};
          std::vector<Point>    points;
          for (unsigned int e = 0; e < 6; ++e)
            {
              const Point &a = (*both[e / 3])[e % 3],
                          &b = (*both[e / 3])[(e + 1) % 3];
              if (const std::optional<double> t =
                    both[1 - e / 3]->crossing(a, b))
                points.push_back(a + *t * (b - a));
            }
          if (points.size() > 1 && points.front() != points.back())
            lines.emplace_back(points.front(), points.back(), points.back());
          return false;
        });
    }

    /// The lines along which the final scene may have a sharp edge: the creases
    /// of metal objects, and of dielectrics that are cut out of earlier metal,
    /// and the lines in which these two meet. Later objects may hide any of
    /// them, so open_arc() has the last word.
    std::vector<Triangle>
    list_candidates(const FacetedScene &scene)
    {
      std::vector<Triangle> lines;
      for (std::uint32_t o = 0; o < scene.scene.objects().size(); ++o)
        if (const TriangleTree &surface = scene.surface(o);
            !surface.triangles().empty())
          {
            bool shapes_metal = scene.is_metal(o);
            for (const std::uint32_t metal :
                 scene.objects_meeting(surface.bounds()))
              if (metal < o && scene.is_metal(metal) && !scene.is_metal(o))
                {
                  shapes_metal = true;
                  add_intersections(surface, scene.surface(metal), lines);
                }
            if (shapes_metal)
              add_creases(surface.triangles(), lines);
          }
      return lines;
    }

    /// The middle of what a box holds of a line segment.
    std::optional<Point>
    middle_within(const Box &box, const Point &from, const Point &to)
    {
      double first = 0, last = 1;
      for (unsigned int d = 0; d < 3; ++d)
        if (const double step = to[d] - from[d]; step != 0)
          {
            const double a = (box.lower[d] - from[d]) / step,
                         b = (box.upper[d] - from[d]) / step;
            first          = std::max(first, std::min(a, b));
            last           = std::min(last, std::max(a, b));
          }
        else if (from[d] < box.lower[d] || from[d] > box.upper[d])
          return std::nullopt;
      return first < last ?
               std::optional(from + (first + last) / 2 * (to - from)) :
               std::nullopt;
    }
  } // namespace

  SharpEdges::SharpEdges(const FacetedScene &scene)
    : scene(scene)
    , candidates(list_candidates(scene))
  {
  }

  Point
  SharpEdges::Circle::at(const double step) const
  {
    const double angle = 2 * pi * std::fmod(step + n_steps, n_steps) / n_steps;
    return center + std::cos(angle) * first + std::sin(angle) * second;
  }

  std::optional<SharpEdges::Circle>
  SharpEdges::circle(const Box &box, const unsigned int candidate) const
  {
    const Triangle            &line = candidates.triangles()[candidate];
    const std::optional<Point> point =
      middle_within(scene.query(box), line[0], line[2]);
    if (!point)
      return std::nullopt;
    const Point  direction = unit(line[2] - line[0]);
    const double radius =
      std::max(4 * scene.margin,
               std::min(norm(box.size()), norm(line[2] - line[0])) / 1000);

    // An odd starting direction keeps the circle's points off the faces of
    // usual objects.
    const Point first = radius * unit(cross(direction, {0.53, 0.71, 0.29}));
    return Circle{*point,
                  direction,
                  first,
                  cross(direction, first),
                  scene.objects_near(Box{*point, *point}.grown(radius))};
  }

  bool
  SharpEdges::meet(const Box &box) const
  {
    return candidates.search(scene.query(box), [&](const unsigned int i) {
      const std::optional<Circle> around = circle(box, i);
      return around && open_arc(*around);
    });
  }

  std::vector<Seam>
  SharpEdges::seams(const CellId &id) const
  {
    std::vector<Seam> found;
    if (scene.grid.n_absorbing_axes(id) > 0)
      return found;
    const Box box = scene.solid(scene.grid.box(id));

    // An edge that runs along an edge of the cell divides nothing, and gets no
    // seam.
    std::vector<Circle> circles;
    candidates.search(box.grown(scene.margin), [&](const unsigned int i) {
      const std::optional<Circle> around  = circle(scene.grid.box(id), i);
      unsigned int                n_faces = 0;
      for (unsigned int face = 0; face < 6 && around; ++face)
        n_faces +=
          Plane::of_face(box, face).height(around->center) > -2 * scene.margin;
      if (around && n_faces < 2)
        circles.push_back(*around);
      return false;
    });

    // A curved edge consists of many short lines, which need only one seam. So
    // the most central line comes first, and later ones count only if they
    // point at least 45 degrees away from all before.
    std::stable_sort(circles.begin(),
                     circles.end(),
                     [&](const Circle &a, const Circle &b) {
                       return float(norm(a.center - box.center())) <
                              float(norm(b.center - box.center()));
                     });
    for (const Circle &around : circles)
      if (const auto arc =
            found.size() < most_seams ? open_arc(around) : std::nullopt)
        {
          const Point outwards =
            unit(around.at(((*arc)[0] + (*arc)[1]) / 2) - around.center);
          if (std::none_of(found.begin(), found.end(), [&](const Seam &seam) {
                return dot(seam.outwards, outwards) > std::cos(pi / 4);
              }))
            found.push_back(make_seam(around, *arc));
        }

    const auto is_in_a_face = [&](const Seam &seam) {
      double reach = 0;
      for (unsigned int d = 0; d < 3; ++d)
        reach += std::abs(seam.plane.normal[d]) * box.size()[d] / 2;
      return std::abs(seam.plane.height(box.center())) > 0.999 * reach;
    };
    found.erase(std::remove_if(found.begin(), found.end(), is_in_a_face),
                found.end());
    return found;
  }

  Seam
  SharpEdges::make_seam(const Circle &circle, std::array<double, 2> arc) const
  {
    // Find the two ends of the open arc by bisection, which gives the exact
    // direction of the walls.
    for (const unsigned int end : {0, 1})
      for (double step = end ? 0.5 : -0.5; std::abs(step) > 1e-9; step /= 2)
        if (!scene.blocks(circle.at(arc[end]),
                          circle.at(arc[end] + step),
                          circle.objects))
          arc[end] += step;
    const Point outwards =
      unit(circle.at((arc[0] + arc[1]) / 2) - circle.center);

    // At a crease, the seam halves the open angle. At the rim of a sheet that
    // would only continue the sheet's own plane, so the seam stands across the
    // sheet instead.
    const bool is_rim = arc[1] - arc[0] > n_steps * 320.0 / 360;
    Point      normal = is_rim ? outwards : cross(circle.direction, outwards);
    for (double &component : normal)
      component *= std::abs(component) > 1e-6;
    normal = unit(normal);
    return {{normal, dot(normal, circle.center)},
            circle.center,
            outwards,
            is_rim};
  }

  std::optional<std::array<double, 2>>
  SharpEdges::open_arc(const Circle &circle) const
  {
    std::array<bool, n_steps> blocked{};
    for (unsigned int step = 0; step < n_steps; ++step)
      blocked[step] =
        scene.blocks(circle.at(step), circle.at(step + 1), circle.objects);

    // Find the longest run of open steps. Going round twice finds it even if it
    // passes the start. A circle that is open all round has no edge.
    unsigned int run = 0, longest = 0, end = 0;
    for (unsigned int step = 0; step < 2 * n_steps; ++step)
      if (run = blocked[step % n_steps] ? 0 : run + 1; run > longest)
        std::tie(longest, end) = std::pair(run, step + 1);
    if (longest < least_open || longest >= n_steps)
      return std::nullopt;
    return std::array<double, 2>{double(end - longest), double(end)};
  }
} // namespace hpmaxwell
