#pragma once

#include "convex_parts.h"

namespace hpmaxwell
{
  /**
   * The pieces of a cell: connected, of one material other than metal, and with
   * no wall or Seam running through. A wall that ends within the cell is
   * continued by an open face.
   */
  class CellPieces
  {
  public:
    /// @p scene must outlive it.
    CellPieces(const FacetedScene &scene,
               const CellId       &id,
               std::vector<Seam>   seams);

    /// Whether the cell is neither one whole piece nor all metal.
    bool
    is_cut() const
    {
      return !portals.empty();
    }

    /// The piece of a convex part. It is none for metal and for none.
    std::uint32_t
    piece_of(const std::uint32_t part) const
    {
      return part == none ? none : by_part[part];
    }

    struct Piece
    {
      unsigned int material;
      double       volume;
      Box          bounds;
    };

    const CellId        id;
    ConvexParts         convex;
    std::vector<Piece>  pieces;
    std::vector<Portal> portals; ///< Between pieces, and from them to metal.

    /// The objects that show in the cell, with their volumes there.
    std::vector<std::pair<std::uint32_t, double>> volumes;

  private:
    void
    join_parts();

    std::vector<std::uint32_t> by_part;
  };
} // namespace hpmaxwell
