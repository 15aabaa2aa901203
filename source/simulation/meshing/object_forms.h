#pragma once

#include <hpmaxwell/model/model.h>

namespace hpmaxwell
{
  /// What a mesh needs to know of the part of an object within the domain.
  struct ObjectForm
  {
    ObjectForm(const Model &model, unsigned int object);

    /// Those of all objects that reach into the domain.
    static std::vector<ObjectForm>
    list(const Model &model);

    unsigned int material;
    bool         is_metal;
    Box          bounds;
    Point size; ///< Of all of it, with what lies beyond planes of symmetry.

    /// Whether it is metal, or an opening in metal.
    bool shapes_metal;

    /// By axis: the faces that are normal to it, but for the domain's sides.
    std::array<std::vector<double>, 3> planes;

    /// By axis: whether a surface or an edge is curved or slanted along it.
    std::array<bool, 3> is_slanted{};

    /// Whether its sections normal to an axis differ.
    bool
    varies_along(const unsigned int axis) const
    {
      return is_slanted[axis] || !planes[axis].empty();
    }

    /// Whether it is more than a layer.
    bool
    has_edges_or_curves() const
    {
      return varies_along(0) + varies_along(1) + varies_along(2) > 1;
    }
  };
} // namespace hpmaxwell
