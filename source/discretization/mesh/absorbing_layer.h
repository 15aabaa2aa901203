#pragma once

#include <hpmaxwell/discretization/grid.h>

/// @file
/// The stretch of each cell of a perfectly matched layer, from the inside out.
namespace hpmaxwell
{
  /// The phase across a cell up to which degree 3 carries a wave.
  constexpr double resolved_in_layer = 2.5;

  /**
   * @p n cells of one @p size beyond a @p side of the domain.
   *
   * A layer that only absorbs turns the phase of a field that decays into it,
   * and so returns power as often as it takes some. This one also stretches by
   * a real factor, so that such a field is gone before the far side. How much
   * depends on the band of the sources.
   *
   * Where LayerDamping acts, only the last three cells are of that kind, and
   * the others lead up to them gently.
   */
  std::vector<Grid::Stretch>
  design_layer(const Grid  &grid,
               unsigned int side,
               unsigned int n,
               double       size);
} // namespace hpmaxwell
