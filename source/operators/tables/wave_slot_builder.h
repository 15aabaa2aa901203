#pragma once

#include "operator_table.h"

namespace hpmaxwell
{
  /**
   * Gives an OperatorTable the slots and terms of plane waves.
   *
   * Cells within a wave's box hold the total field, and the others the
   * scattered one (TF/SF). Across the surface of the box, a cell within
   * therefore sees its neighbour's trace plus the incident wave, and a cell
   * outside sees it minus that.
   */
  class WaveSlotBuilder
  {
  public:
    explicit WaveSlotBuilder(OperatorTable &table);

    /// Adds the waves whose box ends between @p inner and the box @p outer. The
    /// Subfaces of a face share its slots, which start at @p first_slot of
    /// ExteriorSlots::waves and are made for the first of them.
    void
    add(const InnerSide &inner,
        const CellId    &outer,
        std::size_t      first_slot,
        std::uint32_t    coupling);

  private:
    OperatorTable &table;

    /// The index of each plane wave's source, and where its field is total.
    std::vector<std::pair<unsigned int, RootRange>> total_fields;
  };
} // namespace hpmaxwell
