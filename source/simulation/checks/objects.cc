#include <iomanip>

#include "checks.h"
#include "discretization/cut_geometry/cut_geometry.h"

namespace hpmaxwell
{
  namespace
  {
    /// The warning about the layer whose loss matters most, if any does.
    std::string
    describe_lost_layers(const Model                                &model,
                         const std::vector<PieceMerging::LostLayer> &layers)
    {
      const PieceMerging::LostLayer *worst = nullptr;
      for (const PieceMerging::LostLayer &layer : layers)
        if (!layer.is_speck &&
            layer.effect >
              (worst ? worst->effect : CleanGeometry::most_lost(model.domain)))
          worst = &layer;
      if (!worst)
        return {};
      return message(
        std::setprecision(3),
        worst->is_gap ?
          "a gap in metal" :
          "a layer of " + name_of_material(model.scene, worst->material),
        " near ",
        worst->position,
        " is only ",
        worst->thickness,
        " thick, which cut cells cannot hold. It is left out, and that may "
        "change the results by ",
        std::setprecision(2),
        std::min(worst->effect, 1.0),
        ". If it is not meant, let the two surfaces coincide or overlap. ",
        worst->is_gap ?
          "Otherwise make it normal to an axis, or draw it n times as wide and "
          "fill it with n times the permittivity. Cells of its size are made "
          "only if Mesh/Geometry level is not given." :
          remedy_for_layer(model, worst->material, worst->thickness));
    }
  } // namespace

  Warnings
  check_objects(const Case &input)
  {
    Warnings warnings = input.geometry.judge_objects(input.communicator);
    for (const std::string &text :
         {describe_lost_layers(input.model, input.geometry.cut->lost),
          input.surfaces.fallback})
      if (!text.empty())
        warnings.push_back(text);
    return warnings;
  }

  std::string
  name_of_material(const Scene &scene, const unsigned int material)
  {
    for (const Scene::ObjectInfo &object : scene.objects())
      if (material > 0 && object.material == material)
        return "Object " + object.name;
    return "vacuum";
  }
} // namespace hpmaxwell
