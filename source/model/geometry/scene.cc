#include <hpmaxwell/model/scene.h>
#include <hpmaxwell/model/units.h>

#include "object.h"

namespace hpmaxwell
{
  namespace
  {
    /// Surfaces closer than this fraction of their coordinates coincide.
    constexpr double round_off = 1e-11;

    /// The shift of query points, in units of round-off. Its components have
    /// no simple ratio, so it lies in no plane that a user would describe.
    constexpr Point generic_shift(70.71067812, 31.83098862, 57.72156649);
  } // namespace

  struct Scene::Implementation
  {
    unsigned int             dim       = 3;
    std::vector<Material>    materials = {Material()};
    std::vector<Object>      objects;
    std::vector<ObjectInfo>  descriptions, films;
    std::vector<std::size_t> first_after_film; ///< Among the objects.
    Media                    media;

    /// Stands in for the size of the coordinates close to the origin.
    double smallest_length = 1;

    /// The round-off at @p point. It is not taken from the size of the scene,
    /// since a half space may be given as an enormous box.
    double
    tolerance(const Point &point) const
    {
      return round_off * (smallest_length + std::abs(point[0]) +
                          std::abs(point[1]) + std::abs(point[2]));
    }

    /// The round-off anywhere in @p cell.
    double
    tolerance(const Box &cell) const
    {
      return std::max(tolerance(cell.lower), tolerance(cell.upper));
    }

    /// The point that is looked at in place of @p point. Cell centres often lie
    /// exactly on a surface or in line with an edge; this one does not.
    Point
    shifted(const Point &point) const
    {
      Point result = point + tolerance(point) * generic_shift;
      std::fill(result.begin() + dim, result.end(), 0.);
      return result;
    }

    /// The shifted ends of a segment, in an order that is not the caller's.
    std::pair<Point, Point>
    shifted(const Point &from, const Point &to) const
    {
      return {shifted(std::min(from, to)), shifted(std::max(from, to))};
    }

    /// @p cell without a layer of thickness @p margin, but never empty.
    Box
    interior(Box cell, const double margin) const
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
    closure(const Box &cell, const double margin) const
    {
      return interior(cell, -margin);
    }

    /// Whether the edge of @p sheet meets a face of @p cell away from its
    /// border.
    bool
    edge_crosses_face(const Object &sheet,
                      const Box    &cell,
                      const double  margin) const
    {
      for (unsigned int d = 0; d < dim; ++d)
        {
          Box column      = interior(cell, margin);
          column.lower[d] = cell.lower[d] - margin;
          column.upper[d] = cell.upper[d] + margin;
          if (sheet.shape->rim_meets(column))
            return true;
        }
      return false;
    }

    /// The material at a point that has been shifted already.
    unsigned int
    topmost_material(const Point &point) const
    {
      for (auto object = objects.rbegin(); object != objects.rend(); ++object)
        if (object->contains(point))
          return object->material;
      return 0;
    }

    /// Whether a later dielectric removes the sheet @p index at @p point. It
    /// has to cover both sides, so that a patch stays on its substrate.
    bool
    is_carved(const unsigned int index,
              const Point       &point,
              const Point       &direction) const
    {
      for (unsigned int i = index + 1; i < objects.size(); ++i)
        {
          const Object &later = objects[i];
          const Point   step  = (tolerance(point) + objects[index].uncertainty +
                              later.uncertainty) *
                             direction;
          if (!later.is_metal && later.contains(point - step) &&
              later.contains(point + step))
            return true;
        }
      return false;
    }
  };

  void
  Scene::declare_parameters(const Section &root)
  {
    // Materials depend on them.
    Units::declare_parameters(root);
    for (const Section &section : root.named_subsections("Object"))
      Object::declare_parameters(section);
  }

  Scene::Scene(const Section &root, const unsigned int dim)
    : implementation(std::make_unique<Implementation>())
  {
    Implementation &scene = *implementation;
    scene.dim             = dim;
    MaterialReader reader(root);
    for (const Section &section : root.named_subsections("Object"))
      {
        Object     object(section, dim, reader, scene.materials);
        const bool is_film =
          scene.materials[object.material].sheet_conductance > 0;
        (is_film ? scene.films : scene.descriptions)
          .push_back({section.name(),
                      section.place(""),
                      object.bounds,
                      object.material,
                      object.shape->volume()});
        if (const double length = norm(object.bounds.size()); length > 0)
          scene.smallest_length = std::min(scene.smallest_length, length);
        if (is_film)
          scene.first_after_film.push_back(scene.objects.size());
        else
          scene.objects.push_back(std::move(object));
      }

    Media &media   = scene.media;
    media.notes    = reader.notes;
    media.warnings = reader.warnings;
    if (reader.band)
      std::tie(media.lowest, media.highest) =
        std::pair(reader.band->lowest, reader.band->highest);
    for (const Material &material : scene.materials)
      {
        media.has_poles = media.has_poles || material.is_dispersive();
        if (material.skin > 0 && media.skin.rates.empty())
          media.skin = fit_skin_effect(reader.band.value());
      }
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
    return implementation->topmost_material(implementation->shifted(point));
  }

  bool
  Scene::cuts(const Box &cell) const
  {
    const Implementation &scene     = *implementation;
    const double          tolerance = scene.tolerance(cell);

    // An object that fills the cell hides earlier surfaces in it, but not the
    // sheets on the faces that the two share.
    bool is_filled = false;
    for (auto object = scene.objects.rbegin(); object != scene.objects.rend();
         ++object)
      {
        const double margin  = tolerance + object->uncertainty;
        const Box    closure = scene.closure(cell, margin);
        if (!object->bounds.meets(closure))
          continue;
        if (!is_filled && object->surface_meets(scene.interior(cell, margin)))
          return true;
        if (object->is_sheet && scene.edge_crosses_face(*object, cell, margin))
          return true;
        if (object->contains(scene.shifted(cell.center())))
          {
            if (!object->surface_meets(closure))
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
    const double margin = norm(generic_shift) * scene.tolerance(cell);

    // Within metal, the surface of a later dielectric is a metal wall too.
    bool is_in_metal = false;
    for (const Object &object : scene.objects)
      if (object.is_metal || is_in_metal)
        {
          if (object.surface_meets(
                scene.closure(cell, margin + object.uncertainty)))
            return true;
          if (object.contains(scene.shifted(cell.center())))
            is_in_metal = object.is_metal;
        }
    return false;
  }

  bool
  Scene::blocks(const Point &from, const Point &to) const
  {
    const Implementation &scene    = *implementation;
    const auto            is_metal = [&scene](const Point &point) {
      return scene.materials[scene.topmost_material(point)].metal;
    };

    const auto [start, end] = scene.shifted(from, to);
    if (is_metal(start) || is_metal(end))
      return true;
    const Point  step   = end - start;
    const double length = norm(step);
    if (length == 0)
      return false;

    std::vector<std::pair<double, unsigned int>> walls;
    for (unsigned int i = 0; i < scene.objects.size(); ++i)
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
        if (!is_flush && is_metal(middle))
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
    for (const Object &object : implementation->objects)
      for (const double t : object.crossings(start, end))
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

  const std::vector<Scene::ObjectInfo> &
  Scene::films() const
  {
    return implementation->films;
  }

  std::optional<unsigned int>
  Scene::film_between(const Point &from, const Point &to) const
  {
    const Implementation &scene = *implementation;
    for (std::size_t f = scene.films.size(); f-- > 0;)
      if (scene.films[f].bounds.meets(Box{from, from}.hull({to, to})) &&
          std::none_of(scene.objects.begin() + scene.first_after_film[f],
                       scene.objects.end(),
                       [&](const Object &later) {
                         return later.contains(from) && later.contains(to);
                       }))
        return scene.films[f].material;
    return std::nullopt;
  }

  std::optional<unsigned int>
  Scene::metal_between(const Point &from, const Point &to) const
  {
    const Implementation &scene = *implementation;
    const Point           start = scene.shifted(from), end = scene.shifted(to);
    for (auto object = scene.objects.rbegin(); object != scene.objects.rend();
         ++object)
      if (const bool is_crossed = !object->crossings(start, end).empty();
          object->is_metal && (is_crossed || object->contains(end)))
        return object->material;
      else if (!is_crossed && object->contains(end))
        break;
    return std::nullopt;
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
