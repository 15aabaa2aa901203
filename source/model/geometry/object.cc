#include "object.h"

#include <hpmaxwell/model/placement.h>

#include <tuple>

namespace hpmaxwell
{
  namespace
  {
    /// The position of @p material in @p known, to which it is added if new.
    /// Those with poles or a surface always are, so that each object has its
    /// own loss.
    unsigned int
    find_or_add(std::vector<Material> &known, const Material &material)
    {
      const auto key = [](const Material &m) {
        return std::tie(m.metal,
                        m.permittivity,
                        m.permeability,
                        m.conductivity);
      };
      const auto is_plain = [](const Material &m) {
        return !m.is_dispersive() && m.skin == 0 && m.sheet_conductance == 0;
      };
      for (unsigned int i = 0; i < known.size(); ++i)
        if (key(known[i]) == key(material) && is_plain(known[i]) &&
            is_plain(material))
          return i;
      known.push_back(material);
      return known.size() - 1;
    }
  } // namespace

  void
  Object::declare_parameters(const Section &section)
  {
    Shape::declare_material(section, "dielectric");
    MaterialReader::declare_parameters(section);
    Placement::declare_parameters(section);
    ShapeRegistry::declare_parameters(section,
                                      "Shape",
                                      "box",
                                      "The form of the object.");
  }

  Object::Object(const Section         &section,
                 const unsigned int     dim,
                 MaterialReader        &reader,
                 std::vector<Material> &materials)
    : shape(ShapeRegistry::create(section, "Shape", dim))
    , bounds(shape->bounds())
    , drawn(bounds)
    , uncertainty(shape->uncertainty())
    , material(find_or_add(materials, reader.read(section)))
    , is_metal(materials[material].metal)
    , is_sheet(shape->volume() == 0.)
  {
    if (materials[material].sheet_conductance > 0)
      {
        // A rectangle's rim keeps clear of the inside of its bounds.
        const Point size = bounds.size();
        if (!is_sheet ||
            std::count(size.begin(), size.begin() + dim, 0.0) != 1 ||
            shape->rim_meets(
              {bounds.lower + 1e-6 * size, bounds.upper - 1e-6 * size}))
          section.fail("Sheet resistance",
                       "needs a flat box that is normal to an axis. Make other "
                       "outlines from several");
      }
    else if (is_sheet && !is_metal)
      section.fail(section.is_given("Conductivity") ? "Conductivity" : "",
                   "a sheet (a flat box or prism, a horn, a corner reflector "
                   "or a surface that is not closed) has no volume "
                   "to fill with a dielectric; set Material = pec or metal, or "
                   "a Sheet resistance");
  }

  Object::Object(const Object &original, std::unique_ptr<Shape> form)
    : shape(std::move(form))
    , bounds(shape->bounds())
    , drawn(bounds)
    , uncertainty(shape->uncertainty())
    , material(original.material)
    , is_metal(original.is_metal)
    , is_sheet(original.is_sheet)
  {
  }
} // namespace hpmaxwell
