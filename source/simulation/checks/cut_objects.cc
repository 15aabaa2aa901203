#include <iomanip>

#include "checks.h"
#include "discretization/cut_geometry/cut_geometry.h"
#include "geometry_coverage.h"
#include "model/sample_points.h"

namespace hpmaxwell
{
  namespace
  {
    /// Thinner layers come from the digits of coordinates, and smaller ones are
    /// the tips of wedges. Both are in cells.
    constexpr double least_thickness = 1e-5, least_area = 0.25;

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

    std::string
    describe_lost_layers(const Scene                                &scene,
                         const std::vector<PieceMerging::LostLayer> &layers)
    {
      const PieceMerging::LostLayer *largest = nullptr;
      for (const PieceMerging::LostLayer &layer : layers)
        if (layer.thickness > least_thickness && layer.area > least_area &&
            (!largest ||
             layer.thickness * layer.area > largest->thickness * largest->area))
          largest = &layer;
      if (!largest)
        return {};
      return message(std::setprecision(3),
                     "a layer of ",
                     name_of_material(scene, largest->material),
                     " near ",
                     largest->position,
                     " is only ",
                     largest->thickness,
                     " cells thick, and is left out, since it would shorten "
                     "the time step as much. If it matters, "
                     "use smaller cells there. If not, let the two surfaces "
                     "coincide or overlap.");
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
          found.volume == 0 && captured_area(cut.scene, o) == 0 &&
          !shows_through(scene, o))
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
    if (std::string text = describe_lost_layers(scene, cut.lost); !text.empty())
      warnings.push_back(std::move(text));
    return warnings;
  }
} // namespace hpmaxwell
