#include "convex_parts.h"

namespace hpmaxwell
{
  namespace
  {
    /// Keeps those of the coplanar @p fragments that may be a wall without
    /// thickness: of a sheet, or of a metal that has a face on either side.
    void
    keep_walls(const FacetedScene &scene, std::vector<Fragment> &fragments)
    {
      std::vector<std::uint32_t> two_sided;
      for (std::size_t i = 1; i < fragments.size(); ++i)
        if (fragments[i].object == fragments[i - 1].object &&
            dot(fragments[i].plane.normal, fragments[i - 1].plane.normal) < 0)
          two_sided.push_back(fragments[i].object);
      const auto is_no_wall = [&](const Fragment &fragment) {
        return !scene.is_metal(fragment.object) ||
               !(scene.is_sheet(fragment.object) ||
                 std::binary_search(two_sided.begin(),
                                    two_sided.end(),
                                    fragment.object));
      };
      fragments.erase(std::remove_if(fragments.begin(),
                                     fragments.end(),
                                     is_no_wall),
                      fragments.end());
      fragments.shrink_to_fit();
    }

    /// The plane that contains edge @p i of a convex polygon and is
    /// perpendicular to the polygon, which lies below it. An edge of no length
    /// has none.
    std::optional<Plane>
    edge_plane(const Polygon    &polygon,
               const std::size_t i,
               const Point      &normal,
               const double      tolerance)
    {
      const Point outwards =
        cross(polygon[(i + 1) % polygon.size()] - polygon[i], normal);
      if (norm(outwards) <= tolerance)
        return std::nullopt;
      const Point unit = 1 / norm(outwards) * outwards;
      const Plane plane{unit, dot(unit, polygon[i])};
      const auto [least, greatest] = heights(polygon, plane);
      return greatest > -least ? plane.flipped() : plane;
    }
  } // namespace

  ConvexParts::ConvexParts(const FacetedScene &scene,
                           const CellId       &id,
                           std::vector<Seam>   own_seams)
    : scene(scene)
    , box(scene.solid(scene.grid.box(id)))
    , flat_axes(scene.flat_axes(id))
    , objects(scene.objects_near(scene.grid.box(id)))
    , seams(std::move(own_seams))
  {
    // Sort the facets. One that lies in a face of the cell divides nothing, but
    // may be a wall between this cell and the next. The others are clipped to
    // the cell.
    std::vector<Fragment> inner;
    for (Fragment &fragment : scene.fragments(id, objects))
      {
        bool is_inner = true;
        for (unsigned int face = 0; face < 2 * scene.grid.dim; ++face)
          if (const Plane plane = Plane::of_face(box, face);
              heights(fragment.polygon, plane).first >= -flush(fragment.object))
            {
              is_inner = false;
              if (std::abs(fragment.plane.normal[face / 2]) > 0.5)
                walls_on_faces[face].push_back(fragment);
            }
        for (unsigned int face = 0; face < 6 && is_inner; ++face)
          clip(fragment.polygon, Plane::of_face(box, face), scene.round_off);
        if (is_inner && !fragment.polygon.empty())
          inner.push_back(std::move(fragment));
      }
    for (std::vector<Fragment> &walls : walls_on_faces)
      keep_walls(scene, walls);

    // Keep about eight samples, and at least one of each object.
    for (std::size_t i = 0; i < inner.size(); ++i)
      if (i % (inner.size() / 8 + 1) == 0 ||
          inner[i].object != inner[i - 1].object)
        samples.push_back(inner[i]);

    root = divide(Polyhedron(box), std::move(inner), 0);
    for (const ConvexPart &part : parts)
      is_metal.push_back(scene.is_metal(part.object));
  }

  /// The distance within which surfaces count as coincident. It is that of the
  /// scene, but at most a thousandth of the cell.
  double
  ConvexParts::flush(const std::uint32_t object) const
  {
    const Point size = box.size();
    return std::min(scene.flush(object),
                    1e-3 * std::min({size[0], size[1], size[2]}));
  }

  bool
  ConvexParts::lies_in(const Fragment     &fragment,
                       const Plane        &plane,
                       const std::uint32_t object) const
  {
    const auto [least, greatest] = heights(fragment.polygon, plane);
    return std::max(-least, greatest) <=
           std::max(flush(object), flush(fragment.object));
  }

  /// Looks for a plane that leaves at most three quarters of the fragments on
  /// each side. The plane of a facet of a convex surface has all other facets
  /// on one side. With such planes alone the tree would be a list, and take
  /// quadratic time to build. Candidates are judged on a sample of about 24
  /// fragments.
  std::optional<Plane>
  ConvexParts::balancing_plane(const std::vector<Fragment> &fragments,
                               const Box                   &bounds) const
  {
    const std::size_t    stride = fragments.size() / 24 + 1;
    std::optional<Plane> best;
    double               least    = 0.75;
    const auto           consider = [&](const Plane &plane) {
      // The parts must not vary along an axis on which the scene does not.
      for (unsigned int d = 0; d < 3; ++d)
        if (flat_axes >> d & 1 && std::abs(plane.normal[d]) > 1e-14)
          return;
      double counts[2] = {}, n = 0;
      for (std::size_t i = 0; i < fragments.size(); i += stride, ++n)
        {
          const auto [low, high] = heights(fragments[i].polygon, plane);
          counts[0] += low < -scene.round_off;
          counts[1] += high > scene.round_off;
        }
      // A fragment that is cut in two costs more than an uneven share.
      if (const double score = (std::max(counts[0], counts[1]) +
                                std::max(0.0, counts[0] + counts[1] - n) / 4) /
                               n;
          score < least && counts[0] + counts[1] >= n)
        std::tie(best, least) = std::pair(plane, score);
    };

    // The first candidates run along the edges of three fragments. Any other
    // plane would cut through long facets, such as a cylinder's.
    for (const std::size_t quarter : {1, 2, 3})
      {
        const Fragment &fragment = fragments[quarter * fragments.size() / 4];
        for (std::size_t i = 0; i < fragment.polygon.size(); ++i)
          if (const auto plane = edge_plane(fragment.polygon,
                                            i,
                                            fragment.plane.normal,
                                            flush(fragment.object)))
            consider(*plane);
      }

    // The others are normal to an axis, through the mean of the vertices.
    for (unsigned int d = 0; d < 3; ++d)
      {
        double sum = 0, n = 0;
        for (std::size_t i = 0; i < fragments.size(); i += stride)
          for (const Point &point : fragments[i].polygon)
            std::tie(sum, n) = std::pair(sum + point[d], n + 1);
        consider({Plane::of_face(bounds, 2 * d + 1).normal, sum / n});
      }
    return best;
  }

  /// Builds the tree for a convex @p polyhedron with the @p fragments inside
  /// it, and returns the link to its root. It picks a plane, deals the
  /// fragments out to the two sides, and recurses. The seams before @p
  /// next_seam have been used further up.
  std::int32_t
  ConvexParts::divide(const Polyhedron     &polyhedron,
                      std::vector<Fragment> fragments,
                      std::size_t           next_seam)
  {
    Plane                                plane{};
    Section                              section;
    std::array<std::vector<Fragment>, 2> sides;

    // Seams come first, so that each divides the whole cell.
    for (; section.polygon.empty() && next_seam < seams.size(); ++next_seam)
      {
        plane           = seams[next_seam].plane;
        section.polygon = polyhedron.section(plane, scene.round_off);
        section.seam    = section.polygon.empty() ? nullptr : &seams[next_seam];
      }

    // Otherwise take the plane of the largest fragment in a sample. The
    // fragments in that plane are then used up. If it only grazes the
    // polyhedron, try the next.
    while (section.polygon.empty() && !fragments.empty())
      {
        std::size_t chosen  = 0;
        double      largest = 0;
        for (std::size_t i = 0; i < fragments.size();
             i += fragments.size() / 24 + 1)
          if (const double area = norm(area_vector(fragments[i].polygon));
              area > (1 + 1e-9) * largest)
            std::tie(chosen, largest) = std::pair(i, area);
        const std::uint32_t object = fragments[chosen].object;
        plane                      = fragments[chosen].plane;
        const auto is_in_plane     = [&](const Fragment &fragment) {
          return &fragment == &fragments[chosen] ||
                 lies_in(fragment, plane, object);
        };

        // If there are many fragments and this plane would use up less than
        // half of them, a plane that halves them is better.
        if (fragments.size() > 8 &&
            2 * std::count_if(fragments.begin(), fragments.end(), is_in_plane) <
              long(fragments.size()))
          if (const auto balancing = balancing_plane(fragments, box))
            if (section.polygon =
                  polyhedron.section(*balancing, scene.round_off);
                !section.polygon.empty())
              {
                plane = *balancing;
                break;
              }

        std::vector<Fragment> rest;
        section.walls.clear();
        for (Fragment &fragment : fragments)
          (is_in_plane(fragment) ? section.walls : rest)
            .push_back(std::move(fragment));
        fragments       = std::move(rest);
        section.polygon = polyhedron.section(plane, scene.round_off);
      }

    // No surface passes through this polyhedron, so it is a leaf, and any point
    // inside tells what fills it.
    if (section.polygon.empty())
      {
        parts.push_back({scene.object_at(polyhedron.inner_point(), objects),
                         polyhedron.volume() / scene.depth,
                         polyhedron.bounds()});
        return ~std::int32_t(parts.size() - 1);
      }

    // Each remaining fragment lies in the plane, lies on one side, or is split.
    // A seam that continues a wall takes in that wall's fragments even if they
    // are slightly off its plane.
    for (Fragment &fragment : std::vector(std::move(fragments)))
      if (const auto [low, high] = heights(fragment.polygon, plane);
          std::max(-low, high) <=
          (section.seam &&
               norm(cross(fragment.plane.normal, plane.normal)) < 1e-5 ?
             flush(fragment.object) :
             scene.round_off))
        section.walls.push_back(std::move(fragment));
      else if (high <= scene.round_off || low >= -scene.round_off)
        sides[high > scene.round_off].push_back(std::move(fragment));
      else
        {
          std::array<Polygon, 2> halves =
            split(fragment.polygon, plane, scene.round_off);
          for (const unsigned int side : {0, 1})
            sides[side].push_back(
              {std::move(halves[side]), fragment.plane, fragment.object});
        }
    keep_walls(scene, section.walls);

    const std::array<Polyhedron, 2> halves =
      polyhedron.split(plane, section.polygon, scene.round_off);
    const std::int32_t below =
                         divide(halves[0], std::move(sides[0]), next_seam),
                       above =
                         divide(halves[1], std::move(sides[1]), next_seam);

    // Two leaves of one object with nothing between them need no node. Together
    // they are this polyhedron, and so still convex.
    if (below < 0 && above < 0 && section.walls.empty() && !section.seam &&
        parts[~below].object == parts[~above].object)
      {
        parts[~below].volume += parts[~above].volume;
        parts[~below].bounds = parts[~below].bounds.hull(parts[~above].bounds);
        parts.pop_back();
        return below;
      }
    nodes.push_back({plane, {below, above}});
    sections.push_back(std::move(section));
    return nodes.size() - 1;
  }

  /// Splits a polygon down the tree from @p link, and visits each piece with
  /// the part that it lies against. Where the polygon lies in a node's plane,
  /// the direction @p inwards decides the side.
  template <typename Visitor>
  void
  ConvexParts::descend(std::int32_t   link,
                       const Polygon &polygon,
                       const Point   &inwards,
                       const Visitor &visit) const
  {
    while (link >= 0)
      {
        const Node &node       = nodes[link];
        const auto [low, high] = heights(polygon, node.plane);
        const bool below = low<-scene.round_off, above = high> scene.round_off;
        if (below && above)
          {
            const std::array<Polygon, 2> halves =
              split(polygon, node.plane, scene.round_off);
            for (const unsigned int side : {0, 1})
              descend(node.links[side], halves[side], inwards, visit);
            return;
          }
        link =
          node.links[above || (!below && dot(inwards, node.plane.normal) > 0)];
      }
    visit(std::uint32_t(~link), polygon);
  }

  /// Divides a portal into what the @p walls cover and what stays open.
  void
  ConvexParts::divide_by_walls(Portal                     &&portal,
                               const std::vector<Fragment> &walls,
                               const bool                   continues_wall,
                               const PortalVisitor         &visit) const
  {
    // Clip the walls to the portal, and keep those that cover some of it.
    std::vector<Fragment> near;
    for (Fragment wall : walls)
      {
        for (std::size_t i = 0;
             i < portal.polygon.size() && !wall.polygon.empty();
             ++i)
          if (const auto plane = edge_plane(
                portal.polygon, i, portal.normal, 1e3 * scene.round_off))
            clip(wall.polygon, *plane, scene.round_off);
        if (std::abs(dot(area_vector(wall.polygon), portal.normal)) >
            scene.round_off * norm(box.size()))
          near.push_back(std::move(wall));
      }
    if (near.empty())
      return visit(std::move(portal), continues_wall);

    // Cut the portal along the edges of one wall. What falls outside is divided
    // by the other walls in turn.
    const Fragment wall = std::move(near[near.size() / 2]);
    near.erase(near.begin() + near.size() / 2);
    for (std::size_t i = 0; i < wall.polygon.size() && !portal.polygon.empty();
         ++i)
      if (const auto plane =
            edge_plane(wall.polygon, i, portal.normal, 1e3 * scene.round_off))
        {
          // Short edges have uncertain directions, so the margin is wider here.
          std::array<Polygon, 2> halves =
            split(portal.polygon, *plane, 100 * scene.round_off);
          portal.polygon = std::move(halves[0]);
          if (!halves[1].empty())
            divide_by_walls(
              {std::move(halves[1]), portal.normal, portal.regions, false},
              near,
              continues_wall,
              visit);
        }
    if (portal.polygon.empty())
      return;

    // The rest lies on this wall. If a later object has removed the wall there,
    // one of the others may still cover it.
    portal.is_sheet =
      scene.keeps_wall(wall.object, centroid(portal.polygon), portal.normal);
    if (portal.is_sheet)
      near.clear();
    divide_by_walls(std::move(portal), near, continues_wall, visit);
  }

  /// Visits a portal between two parts. Sheets matter only if both sides hold a
  /// field. If one side is metal the portal is a wall anyway, and if both are
  /// it is dropped.
  void
  ConvexParts::cover(Portal                     &&portal,
                     const std::vector<Fragment> &walls,
                     const bool                   continues_wall,
                     const PortalVisitor         &visit) const
  {
    if (portal.regions[0] != none && portal.regions[1] != none)
      divide_by_walls(std::move(portal), walls, continues_wall, visit);
    else if (portal.regions[0] != portal.regions[1])
      visit(std::move(portal), continues_wall);
  }

  void
  ConvexParts::for_each_portal(const PortalVisitor &visit) const
  {
    const auto region = [&](const std::uint32_t part) {
      return is_metal[part] ? none : part;
    };

    // Every portal lies in the plane of some node. Its section is split first
    // among the parts below, and each piece then among the parts above.
    for (std::size_t n = 0; n < nodes.size(); ++n)
      {
        const Point &normal = nodes[n].plane.normal;
        descend(nodes[n].links[0],
                sections[n].polygon,
                -1 * normal,
                [&](const std::uint32_t below, const Polygon &outer) {
                  descend(nodes[n].links[1],
                          outer,
                          normal,
                          [&](const std::uint32_t above, const Polygon &inner) {
                            cover({inner,
                                   normal,
                                   {region(below), region(above)},
                                   false,
                                   sections[n].seam && !is_metal[below] &&
                                     !is_metal[above] &&
                                     sections[n].seam->has(centroid(inner))},
                                  sections[n].walls,
                                  !sections[n].walls.empty(),
                                  visit);
                          });
                });
      }
  }

  void
  ConvexParts::for_each_portal(const unsigned int   face,
                               const Polygon       &polygon,
                               const ConvexParts   *other,
                               const Point         &shift,
                               const PortalVisitor &visit) const
  {
    const auto moved = [](Polygon points, const Point &by) {
      for (Point &point : points)
        point = point + by;
      return points;
    };
    // An absorbing layer continues no sheet that is normal to its stretch. Runs
    // that were stored before version 4 have no sheets in open sides.
    const bool own_is_flat   = flat_axes >> face / 2 & 1,
               other_is_flat = other && other->flat_axes >> face / 2 & 1;
    const Boundary side      = scene.grid.model.domain.sides[face];
    const bool     is_open =
      other ? own_is_flat || other_is_flat : side != Boundary::pmc;
    std::vector<Fragment> walls;
    if (!is_open || (!scene.grid.layout().has_former_geometry &&
                     (other || side == Boundary::radiation)))
      {
        if (!own_is_flat)
          walls = walls_on_faces[face];
        if (other && !other_is_flat)
          for (const Fragment &wall : other->walls_on_faces[face ^ 1])
            walls.push_back(
              {moved(wall.polygon, shift), wall.plane, wall.object});
      }

    // Split the polygon among this cell's parts, and each piece among the
    // neighbour's. Across a periodic side, that needs the shift.
    const Point normal = Plane::of_face(box, face).normal;
    descend(root,
            polygon,
            -1 * normal,
            [&](const std::uint32_t part, const Polygon &outer) {
              const std::uint32_t own = is_metal[part] ? none : part;
              if (!other && own == none)
                return;
              if (!other)
                return divide_by_walls({outer, normal, {own, none}, false},
                                       walls,
                                       false,
                                       visit);
              other->descend(
                other->root,
                moved(outer, -1 * shift),
                normal,
                [&](const std::uint32_t beyond, const Polygon &inner) {
                  cover({moved(inner, shift),
                         normal,
                         {own, other->is_metal[beyond] ? none : beyond},
                         false},
                        walls,
                        false,
                        visit);
                });
            });
  }

  bool
  ConvexParts::may_have_sheet(const unsigned int face) const
  {
    return !walls_on_faces[face].empty();
  }

  void
  ConvexParts::forget_sections()
  {
    sections = std::vector<Section>();
    parts    = std::vector<ConvexPart>();
    nodes.shrink_to_fit();
  }

  std::uint32_t
  ConvexParts::part_near(const Point                              &point,
                         double                                    reach,
                         const std::function<bool(std::uint32_t)> &accept) const
  {
    // Search the point's own side of each plane first. A part on the other side
    // is at least as far away as the plane, which bounds the search. A part's
    // distance counts as the largest of those to the planes that separate it
    // from the point.
    std::uint32_t                                   found = none;
    const std::function<void(std::int32_t, double)> search =
      [&](const std::int32_t link, const double distance) {
        if (distance > reach || (distance == reach && found != none))
          return;
        if (link < 0)
          {
            if (accept(~link))
              std::tie(found, reach) = std::pair(~link, distance);
            return;
          }
        const double height = nodes[link].plane.height(point);
        search(nodes[link].links[height > 0], distance);
        search(nodes[link].links[height <= 0],
               std::max(distance, std::abs(height)));
      };
    search(root, 0);
    return found;
  }

  void
  ConvexParts::for_each_interval(
    const Point &from,
    const Point &to,
    const std::function<void(std::uint32_t, const Point &, const Point &)>
      &visit) const
  {
    const std::function<void(std::int32_t, const Point &, const Point &)>
      follow =
        [&](const std::int32_t link, const Point &start, const Point &end) {
          if (link < 0)
            return visit(~link, start, end);
          const Node  &node = nodes[link];
          const double a = node.plane.height(start), b = node.plane.height(end);
          if ((a > 0) == (b > 0))
            return follow(node.links[a > 0], start, end);
          const Point middle = start + a / (a - b) * (end - start);
          follow(node.links[a > 0], start, middle);
          follow(node.links[b > 0], middle, end);
        };
    follow(root, from, to);
  }

  void
  ConvexParts::for_each_part(
    const double                                                  detail,
    const std::function<void(std::uint32_t, const Polyhedron &)> &visit) const
  {
    const std::function<void(std::int32_t, const Polyhedron &)> follow =
      [&](const std::int32_t link, const Polyhedron &polyhedron) {
        if (link < 0)
          return visit(~link, polyhedron);
        Point size = polyhedron.bounds().size();
        size[2] *= scene.grid.dim == 3;
        const Node   &node    = nodes[link];
        const Polygon section = polyhedron.section(node.plane, scene.round_off);
        if (section.empty() || norm(size) < detail)
          return visit(part_near(polyhedron.inner_point(),
                                 0,
                                 [](std::uint32_t) { return true; }),
                       polyhedron);
        const std::array<Polyhedron, 2> halves =
          polyhedron.split(node.plane, section, scene.round_off);
        for (const unsigned int side : {0, 1})
          follow(node.links[side], halves[side]);
      };
    follow(root, Polyhedron(box));
  }
} // namespace hpmaxwell
