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

  RadiationSides::RadiationSides(const Section &root, const Model &model)
  {
    bool has_layers = false;
    for (unsigned int side = 0; side < 2 * model.dim; ++side)
      {
        const Boundary kind = model.domain.sides[side];
        has_layers          = has_layers || kind == Boundary::pml;
        if (kind != Boundary::radiation || is_exact(model, side))
          continue;
        const std::string entry =
          message("XYZ"[side / 2], side % 2 ? " upper" : " lower");
        names += (names.empty() ? "" : ", ") + entry;
        assignments.push_back("Boundary/" + entry + "=pml");
      }

    // The two cells of a first pass would reflect enough to put the blame on
    // good sides. But layers that the case has must stay as they are.
    if (!has_layers && !root.subsection("Boundary").is_given("PML cells"))
      assignments.emplace_back("Boundary/PML cells=3");
  }
} // namespace hpmaxwell
