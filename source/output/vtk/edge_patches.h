#pragma once

#include <hpmaxwell/discretization/field.h>

#include "patch_writer.h"

namespace hpmaxwell
{
  /// E and H in an own cell with edge functions, in the units of the case. The
  /// patches shrink towards the edges, and have that many @p subdivisions.
  std::vector<VtuPatch>
  edge_patches(const Field  &field,
               std::uint32_t cell,
               unsigned int  subdivisions);
} // namespace hpmaxwell
