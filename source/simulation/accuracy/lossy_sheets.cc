#include "lossy_sheets.h"

#include <hpmaxwell/model/shape.h>

namespace hpmaxwell
{
  LossySheets::LossySheets(const Model &model)
  {
    // An edge that lies in a side of the domain is none.
    const Point margin = 1e-4 * model.domain.box.size();
    const Box   inside{model.domain.box.lower + margin,
                     model.domain.box.upper - margin};
    for (unsigned int o = 0; o < model.scene.objects().size(); ++o)
      if (const Scene::ObjectInfo &object = model.scene.objects()[o];
          model.scene.materials()[object.material].skin > 0 &&
          model.scene.shape(o).rim_meets(inside))
        names.push_back(object.name);
  }

  ModelDescription
  LossySheets::applied_to(ModelDescription description) const
  {
    for (ObjectDescription &object : description.scene.objects)
      if (std::count(names.begin(), names.end(), object.name) > 0)
        object.material.skin *= 3;
    return description;
  }
} // namespace hpmaxwell
