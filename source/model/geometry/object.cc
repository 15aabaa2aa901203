#include "object.h"

#include <hpmaxwell/model/placement.h>

#include <tuple>

namespace hpmaxwell
{
  namespace
  {
    /// Reads "Material" and the three numbers of a dielectric.
    Material
    read_material(const Section &section)
    {
      Material material;
      material.metal = section.choice("Material", {"pec", "dielectric"}) == 0;

      bool is_described = material.metal || section.is_given("Material");
      for (const char *entry : {"Permittivity", "Permeability", "Conductivity"})
        if (section.is_given(entry))
          {
            if (material.metal)
              section.fail(entry,
                           "the object's Material is pec; remove this "
                           "entry or set Material = dielectric");
            is_described = true;
          }
      if (!is_described)
        section.fail("",
                     "say what the object is made of: set Material = pec, "
                     "or give Permittivity, Permeability or Conductivity");

      if (section.is_given("Permittivity"))
        material.permittivity = section.positive("Permittivity");
      if (section.is_given("Permeability"))
        material.permeability = section.positive("Permeability");
      if (section.is_given("Conductivity"))
        material.conductivity = section.non_negative("Conductivity");
      return material;
    }

    /// The position of @p material in @p known, to which it is added if new.
    unsigned int
    find_or_add(std::vector<Material> &known, const Material &material)
    {
      const auto key = [](const Material &m) {
        return std::tie(m.metal,
                        m.permittivity,
                        m.permeability,
                        m.conductivity);
      };
      for (unsigned int i = 0; i < known.size(); ++i)
        if (key(known[i]) == key(material))
          return i;
      known.push_back(material);
      return known.size() - 1;
    }
  } // namespace

  void
  Object::declare_parameters(const Section &section)
  {
    Shape::declare_material(section, "dielectric");
    // These have no declared default, because a printed file would then
    // give them for metal too, and could not be run again.
    section.declare("Permittivity",
                    "",
                    "The relative permittivity of a dielectric; 1 if empty.");
    section.declare("Permeability",
                    "",
                    "The relative permeability of a dielectric; 1 if empty.");
    section.declare("Conductivity",
                    "",
                    "The conductivity of a dielectric; 0 if empty.");
    Placement::declare_parameters(section);
    ShapeRegistry::declare_parameters(section,
                                      "Shape",
                                      "box",
                                      "The form of the object.");
  }

  Object::Object(const Section         &section,
                 const unsigned int     dim,
                 std::vector<Material> &materials)
    : shape(ShapeRegistry::create(section, "Shape", dim))
    , bounds(shape->bounds())
    , uncertainty(shape->uncertainty())
    , material(find_or_add(materials, read_material(section)))
    , is_metal(materials[material].metal)
    , is_sheet(shape->volume() == 0.)
  {
    if (is_sheet && !is_metal)
      section.fail(section.is_given("Conductivity") ? "Conductivity" : "",
                   "a sheet (a flat box or prism, a horn, a corner reflector "
                   "or a surface that is not closed) has no volume "
                   "to fill with a dielectric; set Material = pec");
  }

  Object::Object(const Object &original, std::unique_ptr<Shape> form)
    : shape(std::move(form))
    , bounds(shape->bounds())
    , uncertainty(shape->uncertainty())
    , material(original.material)
    , is_metal(original.is_metal)
    , is_sheet(original.is_sheet)
  {
  }
} // namespace hpmaxwell
