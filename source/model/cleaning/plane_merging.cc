#include "plane_merging.h"

#include <numeric>

#include "model/geometry/snapping.h"

namespace hpmaxwell
{
  /// The faces that have one coordinate.
  struct PlaneMerging::Plane
  {
    double                        coordinate;
    std::vector<SceneFaces::Face> faces;

    /// Whether it may not move, or no longer: since it has, or since others
    /// have come to it.
    bool is_fixed;
    bool has_moved = false;
  };

  /// Those of the domain, ascending.
  std::vector<PlaneMerging::Plane>
  PlaneMerging::list_planes(const unsigned int axis) const
  {
    const Model &model     = scene.model;
    const double lower     = model.domain.box.lower[axis],
                 upper     = model.domain.box.upper[axis],
                 same      = model.domain.round_off(axis);
    std::vector<Plane> all = {{lower, {}, true}, {upper, {}, true}};
    for (const double plane : planes_of_drives(model, axis))
      all.push_back({plane, {}, true});
    for (const SceneFaces::Face &face : scene.faces(axis))
      all.push_back({face.plane, {face}, !scene.is_movable(face)});
    std::stable_sort(all.begin(), all.end(), [](const auto &a, const auto &b) {
      return a.coordinate < b.coordinate;
    });

    std::vector<Plane> planes;
    for (Plane &plane : all)
      if (plane.coordinate < lower - same || plane.coordinate > upper + same)
        continue;
      else if (planes.empty() ||
               plane.coordinate > planes.back().coordinate + same)
        planes.push_back(std::move(plane));
      else if (plane.faces.empty())
        {
          planes.back().coordinate = plane.coordinate;
          planes.back().is_fixed   = true;
        }
      else
        {
          planes.back().faces.push_back(plane.faces[0]);
          planes.back().is_fixed = planes.back().is_fixed || plane.is_fixed;
        }
    return planes;
  }

  PlaneMerging::PlaneMerging(const SceneFaces &scene, const Point &longest)
    : scene(scene)
  {
    for (const SceneFaces::ScenePart &part : scene.parts)
      bounds.push_back(part.bounds);

    for (unsigned int axis = 0; axis < scene.model.dim; ++axis)
      {
        std::vector<Plane>        planes = list_planes(axis);
        std::vector<unsigned int> ranks;
        for (const Plane &plane : planes)
          {
            ranks.push_back(plane.is_fixed ? 0 : ~0U);
            for (const SceneFaces::Face &face : plane.faces)
              ranks.back() = std::min(ranks.back(), face.part + 1);
          }
        std::vector<std::size_t> order(planes.size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(),
                         order.end(),
                         [&](const auto a, const auto b) {
                           return ranks[a] < ranks[b];
                         });

        // Each plane in turn takes in its neighbours on both sides, until one
        // refuses. Below the first, the index wraps around.
        for (const std::size_t i : order)
          for (const int step : {-1, 1})
            for (std::size_t j = i + step;
                 j < planes.size() && !planes[i].has_moved;
                 j += step)
              {
                if (std::abs(planes[j].coordinate - planes[i].coordinate) >
                      longest[axis] ||
                    !try_move(planes[j], planes[i].coordinate))
                  break;
                planes[i].is_fixed = true;
              }
      }
  }

  bool
  PlaneMerging::try_move(Plane &plane, const double target)
  {
    if (plane.is_fixed)
      return false;
    double           worst = worst_move, lost = left_out;
    std::vector<Box> moved;
    for (const SceneFaces::Face &face : plane.faces)
      {
        const SceneFaces::ScenePart &part = scene.parts[face.part];
        const unsigned int           d    = face.axis;
        Box &box = moved.emplace_back(bounds[face.part]);
        if (face.plane <= part.bounds.center()[d])
          box.lower[d] = target;
        if (face.plane >= part.bounds.center()[d])
          box.upper[d] = target;

        // Many thin layers add up to a thick one.
        const double cost = scene.cost_of_moving(face, target);
        if (!part.conducts() && box.size()[d] == 0)
          lost += cost;
        else
          worst = std::max(worst, cost);
        if (!(cost < HUGE_VAL) ||
            worst + lost > scene.model.domain.geometry_tolerance)
          return false;
      }

    for (std::size_t f = 0; f < moved.size(); ++f)
      bounds[plane.faces[f].part] = moved[f];
    worst_move     = worst;
    left_out       = lost;
    plane.is_fixed = plane.has_moved = true;
    return true;
  }
} // namespace hpmaxwell
