#include <hpmaxwell/model/scene.h>
#include <hpmaxwell/model/units.h>

#include "scene_implementation.h"

namespace hpmaxwell
{
  namespace
  {
    /// @p cell without a layer of thickness @p margin, but never empty.
    Box
    interior(Box cell, const unsigned int dim, const double margin)
    {
      for (unsigned int d = 0; d < dim; ++d)
        {
          const double step = std::min(margin, cell.size()[d] / 4);
          cell.lower[d] += step;
          cell.upper[d] -= step;
        }
      return cell;
    }

    /// @p cell with a layer of thickness @p margin around it.
    Box
    closure(const Box &cell, const unsigned int dim, const double margin)
    {
      return interior(cell, dim, -margin);
    }

    /// Whether the edge of @p sheet meets a face of @p cell away from its
    /// border.
    bool
    edge_crosses_face(const Object      &sheet,
                      const Box         &cell,
                      const unsigned int dim,
                      const double       margin)
    {
      for (unsigned int d = 0; d < dim; ++d)
        {
          Box column      = interior(cell, dim, margin);
          column.lower[d] = cell.lower[d] - margin;
          column.upper[d] = cell.upper[d] + margin;
          if (sheet.shape->rim_meets(column))
            return true;
        }
      return false;
    }

    BoxIndex
    index_of(const std::vector<Object> &objects)
    {
      std::vector<Box> bounds;
      bounds.reserve(objects.size());
      for (const Object &object : objects)
        bounds.push_back(object.bounds.grown(object.uncertainty));
      return BoxIndex(bounds);
    }
  } // namespace

  void
  Scene::Implementation::build_indices()
  {
    object_index = index_of(objects);
    film_index   = index_of(films);
  }

  std::optional<unsigned int>
  Scene::Implementation::topmost_object(const Point &point) const
  {
    const std::vector<unsigned int> near = objects_along(point, point);
    for (auto object = near.rbegin(); object != near.rend(); ++object)
      if (objects[*object].contains(point))
        return *object;
    return std::nullopt;
  }

  void
  Scene::declare_parameters(const Section &root)
  {
    // Materials depend on them.
    Units::declare_parameters(root);
    for (const Section &section : root.named_subsections("Object"))
      ObjectDescription::declare_parameters(section);
  }

  Scene::Scene(const SceneDescription &description)
    : implementation(std::make_unique<Implementation>())
  {
    Implementation &scene = *implementation;
    scene.dim             = description.dim;
    for (unsigned int rank = 0; rank < description.objects.size(); ++rank)
      {
        const ObjectDescription &given = description.objects[rank];
        Object                   object(given, scene.dim, scene.materials);
        if (!object.shape)
          continue;
        const bool is_film =
          scene.materials[object.material].sheet_conductance > 0;
        (is_film ? scene.film_descriptions : scene.descriptions)
          .push_back({given.name,
                      given.place.of(),
                      object.bounds,
                      object.material,
                      object.shape->volume(),
                      rank});
        if (const double length = norm(object.bounds.size()); length > 0)
          scene.smallest_length = std::min(scene.smallest_length, length);
        if (is_film)
          scene.first_after_film.push_back(scene.objects.size());
        (is_film ? scene.films : scene.objects).push_back(std::move(object));
      }
    scene.build_indices();

    scene.media           = description.media;
    scene.media.has_poles = std::any_of(scene.materials.begin(),
                                        scene.materials.end(),
                                        std::mem_fn(&Material::is_dispersive));
  }

  Scene::Scene(const Scene       &original,
               const unsigned int dim,
               const ShapeMaker  &make_shape)
    : implementation(std::make_unique<Implementation>())
  {
    const Implementation &from  = *original.implementation;
    Implementation       &scene = *implementation;
    scene.dim                   = dim;
    scene.materials             = from.materials;
    scene.media                 = from.media;
    scene.smallest_length       = from.smallest_length;
    for (unsigned int o = 0; o < from.objects.size(); ++o)
      if (std::unique_ptr<Shape> shape = make_shape(o))
        {
          const Object &object =
            scene.objects.emplace_back(from.objects[o], std::move(shape));
          ObjectInfo &description =
            scene.descriptions.emplace_back(from.descriptions[o]);
          description.bounds = object.bounds;
          description.volume = object.shape->volume();
        }
    scene.build_indices();
  }

  Scene::~Scene() = default;

  const std::vector<Material> &
  Scene::materials() const
  {
    return implementation->materials;
  }

  unsigned int
  Scene::material_at(const Point &point) const
  {
    const std::optional<unsigned int> object =
      implementation->topmost_object(implementation->shifted(point));
    return object ? implementation->objects[*object].material : 0;
  }

  bool
  Scene::cuts(const Box &cell) const
  {
    const Implementation &scene     = *implementation;
    const double          tolerance = scene.tolerance(cell);

    // An object that fills the cell hides earlier surfaces in it, but not the
    // sheets on the faces that the two share.
    bool                            is_filled = false;
    const std::vector<unsigned int> near = objects_near(cell.grown(tolerance));
    for (auto o = near.rbegin(); o != near.rend(); ++o)
      {
        const Object &object = scene.objects[*o];
        const double  margin = tolerance + object.uncertainty;
        if (!is_filled &&
            object.surface_meets(interior(cell, scene.dim, margin)))
          return true;
        if (object.is_sheet &&
            edge_crosses_face(object, cell, scene.dim, margin))
          return true;
        if (object.contains(scene.shifted(cell.center())))
          {
            if (!object.surface_meets(closure(cell, scene.dim, margin)))
              return false;
            is_filled = true;
          }
      }
    return false;
  }

  bool
  Scene::touches_metal(const Box &cell) const
  {
    const Implementation &scene = *implementation;

    // The margin covers the shift of the points that blocks() looks at.
    const double margin =
      norm(Implementation::generic_shift) * scene.tolerance(cell);

    // Within metal, the surface of a later dielectric is a metal wall too.
    bool is_in_metal = false;
    for (const unsigned int o : objects_near(cell.grown(margin)))
      if (const Object &object = scene.objects[o];
          object.is_metal || is_in_metal)
        {
          if (object.surface_meets(
                closure(cell, scene.dim, margin + object.uncertainty)))
            return true;
          if (object.contains(scene.shifted(cell.center())))
            is_in_metal = object.is_metal;
        }
    return false;
  }

  bool
  Scene::blocks(const Point &from, const Point &to) const
  {
    const Implementation &scene = *implementation;
    const auto [start, end]     = scene.shifted(from, to);
    if (scene.is_metal_at(start) || scene.is_metal_at(end))
      return true;
    const Point  step   = end - start;
    const double length = norm(step);
    if (length == 0)
      return false;

    std::vector<std::pair<double, unsigned int>> walls;
    for (const unsigned int i : scene.objects_along(start, end))
      for (const double t : scene.objects[i].crossings(start, end))
        if (!scene.objects[i].is_sheet)
          walls.emplace_back(t, i);
        else if (!scene.is_carved(i, start + t * step, (1 / length) * step))
          return true;

    // The material is constant from one wall of a solid to the next.
    std::sort(walls.begin(), walls.end());
    for (unsigned int k = 1; k < walls.size(); ++k)
      {
        const auto [t0, first]  = walls[k - 1];
        const auto [t1, second] = walls[k];
        const Point middle      = start + 0.5 * (t0 + t1) * step;

        // A hole that ends flush with a plate must not keep a skin of metal.
        const bool is_flush =
          first != second &&
          (t1 - t0) * length <= scene.tolerance(middle) +
                                  scene.objects[first].uncertainty +
                                  scene.objects[second].uncertainty;
        if (!is_flush && scene.is_metal_at(middle))
          return true;
      }
    return false;
  }

  std::vector<double>
  Scene::crossings(const Point &from, const Point &to) const
  {
    const Point start = implementation->shifted(from),
                end   = implementation->shifted(to);
    std::vector<double> all;
    for (const unsigned int o : implementation->objects_along(start, end))
      for (const double t : implementation->objects[o].crossings(start, end))
        all.push_back(t);
    std::sort(all.begin(), all.end());
    return all;
  }

  std::vector<double>
  Scene::planes(const unsigned int axis) const
  {
    const Implementation &scene = *implementation;
    std::vector<double>   all;
    if (axis < scene.dim)
      for (const Object &object : scene.objects)
        for (const double plane : object.shape->planes(axis))
          all.push_back(plane);

    const auto coincide = [&scene](const double a, const double b) {
      return b - a <= scene.tolerance(Point(a));
    };
    for (std::size_t f = 0; f < scene.films.size() && axis < scene.dim; ++f)
      all.insert(all.end(),
                 {scene.films[f].bounds.lower[axis],
                  scene.films[f].bounds.upper[axis]});
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end(), coincide), all.end());
    return all;
  }

  const std::vector<Scene::ObjectInfo> &
  Scene::objects() const
  {
    return implementation->descriptions;
  }

  std::vector<unsigned int>
  Scene::objects_near(const Box &box) const
  {
    return implementation->object_index.meeting(box);
  }

  const std::vector<Scene::ObjectInfo> &
  Scene::films() const
  {
    return implementation->film_descriptions;
  }

  const Scene::Media &
  Scene::media() const
  {
    return implementation->media;
  }

  const Shape &
  Scene::shape(const unsigned int object) const
  {
    return *implementation->objects.at(object).shape;
  }

  bool
  Scene::object_contains(const unsigned int object, const Point &point) const
  {
    return implementation->objects.at(object).contains(
      implementation->shifted(point));
  }

  bool
  Scene::object_crosses(const unsigned int object,
                        const Point       &from,
                        const Point       &to) const
  {
    const auto [start, end] = implementation->shifted(from, to);
    return !implementation->objects.at(object).crossings(start, end).empty();
  }
} // namespace hpmaxwell
