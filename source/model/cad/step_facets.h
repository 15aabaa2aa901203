#pragma once

#include <hpmaxwell/model/faceting.h>

class TopoDS_Shape;

namespace hpmaxwell
{
  /// The closed surface of a solid as facets, whose vertices are moved so that
  /// the mean distance from each face is zero. Throws an InputError that says
  /// where, if a face cannot be meshed or the facets leave a gap.
  std::vector<Facet>
  solid_facets(const TopoDS_Shape &solid, double angle, double deflection);
} // namespace hpmaxwell
