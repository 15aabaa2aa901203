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
    PieceMerging(SurfaceCells &surface, const Communicator &communicator);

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

    /// A layer too thin to keep, that was given to the material beside it.
    struct LostLayer
    {
      Point        position;
      unsigned int material;
      double       thickness; ///< In cells.
      double       area;      ///< In faces of a cell.
    };
    std::vector<LostLayer> lost;

  private:
    std::vector<std::uint32_t> first; ///< By cell, and the end.
  };
} // namespace hpmaxwell
