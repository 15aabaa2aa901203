#pragma once

#include <hpmaxwell/model/shape.h>

#include "port_plane.h"

namespace hpmaxwell
{
  /// The section of a @p whole shape, which must outlive the result. Its facets
  /// are the sections of the @p facets of the whole.
  std::unique_ptr<Shape>
  section_of(const Shape              &whole,
             const PortPlane          &plane,
             const std::vector<Facet> &facets);
} // namespace hpmaxwell
