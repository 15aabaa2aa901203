#pragma once

#include <hpmaxwell/model/model.h>

#include <string>
#include <vector>

/// @file
/// deal.II's writers of VTK files, without its headers.
namespace hpmaxwell
{
  /// What the patches of a file have in common.
  struct PatchLayout
  {
    unsigned int             dim;      ///< Of a patch, from 0 to 3.
    bool                     lagrange; ///< One high-order cell for a patch.
    std::vector<std::string> vectors;  ///< The arrays of three components.
    std::vector<std::string> scalars;  ///< The others.
  };

  /// A box with values at equally spaced points, of which x runs fastest.
  struct VtuPatch
  {
    /// Makes E and H at a point its two vectors, H over the @p impedance.
    void
    set_field(const std::size_t point,
              const FieldValue &value,
              const double      impedance)
    {
      const std::size_t n = vectors.size() / 6;
      for (unsigned int d = 0; d < 3; ++d)
        {
          vectors[d * n + point]       = value.electric[d];
          vectors[(3 + d) * n + point] = value.magnetic[d] / impedance;
        }
    }

    Box                box;          ///< Flat along all but dim axes.
    unsigned int       subdivisions; ///< Along each of these.
    std::vector<float> vectors;      ///< By array, component, and then point.
    std::vector<float> scalars;      ///< By array: the same at all points.

    /// If given, the patch has these corners in the place of the box's. Some
    /// may coincide.
    std::vector<Point> corners = {};
  };

  /// The content of a .vtu file. The patches are freed on the way.
  std::string
  vtu_text(const PatchLayout &layout, std::vector<VtuPatch> &&patches);

  /// The content of a .pvtu file that joins @p pieces.
  std::string
  pvtu_text(const PatchLayout &layout, const std::vector<std::string> &pieces);
} // namespace hpmaxwell
