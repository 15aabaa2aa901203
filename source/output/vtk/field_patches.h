#pragma once

#include <hpmaxwell/discretization/field.h>

#include "patch_writer.h"

namespace hpmaxwell
{
  /// The numbers of points that show a cell.
  Extents
  points_of(const Extents &n, unsigned int dim);

  /// About those of all patches of a cell with the modes @p n.
  unsigned int
  n_points_in_frame(const CellLayout &layout,
                    const Extents    &n,
                    unsigned int      dim);

  /// Calls @p visit with the patches of an own cell or of the elements that it
  /// stores, and their materials. E and H are in the units of the case.
  void
  for_each_patch(const Field                                          &field,
                 std::uint32_t                                         cell,
                 const std::function<void(VtuPatch &&, unsigned int)> &visit);
} // namespace hpmaxwell
