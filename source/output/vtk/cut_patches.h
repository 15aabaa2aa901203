#pragma once

#include "discretization/cut_elements/element_sampling.h"
#include "patch_writer.h"

/// @file
/// Cut cells for ParaView. Their convex parts become pyramids, which are
/// written as hexahedra with a collapsed top, so that one file has one kind of
/// cell.
namespace hpmaxwell
{
  /// Patches without values that fill a convex part.
  std::vector<VtuPatch>
  patches_of(const Polyhedron &part, unsigned int dim);

  /// The same for a triangle of a face, which is a segment in two dimensions.
  /// There a face has two triangles for it, and only one of them gives a patch.
  std::optional<VtuPatch>
  patch_of(const Facet &triangle, unsigned int dim);

  /// The patches of an element, with E and H in the units of the case.
  std::vector<VtuPatch>
  field_patches(const Field &field, const StoredElement &element);
} // namespace hpmaxwell
