#pragma once

#include "surface_cells.h"

namespace hpmaxwell
{
  /// The boundaries of the pieces, from which the time step of any union of
  /// them follows.
  class PieceBoundaries
  {
  public:
    /// @p surface must outlive it, and keep its portals.
    explicit PieceBoundaries(const SurfaceCells &surface);

    /// Adds a portal to a @p piece on one of its sides. The piece @p beyond is
    /// none if no element may hold both.
    void
    add(std::uint32_t piece,
        const Portal &portal,
        unsigned int  side,
        const Point  &shift,
        std::uint32_t beyond);

    /**
     * The largest ratio of a cubic's square on the boundary of some @p pieces
     * to its square within, over that for the two shortest axes of a whole @p
     * cell. An element's time step is inversely proportional to it.
     */
    double
    stiffness(const std::vector<std::uint32_t> &pieces,
              std::uint32_t                     cell) const;

  private:
    struct BoundaryPart
    {
      const Portal *portal;
      unsigned int  side;
      std::uint32_t beyond;
      Point         shift;
    };

    const SurfaceCells                    &surface;
    std::vector<std::uint32_t>             cells; ///< By piece.
    std::vector<std::vector<BoundaryPart>> parts; ///< Likewise.
  };
} // namespace hpmaxwell
