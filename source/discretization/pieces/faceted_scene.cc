#include "faceted_scene.h"

#include <hpmaxwell/model/shape.h>

namespace hpmaxwell
{
  namespace
  {
    /// A point of a box, near its centre and in line with no likely edge.
    Point
    generic_point(const Box &box)
    {
      const Point size = box.size();
      return box.lower + Point(0.4714045208 * size[0],
                               0.5305164770 * size[1],
                               0.5132002393 * size[2]);
    }

    /// Replaces a fragment by its section at @p coordinate, drawn out along
    /// @p axis through @p box.
    void
    extrude(Fragment          &fragment,
            const unsigned int axis,
            const double       coordinate,
            const Box         &box)
    {
      Polygon      ends;
      const Point *from =
        fragment.polygon.empty() ? nullptr : &fragment.polygon.back();
      for (const Point &to : fragment.polygon)
        {
          if (const double a = (*from)[axis] - coordinate,
              b              = to[axis] - coordinate;
              (a > 0) != (b > 0))
            ends.push_back(*from + a / (a - b) * (to - *from));
          from = &to;
        }
      Point normal = fragment.plane.normal;
      normal[axis] = 0;
      if (ends.size() < 2 || norm(normal) == 0)
        return fragment.polygon.clear();

      normal           = 1 / norm(normal) * normal;
      fragment.plane   = {normal, dot(normal, ends[0])};
      fragment.polygon = {ends[0], ends[1], ends[1], ends[0]};
      for (unsigned int i = 0; i < 4; ++i)
        fragment.polygon[i][axis] = (i < 2 ? box.lower : box.upper)[axis];
    }

    /// How far a ray goes to a surface that it meets nearly head-on. It is
    /// infinite if the first is met at a slant, or lies beyond @p limit.
    double
    free_path(const TriangleTree &tree,
              const Point        &from,
              const Point        &direction,
              const double        start,
              const double        limit)
    {
      double nearest = HUGE_VAL, cosine = 0;
      tree.for_each_crossing(
        from + start * direction,
        from + limit * direction,
        [&](const unsigned int i, const double t) {
          if (const Point normal = tree.triangles()[i].area_vector();
              t < nearest)
            std::tie(nearest, cosine) =
              std::pair(t, std::abs(dot(normal, direction)) / norm(normal));
        });
      // The corner of a plate has faces at 45 degrees to the ray, and is no
      // wire.
      return cosine > 0.8 ? start + nearest * (limit - start) : HUGE_VAL;
    }

    double
    largest_coordinate(const Grid &grid)
    {
      double largest = 0;
      for (unsigned int d = 0; d < grid.dim; ++d)
        largest =
          std::max({largest, -grid.lines(d).front(), grid.lines(d).back()});
      return largest;
    }
  } // namespace

  FacetedScene::FacetedScene(const Grid                     &grid,
                             std::vector<std::vector<Facet>> facets)
    : grid(grid)
    , scene(grid.model.scene)
    , depth(grid.dim == 2 ? largest_coordinate(grid) : 1)
    , round_off(2e-14 * largest_coordinate(grid))
  {
    const Domain    &domain = grid.model.domain;
    std::vector<Box> bounds;
    for (std::uint32_t object = 0; object < facets.size(); ++object)
      {
        std::vector<Facet> own = std::move(facets[object]);
        for (std::size_t i = 0, n = own.size(); i < n && grid.dim == 2; ++i)
          {
            const Point a = own[i][0], b = own[i][1], up(0, 0, depth);
            own[i] = {a - up, b - up, b + up};
            own.push_back({a - up, b + up, a + up});
          }
        trees.emplace_back(to_triangles(own));
        // The grid takes planes this close for one.
        flushes.push_back(std::max({domain.resolution(0),
                                    domain.resolution(1),
                                    domain.resolution(2),
                                    100 * round_off,
                                    scene.shape(object).uncertainty()}));
        margin = std::max(margin, 2 * flushes.back());
        if (!trees.back().triangles().empty())
          {
            indexed.push_back(object);
            bounds.push_back(trees.back().bounds());
          }
      }
    index = BoxIndex(bounds);
  }

  Box
  FacetedScene::solid(Box box) const
  {
    if (grid.dim == 2)
      std::tie(box.lower[2], box.upper[2]) = std::pair(-depth / 2, depth / 2);
    return box;
  }

  unsigned int
  FacetedScene::flat_axes(const CellId &id) const
  {
    unsigned int axes = 0;
    for (unsigned int d = 0; d < 3; ++d)
      axes |= (d >= grid.dim || grid.absorption(id, d) > 0) << d;
    return axes;
  }

  Point
  FacetedScene::continued(Point point) const
  {
    const Box &domain = grid.model.domain.box;
    for (unsigned int d = 0; d < grid.dim; ++d)
      if (point[d] < domain.lower[d] && grid.n_layers(2 * d) > 0)
        point[d] = domain.lower[d] + margin;
      else if (point[d] > domain.upper[d] && grid.n_layers(2 * d + 1) > 0)
        point[d] = domain.upper[d] - margin;
    return point;
  }

  Box
  FacetedScene::query(const Box &box) const
  {
    const Point a = continued(box.lower), b = continued(box.upper);
    return solid(Box{a, a}.hull({b, b})).grown(margin);
  }

  std::vector<std::uint32_t>
  FacetedScene::surfaces_near(const Box                        &box,
                              const std::vector<std::uint32_t> &objects) const
  {
    std::vector<std::uint32_t> found;
    std::copy_if(objects.begin(),
                 objects.end(),
                 std::back_inserter(found),
                 [&, near = query(box)](const std::uint32_t object) {
                   return trees[object].meets(near);
                 });
    return found;
  }

  std::vector<std::uint32_t>
  FacetedScene::objects_meeting(const Box &box) const
  {
    std::vector<std::uint32_t> found = index.meeting(box);
    for (std::uint32_t &number : found)
      number = indexed[number];
    return found;
  }

  std::vector<std::uint32_t>
  FacetedScene::objects_near(const Box &box) const
  {
    return objects_meeting(query(box));
  }

  std::vector<Fragment>
  FacetedScene::fragments(const CellId                     &id,
                          const std::vector<std::uint32_t> &objects) const
  {
    const Box             box     = solid(grid.box(id));
    const Point           section = continued(box.center());
    std::vector<Fragment> all;
    for (const std::uint32_t object : objects)
      trees[object].search(query(box), [&](const unsigned int i) {
        const Facet facet  = trees[object].triangles()[i].facet();
        Point       normal = area_vector(facet);
        if (norm(normal) == 0)
          return false;
        normal = 1 / norm(normal) * normal;
        Fragment fragment{{facet.begin(), facet.end()},
                          {normal, dot(normal, facet[0])},
                          object};
        for (unsigned int d = 0; d < grid.dim; ++d)
          if (grid.absorption(id, d) > 0)
            extrude(fragment, d, section[d], box);
        for (unsigned int face = 0; face < 6; ++face)
          clip(fragment.polygon,
               Plane::of_face(box.grown(flush(object)), face),
               round_off);
        if (!fragment.polygon.empty())
          all.push_back(std::move(fragment));
        return false;
      });
    return all;
  }

  bool
  FacetedScene::contains(const std::uint32_t object, const Point &point) const
  {
    return !is_sheet(object) && !trees[object].triangles().empty() &&
           trees[object].winding_number(point) > 0;
  }

  std::uint32_t
  FacetedScene::object_at(const Point                      &point,
                          const std::vector<std::uint32_t> &objects) const
  {
    const auto found =
      std::find_if(objects.rbegin(),
                   objects.rend(),
                   [&, at = continued(point)](const std::uint32_t object) {
                     return contains(object, at);
                   });
    return found == objects.rend() ? none : *found;
  }

  std::uint32_t
  FacetedScene::object_in(const Box &box) const
  {
    const Point point = continued(generic_point(solid(box)));
    return object_at(point, objects_meeting({point, point}));
  }

  bool
  FacetedScene::keeps_wall(const std::uint32_t object,
                           const Point        &point,
                           const Point        &normal) const
  {
    // The small shift takes the points off the edges that symmetry aligns them
    // with.
    const Point at =
      continued(point) +
      margin * (generic_point({{}, {1, 1, 1}}) - Point(0.5, 0.5, 0.5));
    for (const std::uint32_t later :
         objects_meeting(Box{at, at}.grown(2 * margin)))
      if (later > object && !is_metal(later))
        // A sheet needs both sides covered, so that a patch stays on its
        // substrate.
        if (contains(later, at - margin * normal) +
              contains(later, at + margin * normal) >
            is_sheet(object))
          return false;
    return !scene.film_replaces(object, continued(point), flush(object));
  }

  bool
  FacetedScene::has_wall(const Box &rectangle, const unsigned int axis) const
  {
    const Point point = continued(generic_point(solid(rectangle)));
    Point       normal;
    normal[axis] = 1;
    for (const std::uint32_t object :
         objects_meeting(Box{point, point}.grown(margin)))
      if (is_metal(object))
        {
          unsigned int n_crossings = 0;
          trees[object].for_each_crossing(point - flush(object) * normal,
                                          point + flush(object) * normal,
                                          [&](unsigned int, double) {
                                            ++n_crossings;
                                          });
          if (n_crossings > !is_sheet(object) &&
              keeps_wall(object, point, normal))
            return true;
        }
    return false;
  }

  bool
  FacetedScene::blocks(const Point                      &from,
                       const Point                      &to,
                       const std::vector<std::uint32_t> &objects) const
  {
    // The scene goes on beyond a magnetic wall as its mirror image.
    const Domain &domain = grid.model.domain;
    const Point   start = continued(from), end = continued(to);
    Point         inside = end;
    for (unsigned int side = 0; side < 2 * grid.dim; ++side)
      if (const double beyond = Plane::of_face(domain.box, side).height(end);
          beyond > 0)
        {
          if (domain.sides[side] != Boundary::pmc)
            return true;
          inside[side / 2] += (side % 2 ? -2 : 2) * beyond;
        }

    bool found = is_metal(object_at(inside, objects));
    for (const std::uint32_t object : objects)
      if (is_metal(object) && !found)
        trees[object].for_each_crossing(
          start, end, [&](const unsigned int i, const double t) {
            const Point normal = trees[object].triangles()[i].area_vector();
            found              = found || keeps_wall(object,
                                        start + t * (end - start),
                                        1 / norm(normal) * normal);
          });
    return found;
  }

  double
  FacetedScene::width(const Fragment &fragment, const double limit) const
  {
    const TriangleTree &tree = trees[fragment.object];
    Point               size = tree.bounds().size();
    size[2] *= grid.dim == 3;
    double least = is_metal(fragment.object) ?
                     std::min(limit, std::max({size[0], size[1], size[2]})) :
                     limit;

    // It is narrow along the normal, and halfway across along a tangent too.
    const Point &normal = fragment.plane.normal,
                from    = continued(centroid(fragment.polygon));
    Point first =
      cross(normal,
            std::abs(normal[2]) < 0.8 ? Point(0, 0, 1) : Point(1, 0, 0));
    first = 1 / norm(first) * first;
    for (const double sign : {-1, 1})
      {
        const double across =
          free_path(tree, from, sign * normal, margin, limit);
        const Point middle = from + sign * across / 2 * normal,
                    behind = from - sign * margin * normal;
        const double factor =
          is_sheet(fragment.object) ||
              (across < least && is_metal(object_in({behind, behind}))) ?
            2 :
            1;
        for (unsigned int k = 0; k < (grid.dim == 3 ? 4 : 1) && across < least;
             ++k)
          {
            const Point tangent = std::cos(k * pi / 4) * first +
                                  std::sin(k * pi / 4) * cross(normal, first);
            least = std::min(
              least,
              factor *
                std::max(across,
                         free_path(tree, middle, tangent, 0, limit) +
                           free_path(tree, middle, -1 * tangent, 0, limit)));
          }
      }
    return least;
  }
} // namespace hpmaxwell
