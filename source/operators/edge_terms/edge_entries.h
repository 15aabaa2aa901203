#pragma once

#include <map>

#include "contact_integrals.h"
#include "discretization/edge_geometry/cache.h"

namespace hpmaxwell
{
  /**
   * Assembles the sparse matrices of a kernels::EdgeCell, for the upwind and
   * the centered flux.
   *
   * They have a block for the cell itself and one for each neighbour with
   * edges, which take up to 100 kB each. A block is therefore first described,
   * and computed only if no other cell has had the same description.
   */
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
    /// beyond. The @p integrals must last until append_to().
    void
    add_contact(const ContactIntegrals                 &integrals,
                unsigned int                            face,
                double                                  share,
                const std::array<kernels::Coupling, 2> &couplings,
                std::uint32_t                           beyond);

    /// Appends the entries, and tells @p cell where they are. What they point
    /// to comes from the @p cache, and is added to @p kept.
    void
    append_to(std::array<std::vector<kernels::EdgeEntry>, 2> &entries,
              kernels::EdgeCell                              &cell,
              Cache                                          &cache,
              std::vector<std::shared_ptr<const void>>       &kept) const;

  private:
    /// The flux on a contact, of the own functions (side 0) or those beyond.
    struct ContactTerm
    {
      const ContactIntegrals          *integrals;
      unsigned int                     face, side;
      double                           scale;
      std::array<kernels::Coupling, 2> couplings;
    };

    /// All that a block depends on, besides the basis.
    struct Summands
    {
      std::array<double, 3>    curls{}; ///< The factors of EdgeBasis::curls.
      std::vector<ContactTerm> contacts;
    };

    struct SparseBlock;

    /// Those of the block that takes the modes at @p from along an axis.
    Summands &
    summands_for(unsigned int axis, std::uint32_t from);

    Cache::Key
    key_of(const Summands &summands) const;

    const EdgeBasis    &basis;
    const Grid         &grid;
    const CellId        id;
    const std::uint32_t offset;

    /// By whether the axis is stretched, and by offset.
    std::map<std::uint32_t, Summands> blocks[2];
  };
} // namespace hpmaxwell
