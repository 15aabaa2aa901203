#pragma once

#include <map>

#include "contact_integrals.h"

namespace hpmaxwell
{
  /// Assembles the sparse matrices of a kernels::EdgeCell, for the upwind and
  /// the centered flux.
  class EdgeEntries
  {
  public:
    /// Starts with the terms within a cell whose edge modes are at @p offset.
    EdgeEntries(const EdgeBasis &basis,
                const Grid      &grid,
                const CellId    &id,
                std::uint32_t    offset);

    /// Adds those on a @p share of a face, with the @p couplings of both
    /// fluxes. The edge modes of the cell beyond, if it has any, are at @p
    /// beyond.
    void
    add_contact(const ContactIntegrals                 &integrals,
                unsigned int                            face,
                double                                  share,
                const std::array<kernels::Coupling, 2> &couplings,
                std::uint32_t                           beyond);

    /// Appends the entries, and tells @p cell where they are.
    void
    append_to(std::array<std::vector<kernels::EdgeEntry>, 2> &entries,
              kernels::EdgeCell                              &cell) const;

  private:
    /// Those of both fluxes that take the modes at @p from along an axis.
    std::array<Matrix, 2> &
    blocks_for(unsigned int axis, std::uint32_t from, unsigned int n_columns);

    const EdgeBasis    &basis;
    const Grid         &grid;
    const CellId        id;
    const std::uint32_t offset;

    /// By whether the axis is stretched, and by offset.
    std::map<std::uint32_t, std::array<Matrix, 2>> blocks[2];
  };
} // namespace hpmaxwell
