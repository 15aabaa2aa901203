#include "geometry_coverage.h"

#include "discretization/cut_geometry/cut_geometry.h"
#include "model/sample_points.h"
#include "model/sides.h"

namespace hpmaxwell
{
  namespace
  {
    std::vector<double>
    volumes_of_cut_objects(const CutGeometry &cut)
    {
      const Model        &model = cut.grid.model;
      std::vector<double> volumes;

      const Box inside =
        cut.scene.solid(model.domain.box).grown(-cut.scene.margin);
      for (unsigned int o = 0; o < cut.coverage.size(); ++o)
        {
          if (!cut.scene.surface(o).meets(inside) &&
              !model.scene.object_contains(o, model.domain.box.center()) &&
              !acts_in_side(model, o) && !is_replaced_sheet(model, o))
            throw InputError(
              model.scene.objects()[o].place +
              ": the mesh misses this object. It lies outside the domain.");
          volumes.push_back(cut.coverage[o].volume);
        }
      return volumes;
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

  bool
  is_replaced_sheet(const Model &model, const unsigned int object)
  {
    const Scene             &scene = model.scene;
    const Scene::ObjectInfo &sheet = scene.objects()[object];
    const Point              size  = sheet.bounds.size();
    const unsigned int       axis =
      std::find(size.begin(), size.end(), 0.0) - size.begin();
    if (axis >= model.dim || !sheet.bounds.meets(model.domain.box))
      return false;

    Point step;
    step[axis]    = model.domain.uncertainty(axis);
    bool is_found = false;
    for (unsigned int i = 1; i <= 1000; ++i)
      if (const Point point =
            sample_point(sheet.bounds.intersection(model.domain.box), i);
          scene.object_crosses(object, point - step, point + step))
        {
          is_found = true;
          if (const auto last = scene.sheet_at(point, axis, step[axis]);
              last && scene.objects()[*last].material == sheet.material)
            return false;
        }
    return is_found;
  }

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
          return false;
        };
        if (volumes.back() == 0 && !acts_in_side(grid.model, o) &&
            !is_replaced_sheet(grid.model, o) &&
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
