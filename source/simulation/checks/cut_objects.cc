#include <iomanip>

#include "checks.h"
#include "discretization/cut_geometry/cut_geometry.h"
#include "geometry_coverage.h"
#include "model/sample_points.h"
#include "model/sides.h"

namespace hpmaxwell
{
  namespace
  {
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
  check_cut_objects(const Case &input)
  {
    const CutGeometry &cut   = *input.staircase.cut_cells()->geometry;
    const Scene       &scene = input.model.scene;
    Warnings           warnings;
    for (unsigned int o = 0; o < scene.objects().size(); ++o)
      if (const SurfaceCells::Coverage &found = cut.coverage[o];
          is_replaced_sheet(input.model, o) ||
          (found.volume == 0 && captured_area(cut.scene, o) == 0 &&
           !shows_through(scene, o) && !acts_in_side(input.model, o)))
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
    if (std::string text = describe_lost_layers(input.model, cut.lost);
        !text.empty())
      warnings.push_back(std::move(text));
    return warnings;
  }
} // namespace hpmaxwell
