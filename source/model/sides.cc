#include "sides.h"

#include "sample_points.h"

namespace hpmaxwell
{
  double
  side_plane(const Domain &domain, const unsigned int side)
  {
    return (side % 2 ? domain.box.upper : domain.box.lower)[side / 2];
  }

  std::optional<unsigned int>
  sheet_in_side(const Model &model, const unsigned int side, Point point)
  {
    const unsigned int axis = side / 2;
    point[axis]             = side_plane(model.domain, side);
    return model.scene.sheet_at(point, axis, model.domain.uncertainty(axis));
  }

  bool
  has_metal_towards(const Model       &model,
                    const unsigned int side,
                    const Point       &point)
  {
    // The way ends short of the side, in which solids beyond it have a face.
    const unsigned int axis = side / 2;
    const double       way  = side_plane(model.domain, side) - point[axis];
    Point              end  = point;
    end[axis] +=
      way * std::max(0.0, 1 - model.domain.uncertainty(axis) / std::abs(way));
    return model.scene.blocks(point, end) || sheet_in_side(model, side, point);
  }

  bool
  acts_in_side(const Model &model, const unsigned int object)
  {
    const Scene::ObjectInfo &info = model.scene.objects()[object];
    for (unsigned int side = 0;
         side < 2 * model.dim && model.scene.materials()[info.material].metal;
         ++side)
      {
        const unsigned int axis = side / 2;
        const double       near = model.domain.uncertainty(axis),
                     plane      = side_plane(model.domain, side);
        if (side % 2 ? info.bounds.upper[axis] < plane - near :
                       info.bounds.lower[axis] > plane + near)
          continue;
        Box shadow         = info.bounds;
        shadow.lower[axis] = shadow.upper[axis] = plane;
        if (!shadow.meets(model.domain.box))
          continue;
        shadow = shadow.intersection(model.domain.box);

        Point outwards;
        outwards[axis] = side % 2 ? 1 : -1;
        for (unsigned int i = 1; i <= 1000; ++i)
          if (const Point point = sample_point(shadow, i);
              model.domain.sides[side] != Boundary::pec)
            {
              if (sheet_in_side(model, side, point) == object)
                return true;
            }
          else
            for (const Scene::Layer &layer :
                 model.scene.wall_near(point, outwards, near).layers)
              if (layer.object == object)
                return true;
      }
    return false;
  }
} // namespace hpmaxwell
