#include "cut_coverage.h"

#include <iomanip>

#include "hidden_objects.h"
#include "model/sample_points.h"
#include "model/sides.h"

namespace hpmaxwell
{
  namespace
  {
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

    /// Whether some of an object lies in a later one of the same material,
    /// which does no harm.
    bool
    shows_through(const Scene &scene, const unsigned int index)
    {
      const Scene::ObjectInfo &object = scene.objects()[index];
      for (unsigned int i = 1; i <= 1000; ++i)
        if (const Point point = sample_point(object.bounds, i);
            (object.volume == 0. || scene.object_contains(index, point)) &&
            scene.material_at(point) == object.material)
          return true;
      return false;
    }
  } // namespace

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

  std::vector<std::string>
  judge_cut_objects(const CutGeometry &cut)
  {
    const Model             &model = cut.grid.model;
    const Scene             &scene = model.scene;
    std::vector<std::string> warnings;
    for (unsigned int o = 0; o < scene.objects().size(); ++o)
      if (const SurfaceCells::Coverage &found = cut.coverage[o];
          is_replaced_sheet(model, o) ||
          (found.volume == 0 && captured_area(cut.scene, o) == 0 &&
           !shows_through(scene, o) && !acts_in_side(model, o)))
        warnings.push_back(describe_hidden(scene.objects()[o]));
      // The tip of a cone is narrow for any cell, but is a small part of it.
      else if (2 * found.n_coarse > found.n_cut)
        warnings.push_back(
          message(std::setprecision(2),
                  "Object ",
                  scene.objects()[o].name,
                  " is only ",
                  found.narrowest,
                  " cells across, so the field around it is not resolved. Use "
                  "smaller root cells there, or set Mesh/Geometry level to ",
                  found.level + std::ceil(std::log2(2 / found.narrowest)),
                  "."));
    return warnings;
  }
} // namespace hpmaxwell
