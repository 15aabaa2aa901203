#pragma once

#include <hpmaxwell/discretization/geometry.h>

#include "cell_edge.h"

/// @file
/// Finds the singular edges of cells, by walking around each from wall to wall.
namespace hpmaxwell
{
  /// The cells that metal may touch, as large as the surfaces allow them.
  std::vector<CellId>
  cells_near_metal(const Geometry &geometry);

  /// The singular edges of such a cell around which all cells are whole.
  std::vector<CellEdge>
  find_edges(const Geometry &geometry, const CellId &id);
} // namespace hpmaxwell
