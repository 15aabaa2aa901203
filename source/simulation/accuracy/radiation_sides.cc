#include "radiation_sides.h"

namespace hpmaxwell
{
  namespace
  {
    /// In one dimension every wave comes head-on.
    bool
    is_exact(const Model &model, const unsigned int side)
    {
      if (model.dim > 1)
        return false;
      const Box &box   = model.domain.box;
      Point      point = box.lower;
      point[0] += box.size()[0] * (side % 2 ? 1 - 1e-6 : 1e-6);
      const Material &medium =
        model.scene.materials()[model.scene.material_at(point)];
      return medium.metal || medium.is_ideal_dielectric();
    }
  } // namespace

  RadiationSides::RadiationSides(const Model &model)
  {
    for (unsigned int side = 0; side < 2 * model.dim; ++side)
      if (model.domain.sides[side] == Boundary::radiation &&
          !is_exact(model, side))
        {
          sides.push_back(side);
          names += message(names.empty() ? "" : ", ",
                           "XYZ"[side / 2],
                           side % 2 ? " upper" : " lower");
        }
  }

  CaseDescription
  RadiationSides::with_layers(CaseDescription description) const
  {
    Domain    &domain = description.model.domain;
    const bool has_layers =
      std::count(domain.sides.begin(), domain.sides.end(), Boundary::pml) > 0;
    for (const unsigned int side : sides)
      {
        domain.sides[side] = Boundary::pml;

        // The two cells of a first pass would reflect enough to put the blame
        // on good sides. But layers that the case has must stay as they are.
        if (!has_layers && domain.pml_cells[side] == 0)
          domain.pml_cells[side] = 3;
      }
    return description;
  }
} // namespace hpmaxwell
