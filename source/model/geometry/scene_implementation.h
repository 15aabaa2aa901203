#pragma once

#include <map>
#include <mutex>

#include "model/box_index.h"
#include "object.h"

namespace hpmaxwell
{
  /// What the queries about volumes, in scene.cc, share with those about
  /// sheets, films and walls, in scene_surfaces.cc.
  struct Scene::Implementation
  {
    /// Surfaces closer than this fraction of their coordinates coincide.
    static constexpr double round_off = 1e-11;

    /// The shift of query points, in units of round-off. Its components have
    /// no simple ratio, so it lies in no plane that a user would describe.
    static constexpr Point generic_shift{70.71067812, 31.83098862, 57.72156649};

    /// Lists the bounds, once all objects and films are there.
    void
    build_indices();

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

    /// The objects that a segment may meet, ascending.
    std::vector<unsigned int>
    objects_along(const Point &from, const Point &to) const
    {
      return object_index.meeting(Box{from, from}.hull({to, to}));
    }

    /// The last object at a point that has been shifted already.
    std::optional<unsigned int>
    topmost_object(const Point &point) const;

    /// Whether that is of metal.
    bool
    is_metal_at(const Point &point) const
    {
      const std::optional<unsigned int> object = topmost_object(point);
      return object && objects[*object].is_metal;
    }

    /// Whether a later dielectric or film removes the sheet @p index at a
    /// @p point of it. A dielectric has to cover both sides, so that a patch
    /// stays on its substrate.
    bool
    is_carved(unsigned int index,
              const Point &point,
              const Point &direction) const;

    /// As Scene::film_replaces().
    bool
    film_replaces(unsigned int sheet,
                  const Point &point,
                  double       distance) const;

    unsigned int             dim       = 3;
    std::vector<Material>    materials = {Material()};
    std::vector<Object>      objects, films;
    std::vector<ObjectInfo>  descriptions, film_descriptions;
    std::vector<std::size_t> first_after_film; ///< Among the objects.
    Media                    media;

    bool films_replace_sheets = true;

    /// The bounds of objects and of films, widened by their uncertainty.
    BoxIndex object_index, film_index;

    /// Stands in for the size of the coordinates close to the origin.
    double smallest_length = 1;

    /// What Scene::surface_impedance() has fitted, by the layers' materials
    /// and thicknesses.
    mutable std::map<std::vector<std::pair<unsigned int, double>>, SkinEffect>
                       impedances;
    mutable std::mutex impedances_mutex;
  };
} // namespace hpmaxwell
