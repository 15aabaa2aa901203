#include "object.h"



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

    /// Refuses @p bounds that a shape which is @p drawn in others cannot fill.
    void
    check_bounds(const Place       &place,
                 const Box         &bounds,
                 const Box         &drawn,
                 const unsigned int dim)
    {
      unsigned int n_flat = 0;
      for (unsigned int d = 0; d < dim; ++d)
        {
          n_flat += bounds.size()[d] == 0;
          if (bounds.size()[d] < 0)
            place.fail("Bounds", "needs the lower corner first");
          if (bounds.size()[d] > 0 && drawn.size()[d] == 0)
            place.fail("Bounds", "cannot give a sheet a thickness");
        }
      if (n_flat > 1)
        place.fail("Bounds", "may have zero thickness along one axis only");
    }

  } // namespace

  Object::Object(const ObjectDescription &given,
                 const unsigned int       dim,
                 std::vector<Material>   &materials)
    : shape(given.shape)
    , bounds(given.bounds.value_or(shape->bounds()))
    , drawn(shape->bounds())
    , uncertainty(shape->uncertainty())
    , is_metal(given.material.metal)
    , is_sheet(shape->volume() == 0.)
  {
    const Material &filling = given.material;
    if (given.bounds)
      {
        check_bounds(given.place, bounds, drawn, dim);
        shape = stretched(std::move(shape), bounds, dim);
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
          given.place.fail(
            "Sheet resistance",
            "needs a flat box that is normal to an axis. Make other "
            "outlines from several");
      }
    else if (is_sheet && !is_metal)
      given.place.fail(
        filling.conductivity > 0 ? "Conductivity" : "",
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
