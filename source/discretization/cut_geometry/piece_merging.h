#pragma once

#include "surface_cells.h"

namespace hpmaxwell
{
  /**
   * Joins thin pieces to their neighbours, since they would shorten the time
   * step. Whole cells that take one in become cut cells.
   */
  struct PieceMerging
  {
    /// The pieces within the @p gaps that are kept stay as thin as those are.
    PieceMerging(SurfaceCells                &surface,
                 const std::vector<MetalGap> &gaps,
                 const Communicator          &communicator);

    /// Joins them as they were @p stored, if they are the same pieces.
    PieceMerging(const SurfaceCells &surface, const CutRecord &stored);

    /// Writes the pieces and their hosts into a @p record.
    void
    describe(const SurfaceCells &surface, CutRecord &record) const;

    /// The number of a cell's piece among all. It is none for none.
    std::uint32_t
    number(const std::uint32_t cell, const std::uint32_t piece) const
    {
      return piece == none || cell + 1 >= first.size() ? none :
                                                         first[cell] + piece;
    }

    /// By piece: the one whose cell holds their element. It is none if metal
    /// has taken the piece's place.
    std::vector<std::uint32_t> hosts;

    /// A thin layer that was given to the medium beside it, or a narrow gap
    /// that acts as closed.
    struct LostLayer
    {
      Point        position;
      unsigned int material;
      bool         is_gap;
      double       thickness;
      double       volume;
      double       effect; ///< On the results; see Sensitivity.

      /// Whether it is only the tip of a wedge, or the like.
      bool is_speck;
    };
    std::vector<LostLayer> lost;

  private:
    std::vector<std::uint32_t> first; ///< By cell, and the end.
  };
} // namespace hpmaxwell
