#include "hidden_objects.h"

#include "model/sample_points.h"

namespace hpmaxwell
{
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

  std::string
  describe_hidden(const Scene::ObjectInfo &object)
  {
    return "Object " + object.name +
           " has no effect, since later objects replace all of it. Where "
           "objects overlap, the later one wins: change their order.";
  }
} // namespace hpmaxwell
