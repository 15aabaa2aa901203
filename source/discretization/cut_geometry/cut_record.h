#pragma once

#include <hpmaxwell/model/archive.h>

#include "discretization/cut_elements/total_degree.h"
#include "piece_merging.h"

namespace hpmaxwell
{
  /**
   * The description of cut elements that a checkpoint keeps.
   *
   * The stored numbers of an element are coefficients in its basis, which is
   * made by Gram-Schmidt's process over the element from the Legendre products
   * on its Frame. So they have a meaning only together with its shape and that
   * frame. The record holds the outcome of every choice that led there: how
   * fine the facets are, which cells are bisected, where seams divide them,
   * which pieces form which element, and the frames. What is left to do on
   * resuming is pure geometry, so the rules for those choices may change
   * between versions, and their ties may fall otherwise on another machine.
   */
  struct CutRecord
  {
    /// Reads the bytes of save().
    static CutRecord
    load(const std::string &bytes);

    std::string
    save() const;

    /// Throws the InputError that says that it does not fit the case.
    [[noreturn]] static void
    refuse();

    struct Piece
    {
      unsigned int material;
      double       volume;

      /// The piece that stands for its element, by its cell and its number
      /// there. The number is none if metal has taken its place.
      CellId        host_cell;
      std::uint32_t host_piece;
    };

    struct Cell
    {
      std::vector<Seam>  seams;
      std::vector<Piece> pieces;

      /// Of the elements that it stores, in the order of their host pieces. It
      /// is empty as long as they are still to be chosen.
      std::vector<Frame> frames;
    };

    std::vector<Faceting>          facetings;           ///< By object.
    std::map<CellId, unsigned int> bisections;          ///< The axes, as bits.
    std::set<CellId>               finest;              ///< As in SurfaceCells.
    bool                           is_bisected = false; ///< Likewise.
    std::map<CellId, Cell>         cells;               ///< The cut ones.

    /// What the user is told of. The gaps are without their mouths.
    std::vector<PieceMerging::LostLayer> lost;
    std::vector<MetalGap>                gaps;

  private:
    void
    serialize(Archive &archive);
  };
} // namespace hpmaxwell
