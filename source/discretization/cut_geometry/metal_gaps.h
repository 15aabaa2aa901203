#pragma once

#include <hpmaxwell/discretization/communicator.h>

#include "discretization/pieces/sharp_edges.h"

namespace hpmaxwell
{
  class SurfaceCells;

  /**
   * A place where a narrow gap between conductors opens into a wider space.
   *
   * The field in a gap of width d is V / d, and it falls off within a few d of
   * the mouth. The polynomials of a much larger element cannot follow that, and
   * the upwind flux then damps the jump that remains: it puts a resistance of
   * about Z0 d across the gap, which is a short circuit. Neither a higher
   * degree nor one more bisection changes this, so the passes of an accuracy do
   * not see it. The cells at a mouth must be bisected until they are of its
   * size.
   */
  struct GapMouth
  {
    /// The size of the cells that it needs.
    double
    cell_size() const;

    /// By which factor a cell is too large for it. That is not so for a flat
    /// one that is thin across the gap.
    double
    excess(const Grid &grid, const CellId &id) const;

    Point  position; ///< Halfway between the conductors.
    Point  across;   ///< The unit vector from one to the other.
    double width;    ///< Their distance.
    double length;   ///< Over which the gap widens, if it does so gradually.
  };

  /**
   * A gap between conductors that is far narrower than the cut cells around it:
   * a slit through a wall, a slot in a sheet, or the place where two bodies
   * all but touch. The tip of a wedge is none, since it has no voltage across
   * it.
   */
  struct MetalGap
  {
    /**
     * Finds those that have a mouth. Unless cells @p may_be_bisected, none is
     * kept.
     */
    static std::vector<MetalGap>
    find(const SurfaceCells &surface,
         const SharpEdges   &edges,
         const Communicator &communicator,
         bool                may_be_bisected);

    Box    bounds;
    Point  position; ///< Of its narrowest mouth.
    double width;    ///< There.

    /// About the relative change of the results if it acts as closed; see
    /// Sensitivity::of_gap().
    double effect;

    /// Whether it gets cells of its size. That is so if its effect exceeds
    /// Domain::geometry_tolerance, unless it would take too many.
    bool is_kept;

    /// If it is kept: points along its mouths, as dense as those cells.
    std::vector<GapMouth> mouths;
  };
} // namespace hpmaxwell
