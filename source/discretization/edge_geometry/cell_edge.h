#pragma once

#include "potentials.h"

namespace hpmaxwell
{
  /// The two axes across an edge, in right-handed order.
  constexpr std::array<unsigned int, 2>
  axes_across(const unsigned int axis)
  {
    return {(axis + 1) % 3, (axis + 2) % 3};
  }

  /// An edge of a whole cell that lies on a metal edge.
  struct CellEdge
  {
    unsigned int                axis;
    std::array<unsigned int, 2> sides; ///< Of the cell, along axes_across().

    /// Where its Sector starts, counted around the axis, and how far it goes.
    unsigned int first_quadrant, n_quadrants;

    /// Functions of the distances from these two sides.
    Potentials potentials;
  };
} // namespace hpmaxwell
