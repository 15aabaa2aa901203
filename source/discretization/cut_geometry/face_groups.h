#pragma once

#include "discretization/pieces/polygon.h"

namespace hpmaxwell
{
  /// Triangles that are to share one set of polynomials.
  struct FaceGroup
  {
    std::vector<Facet> triangles;
    bool               is_planar;
  };

  /**
   * Divides a surface at its creases. Flat faces are cheaper than curved ones,
   * but the facets of a smooth surface must stay together: the flux would damp
   * the field at each of their kinks.
   *
   * Vertices within @p tolerance of a plane lie in it. With @p as_graphs, a
   * curved group is divided until it faces one way.
   */
  std::vector<FaceGroup>
  group_faces(std::vector<Facet> triangles, double tolerance, bool as_graphs);
} // namespace hpmaxwell
