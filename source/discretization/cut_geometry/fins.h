#pragma once

#include "surface_cells.h"

namespace hpmaxwell
{
  /**
   * The pairs of pieces that meet at a fin across a contact.
   *
   * A fin is a thin arm of a piece that lies along a face of its cell.
   * Polynomials that are small on the bulk of the piece grow fast on it, so it
   * shortens the step as a thin piece does, and likewise needs the cell beyond
   * that face.
   */
  std::set<std::array<std::uint32_t, 2>>
  find_fins(const SurfaceCells &surface, const SurfaceCells::Contact &contact);
} // namespace hpmaxwell
