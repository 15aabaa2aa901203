#pragma once

#include "discretization/cut_elements/stored_elements.h"
#include "discretization/edge_functions/edge_space.h"

namespace hpmaxwell
{
  /// The numbers of a cell's polynomials, its edge functions or one element,
  /// counted from the start of its storage.
  struct CellPart
  {
    /// The integral of the squares of both vectors that some @p numbers give.
    double
    square(const double *numbers) const
    {
      return volume * (edges ? edges->mean_square(numbers, {}) :
                               mean_square(numbers, size / n_components, {}));
    }

    unsigned int     first, size; ///< In the block of the field.
    unsigned int     stride;      ///< From one block to the next.
    unsigned int     material;
    double           volume;
    const EdgeBasis *edges; ///< Null for polynomials.
  };

  /// Calls @p visit with each of an own cell.
  template <typename Visitor>
  void
  for_each_cell_part(const Space        &space,
                     const std::uint32_t cell,
                     const Visitor      &visit)
  {
    const CellLayout  &layout = space.layout(cell);
    const unsigned int block  = n_components * layout.block_size(space.n(cell));
    for (const StoredElement &element : StoredElements(space, cell))
      visit(CellPart{n_components * element.first,
                     n_components * element.size,
                     block,
                     element.geometry.material,
                     element.geometry.volume,
                     nullptr});
    if (!layout.is_whole())
      return;
    const unsigned int material = space.topology->materials[cell];
    const double       volume   = space.grid.measure(space.topology->ids[cell]);
    visit(CellPart{0, block, block, material, volume, nullptr});
    if (const EdgeBasis *edges =
          layout.has_edges() ? edge_basis(space, cell) : nullptr)
      visit(CellPart{n_components * layout.edge_offset(space.n(cell)),
                     edges->n_numbers,
                     edges->n_numbers,
                     material,
                     volume,
                     edges});
  }
} // namespace hpmaxwell
