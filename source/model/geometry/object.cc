#include "object.h"

#include <hpmaxwell/model/placement.h>

#include <tuple>

#include "model/cleaning/stretched_shape.h"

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

    /// The entry "Bounds" of an object that is @p drawn with others.
    Box
    read_bounds(const Section     &section,
                const unsigned int dim,
                const Box         &drawn)
    {
      const std::vector<Point> corners = section.points("Bounds", dim);
      if (corners.size() != 2)
        section.fail("Bounds", "needs two corners, split by a semicolon");
      const Box    bounds{corners[0], corners[1]};
      unsigned int n_flat = 0;
      for (unsigned int d = 0; d < dim; ++d)
        {
          n_flat += bounds.size()[d] == 0;
          if (bounds.size()[d] < 0)
            section.fail("Bounds", "needs the lower corner first");
          if (bounds.size()[d] > 0 && drawn.size()[d] == 0)
            section.fail("Bounds", "cannot give a sheet a thickness");
        }
      if (n_flat > 1)
        section.fail("Bounds", "may have zero thickness along one axis only");
      return bounds;
    }
  } // namespace

  void
  Object::declare_parameters(const Section &section)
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

  Object::Object(const Section         &section,
                 const unsigned int     dim,
                 MaterialReader        &reader,
                 std::vector<Material> &materials)
    : shape(ShapeRegistry::create(section, "Shape", dim))
    , bounds(shape->bounds())
    , drawn(bounds)
    , uncertainty(shape->uncertainty())
    , is_sheet(shape->volume() == 0.)
  {
    const Material filling = reader.read(section);
    is_metal               = filling.metal;
    if (section.is_given("Bounds"))
      {
        bounds = read_bounds(section, dim, drawn);
        shape  = stretched(std::move(shape), bounds, dim);
        if (!is_sheet && !is_metal && filling.sheet_conductance == 0 &&
            shape->volume() == 0.)
          {
            shape.reset();
            return;
          }
        is_sheet = shape->volume() == 0.;
      }

    material = find_or_add(materials, filling);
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
