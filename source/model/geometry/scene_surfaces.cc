// The queries of Scene about what lies in a surface: sheets, films, and the
// layers of a metal wall.

#include "model/materials/material_fits.h"
#include "scene_implementation.h"

namespace hpmaxwell
{
  namespace
  {
    /// A wave that returns from so many skin depths has fallen by exp(-12), so
    /// nothing deeper changes the impedance of a wall.
    constexpr double opaque = 6;

    /// Whether the user has drawn two flat objects in one plane. Only then does
    /// the later replace the earlier. Those that were merely close act both.
    bool
    drawn_together(const Object &one, const Object &other, const double error)
    {
      return one.drawn.grown(error + one.uncertainty + other.uncertainty)
        .meets(other.drawn);
    }

    Point
    along(const unsigned int axis, const double length)
    {
      Point step;
      step[axis] = length;
      return step;
    }

    /// Rounds to a thousandth, so that the faces of a curved wall share a few
    /// fits.
    double
    rounded(const double thickness)
    {
      return std::exp(1e-3 * std::round(1e3 * std::log(thickness)));
    }
  } // namespace

  bool
  Scene::Implementation::film_replaces(const unsigned int sheet,
                                       const Point       &point,
                                       const double       distance) const
  {
    if (films.empty() || !films_replace_sheets || !objects[sheet].is_sheet)
      return false;
    const std::vector<unsigned int> near =
      film_index.meeting(Box{point, point}.grown(distance));
    return std::any_of(near.begin(), near.end(), [&](const unsigned int film) {
      return first_after_film[film] > sheet &&
             drawn_together(objects[sheet], films[film], tolerance(point));
    });
  }

  bool
  Scene::Implementation::is_carved(const unsigned int index,
                                   const Point       &point,
                                   const Point       &direction) const
  {
    const double error = tolerance(point) + objects[index].uncertainty;
    for (const unsigned int i :
         object_index.meeting(Box{point, point}.grown(error)))
      if (const Object &later = objects[i]; i > index && !later.is_metal)
        if (const Point step = (error + later.uncertainty) * direction;
            later.contains(point - step) && later.contains(point + step))
          return true;
    return film_replaces(index, point, error);
  }

  bool
  Scene::film_replaces(const unsigned int sheet,
                       const Point       &point,
                       const double       distance) const
  {
    // Cut cells draw a case out along the axes that it lacks.
    Point at = point;
    std::fill(at.begin() + implementation->dim, at.end(), 0);
    return implementation->film_replaces(sheet, at, distance);
  }

  void
  Scene::keep_sheets_under_films()
  {
    implementation->films_replace_sheets = false;
  }

  std::optional<unsigned int>
  Scene::sheet_at(const Point       &point,
                  const unsigned int axis,
                  const double       distance) const
  {
    const Implementation &scene  = *implementation;
    Point                 middle = scene.shifted(point);
    middle[axis]                 = point[axis];
    const Point start            = middle - along(axis, distance),
                way              = along(axis, 2 * distance);

    const std::vector<unsigned int> near =
      scene.objects_along(start, start + way);
    for (auto o = near.rbegin(); o != near.rend(); ++o)
      if (const Object &object = scene.objects[*o]; object.is_metal)
        if (const std::vector<double> t = object.crossings(start, start + way);
            object.is_sheet ?
              !t.empty() &&
                !scene.is_carved(*o, start + t[0] * way, along(axis, 1)) :
              t.size() > 1 &&
                scene.is_metal_at(start + (t[0] + t[1]) / 2 * way))
          return *o;
    return std::nullopt;
  }

  std::vector<unsigned int>
  Scene::films_at(const Point       &point,
                  const unsigned int axis,
                  const double       distance) const
  {
    const Implementation &scene    = *implementation;
    const Point           from     = point - along(axis, distance),
                to                 = point + along(axis, distance);
    std::vector<unsigned int> near = scene.film_index.meeting({from, to});
    near.erase(std::remove_if(near.begin(),
                              near.end(),
                              [&](const unsigned int film) {
                                return scene.films[film].bounds.size()[axis] >
                                       0;
                              }),
               near.end());

    if (near.empty())
      return {};

    const std::vector<unsigned int> solids = scene.objects_along(from, to);
    std::vector<unsigned int>       acting;
    for (auto film = near.begin(); film != near.end(); ++film)
      {
        const auto replaces = [&](const unsigned int later) {
          return drawn_together(scene.films[*film],
                                scene.films[later],
                                scene.tolerance(point));
        };
        const auto covers = [&](const unsigned int solid) {
          return solid >= scene.first_after_film[*film] &&
                 scene.objects[solid].contains(from) &&
                 scene.objects[solid].contains(to);
        };
        if (std::none_of(film + 1, near.end(), replaces) &&
            std::none_of(solids.begin(), solids.end(), covers))
          acting.push_back(*film);
      }
    return acting;
  }

  Scene::Wall
  Scene::wall_near(const Point &point,
                   const Point &inwards,
                   const double reach) const
  {
    const Implementation &scene = *implementation;
    double                depth = 0;
    for (const Material &material : scene.materials)
      if (material.skin > 0)
        depth = std::max(depth, opaque * scene.media.skin_depth(material));

    // Places on the line are distances from the point.
    const Point  middle = scene.shifted(point);
    const double length = 2 * reach + depth;
    const auto   at     = [&](const double place) {
      return middle + place * inwards;
    };

    // Of two walls that begin in one place, the later object wins.
    Wall       nearest;
    double     error = scene.tolerance(point);
    const auto offer = [&](Wall wall) {
      const double lead = std::abs(nearest.distance) - std::abs(wall.distance);
      if (std::abs(wall.distance) <= reach &&
          (nearest.layers.empty() || lead > error ||
           (lead >= -error &&
            wall.layers[0].object > nearest.layers[0].object)))
        nearest = std::move(wall);
    };

    std::vector<double> faces = {-reach, reach + depth};
    for (const unsigned int o :
         scene.objects_along(at(-reach), at(reach + depth)))
      for (const double t :
           scene.objects[o].crossings(at(-reach), at(reach + depth)))
        {
          const double place = t * length - reach;
          error              = std::max(error, scene.objects[o].uncertainty);
          if (!scene.objects[o].is_sheet)
            faces.push_back(place);
          else if (!scene.is_carved(o, at(place), inwards))
            offer({place, {{o, HUGE_VAL}}});
        }
    std::sort(faces.begin(), faces.end());

    // One object fills the line from each face to the next.
    std::vector<Wall> solids(1);
    for (std::size_t i = 1; i < faces.size(); ++i)
      {
        const double                      thickness = faces[i] - faces[i - 1];
        const std::optional<unsigned int> object =
          scene.topmost_object(at(faces[i] - thickness / 2));
        if (object && scene.objects[*object].is_metal &&
            thickness > scene.tolerance(point))
          {
            if (solids.back().layers.empty())
              solids.back().distance = faces[i - 1];
            solids.back().layers.push_back(
              {*object, i + 1 < faces.size() ? thickness : HUGE_VAL});
          }
        else if (thickness > error && !solids.back().layers.empty())
          solids.emplace_back();
      }
    for (Wall &wall : solids)
      if (!wall.layers.empty())
        offer(std::move(wall));
    return nearest;
  }

  const SkinEffect &
  Scene::surface_impedance(const std::vector<Layer> &layers,
                           const bool                ends_in_pec) const
  {
    const Implementation &scene = *implementation;

    // Equal metals are one layer, and the last one that a wave reaches has no
    // end, unless a perfect conductor gives it one.
    std::vector<std::pair<unsigned int, double>> stack;
    double                                       in_skin_depths = 0;
    bool                                         is_shorted     = ends_in_pec;
    for (const auto &[object, thickness] : layers)
      {
        const unsigned int index = scene.objects[object].material;
        const Material    &metal = scene.materials[index];
        if (metal.skin == 0 || in_skin_depths >= opaque)
          {
            is_shorted = true;
            break;
          }
        if (stack.empty() ||
            scene.materials[stack.back().first].skin != metal.skin ||
            scene.materials[stack.back().first].permeability !=
              metal.permeability)
          stack.emplace_back(index, 0);
        stack.back().second += thickness;
        in_skin_depths += thickness / scene.media.skin_depth(metal);
      }
    if (!is_shorted || in_skin_depths >= opaque)
      stack.back().second = HUGE_VAL;
    for (auto &[material, thickness] : stack)
      thickness = rounded(thickness);

    const std::lock_guard lock(scene.impedances_mutex);
    const auto [place, is_new] = scene.impedances.try_emplace(stack);
    if (is_new)
      {
        std::vector<MetalLayer> metals;
        for (const auto &[material, thickness] : stack)
          metals.push_back(
            {scene.materials[material].skin,
             thickness / scene.media.skin_depth(scene.materials[material])});
        place->second =
          fit_layered_wall(metals,
                           scene.media.skin.rates,
                           {scene.media.lowest, scene.media.highest});
      }
    return place->second;
  }
} // namespace hpmaxwell
