#include <hpmaxwell/model/model_description.h>
#include <hpmaxwell/model/placement.h>

#include "model/materials/material_reader.h"
#include "model/shapes/step.h"

namespace hpmaxwell
{
  namespace
  {
    Box
    read_bounds(const Section &section, const unsigned int dim)
    {
      const std::vector<Point> corners = section.points("Bounds", dim);
      if (corners.size() != 2)
        section.fail("Bounds", "needs two corners, split by a semicolon");
      return {corners[0], corners[1]};
    }
  } // namespace

  void
  ObjectDescription::declare_parameters(const Section &section)
  {
    Shape::declare_material(section, "dielectric");
    MaterialReader::declare_parameters(section);
    Placement::declare_parameters(section);
    section.declare(
      "Bounds",
      "",
      "Two corners, split by a semicolon. Once placed, the object is stretched "
      "along the axes to fill this box. Where that is flat, metal becomes a "
      "sheet and a dielectric is left out. As drawn if empty.");
    ShapeRegistry::declare_parameters(section,
                                      "Shape",
                                      "box",
                                      "The form of the object.");
  }

  ObjectDescription::ObjectDescription(const Section     &section,
                                       const unsigned int dim)
    : name(section.name())
    , place(section.place())
    , shape(ShapeRegistry::create(section, "Shape", dim))
    , rotation(Placement::read_angles(section, dim))
  {
    if (section.is_given("Bounds"))
      bounds = read_bounds(section, dim);
  }

  SceneDescription::SceneDescription(const Section         &root,
                                     const unsigned int     dim,
                                     const MaterialDemands &demands)
    : dim(dim)
  {
    MaterialReader reader(root, demands);
    for (const Section &section : root.named_subsections("Object"))
      {
        ObjectDescription &object = objects.emplace_back(section, dim);
        object.material           = reader.read(section);

        // All lossy metals share one fit of the skin effect.
        if (object.material.skin > 0 && media.skin.rates.empty())
          media.skin = fit_skin_effect(reader.band.value());
      }

    media.speed    = Units(root).speed;
    media.notes    = reader.notes;
    media.warnings = reader.warnings;
    for (std::string &note : join_step_shapes(objects))
      media.notes.push_back(std::move(note));
    if (reader.band)
      {
        media.lowest  = reader.band->lowest;
        media.highest = reader.band->highest;
      }
  }
} // namespace hpmaxwell
