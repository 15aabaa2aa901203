#pragma once

#include <TopoDS_Shape.hxx>

namespace hpmaxwell
{
  /// How closely a mesh follows curved faces.
  struct Fineness
  {
    double angle; ///< The most by which the normal turns across a facet.
    double sag;   ///< The largest distance of a chord from the surface.

    /// Whether to mesh as the runs in checkpoints of format 3
    /// did: each solid alone, and with OpenCASCADE's own nodes on needles and
    /// on the edges of flat faces.
    bool is_former = false;

    bool
    operator==(const Fineness &other) const
    {
      return angle == other.angle && sag == other.sag &&
             is_former == other.is_former;
    }
  };

  /// Stores a triangulation with each face of @p shape, if OpenCASCADE finds
  /// one. It takes the Delabella algorithm if @p is_second_choice.
  void
  mesh_faces(const TopoDS_Shape &shape,
             const Fineness     &fineness,
             bool                is_second_choice);
} // namespace hpmaxwell
