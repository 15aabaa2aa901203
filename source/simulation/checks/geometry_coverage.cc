#include "geometry_coverage.h"

#include "discretization/cut_geometry/cut_geometry.h"

namespace hpmaxwell
{
  namespace
  {
    std::vector<double>
    volumes_of_cut_objects(const CutGeometry &cut)
    {
      const Model        &model = cut.grid.model;
      std::vector<double> volumes;

      // A sheet counts in a periodic side and in a magnetic one.
      Box domain = cut.scene.solid(model.domain.box);
      for (unsigned int side = 0; side < 2 * model.dim; ++side)
        if (!model.domain.is_periodic(side / 2) &&
            model.domain.sides[side] != Boundary::pmc)
          (side % 2 ? domain.upper : domain.lower)[side / 2] +=
            (side % 2 ? -1 : 1) * cut.scene.margin;
      for (unsigned int o = 0; o < cut.coverage.size(); ++o)
        {
          if (!cut.scene.surface(o).meets(domain) &&
              !model.scene.object_contains(o, model.domain.box.center()))
            throw InputError(
              model.scene.objects()[o].place +
              ": the mesh misses this object. It lies outside the domain.");
          volumes.push_back(cut.coverage[o].volume);
        }
      return volumes;
    }

    /// Whether an object is a wall on a face of a cell in a plane of symmetry.
    bool
    covers_magnetic_side(const Topology     &topology,
                         const std::uint32_t cell,
                         const unsigned int  object)
    {
      const Model  &model = topology.grid.model;
      const CellId &id    = topology.ids[cell];
      for (unsigned int face = 0; face < 2 * model.dim; ++face)
        if (const Topology::Neighbors others = topology.neighbors(cell, face);
            others.begin() == others.end() &&
            model.domain.sides[face] == Boundary::pmc &&
            topology.staircase.is_electric_side(id, face))
          {
            const Box box    = topology.grid.box(id);
            Point     beyond = box.center();
            beyond[face / 2] +=
              (face % 2 ? 0.501 : -0.501) * box.size()[face / 2];
            if (model.scene.object_crosses(object, box.center(), beyond))
              return true;
          }
      return false;
    }

    /// The area of a part of a facet that no later object covers. It is divided
    /// by the planes of the first few of their facets that it meets.
    double
    visible_area(const FacetedScene               &scene,
                 const unsigned int                object,
                 const Polygon                    &polygon,
                 const std::vector<std::uint32_t> &later,
                 const unsigned int                depth)
    {
      Box bounds{polygon[0], polygon[0]};
      for (const Point &point : polygon)
        bounds = bounds.hull({point, point});
      std::array<Polygon, 2> halves;
      const auto             is_divided = [&](const std::uint32_t other) {
        return scene.surface(other).search(bounds, [&](const unsigned int i) {
          const Triangle &triangle = scene.surface(other).triangles()[i];
          const Point     normal =
            1 / norm(triangle.area_vector()) * triangle.area_vector();
          halves =
            split(polygon, {normal, dot(normal, triangle[0])}, scene.margin);
          return !halves[0].empty() && !halves[1].empty() &&
                 triangle.meets(bounds);
        });
      };
      if (depth < 256 && std::any_of(later.begin(), later.end(), is_divided))
        return visible_area(scene, object, halves[0], later, depth + 1) +
               visible_area(scene, object, halves[1], later, depth + 1);

      const Point  normal = area_vector(polygon), center = centroid(polygon);
      const double area = norm(normal);
      if (area == 0 || later.empty())
        return area;
      const Point step = scene.margin / area * normal;
      return scene.object_at(center - step, later) == none ||
                 scene.object_at(center + step, later) == none ?
               area :
               0;
    }

    /// The part of a box within a cut cell that holds a field, from lines
    /// through it.
    double
    open_part(const CutGeometry &cut, const std::uint32_t b, const Box &box)
    {
      const CutBox    &cell = cut.boxes[b];
      const GaussRule &rule = gauss_rule(max_points);
      double           lost = 0;
      for (unsigned int i = 0; i < max_points * max_points; ++i)
        {
          const Point from =
            box.lower + Point(0,
                              box.size()[1] * rule.points[i % max_points],
                              box.size()[2] * rule.points[i / max_points]);
          cell.cell->convex.for_each_interval(
            from,
            from + Point(box.size()[0]),
            [&](const std::uint32_t part,
                const Point        &start,
                const Point        &end) {
              if (cell.cell->piece_of(part) == none && end[0] > start[0])
                lost += rule.weights[i % max_points] *
                        rule.weights[i / max_points] * (end[0] - start[0]) /
                        box.size()[0];
            });
        }
      return lost > 1 - 1e-12 ? 0 : 1 - lost;
    }
  } // namespace

  double
  captured_area(const FacetedScene &scene, const unsigned int object)
  {
    const Box domain = scene.solid(scene.grid.model.domain.box);
    std::vector<std::uint32_t> later =
      scene.objects_near(scene.scene.objects()[object].bounds);
    later.erase(later.begin(),
                std::upper_bound(later.begin(), later.end(), object));
    double sum = 0;
    for (const Triangle &triangle : scene.surface(object).triangles())
      {
        Polygon polygon = {triangle[0], triangle[1], triangle[2]};
        for (unsigned int face = 0; face < 6; ++face)
          clip(polygon, Plane::of_face(domain, face), scene.margin);
        if (!polygon.empty())
          sum += visible_area(scene, object, polygon, later, 0);
      }
    return sum / scene.depth;
  }

  std::vector<double>
  captured_volumes(const Topology &topology)
  {
    if (topology.cut)
      return volumes_of_cut_objects(*topology.cut);
    const Grid         &grid      = topology.grid;
    const Scene        &scene     = grid.model.scene;
    const Staircase    &staircase = topology.staircase;
    std::vector<double> volumes;
    for (unsigned int o = 0; o < scene.objects().size(); ++o)
      {
        Span span = grid.span(scene.objects()[o].bounds);
        for (unsigned int d = 0; d < grid.dim; ++d)
          {
            --span.begin[d];
            ++span.end[d];
          }
        std::vector<std::uint32_t> cells;
        topology.index.for_each(span, [&](const std::uint32_t c) {
          if (c < topology.n_owned &&
              grid.n_absorbing_axes(topology.ids[c]) == 0)
            cells.push_back(c);
        });

        volumes.push_back(
          topology.communicator.sum(cells.size(), [&](const std::size_t i) {
            const CellId &id = topology.ids[cells[i]];
            return scene.object_contains(
                     o, staircase.voxel_center(id.span().begin)) ?
                     grid.measure(id) :
                     0;
          }));
        const auto has_wall = [&](const std::uint32_t c) {
          for (unsigned int face = 0; face < 2 * grid.dim; ++face)
            for (const Topology::Neighbor &other : topology.neighbors(c, face))
              if (const auto [from, to] = staircase.crossing(
                    topology.ids[c], face, topology.ids[other.cell]);
                  other.wall && scene.object_crosses(o, from, to))
                return true;
          return covers_magnetic_side(topology, c, o);
        };
        if (volumes.back() == 0 &&
            !topology.communicator.any(
              scene.materials()[scene.objects()[o].material].metal &&
              std::any_of(cells.begin(), cells.end(), has_wall)))
          throw InputError(scene.objects()[o].place +
                           ": the mesh misses this object. It lies outside the "
                           "domain, or is too small for Mesh/Geometry level.");
      }
    return volumes;
  }

  double
  open_share(const Space &space, const Box &region)
  {
    const Span whole = space.grid.span(region);
    double     share = 0;
    space.topology->index.for_each(whole, [&](const std::uint32_t c) {
      const Span      cell     = space.topology->ids[c].span();
      const Topology &topology = *space.topology;
      double          part     = c < space.n_cells && space.is_physical(c);
      if (c < space.n_cells && topology.cut_box(c) != none &&
          space.grid.n_absorbing_axes(topology.ids[c]) == 0)
        part = open_part(*topology.cut,
                         topology.cut_box(c),
                         region.intersection(space.grid.box(topology.ids[c])));
      for (unsigned int d = 0; d < space.grid.dim; ++d)
        part *= double(std::min(cell.end[d], whole.end[d]) -
                       std::max(cell.begin[d], whole.begin[d])) /
                (whole.end[d] - whole.begin[d]);
      share += part;
    });
    return space.communicator.sum(share);
  }
} // namespace hpmaxwell
