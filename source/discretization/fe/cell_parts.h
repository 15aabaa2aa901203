#pragma once

#include <utility>

#include "discretization/cut_elements/element_sampling.h"
#include "discretization/edge_functions/edge_space.h"

namespace hpmaxwell
{
  /**
   * One set of basis functions among those that a cell stores, on a region of
   * one material: the polynomials of a whole cell, its edge functions, or the
   * polynomials of a cut element.
   *
   * The parts of a cell are orthogonal to each other. So a norm is a sum over
   * them, and a projection is made part by part, whatever the kind of the cell.
   * Numbers are counted from the start of the cell's storage.
   */
  struct CellPart
  {
    /// The polynomials of an own whole @p cell, or else those of an @p element
    /// that it stores.
    static CellPart
    polynomials(const Space &space, std::uint32_t cell, std::uint32_t element);

    /// The integral of the squares of both vectors that some @p numbers give.
    /// The mass matrix of polynomials is the volume times the identity.
    double
    square(const double *numbers) const
    {
      return volume * (edges ? edges->mean_square(numbers, {}) :
                               mean_square(numbers, size / n_components, {}));
    }

    /// Sets its @p numbers to the projection of a function that counts as zero
    /// outside a @p support. Gauss rules on a whole cell take @p extra more
    /// points than modes.
    void
    project(const Space         &space,
            const FieldFunction &function,
            const Box           &support,
            unsigned int         extra,
            double              *numbers) const;

    /// The value of each of its polynomials at a point, which may lie on its
    /// boundary. Edge functions have edge_functions_at() for this.
    std::vector<double>
    evaluate(const Space &space, const Point &point) const;

    unsigned int     first, size; ///< In the block of the field.
    unsigned int     stride;      ///< From one block to the next.
    unsigned int     material;
    double           volume;
    const EdgeBasis *edges; ///< Null for polynomials.
    std::uint32_t    cell;
    std::uint32_t    element; ///< None in a whole cell.
  };

  inline CellPart
  CellPart::polynomials(const Space        &space,
                        const std::uint32_t cell,
                        const std::uint32_t element)
  {
    const unsigned int block =
      n_components * space.layout(cell).block_size(space.n(cell));
    if (element == none)
      return {0,
              block,
              block,
              space.topology->materials[cell],
              space.grid.measure(space.topology->ids[cell]),
              nullptr,
              cell,
              none};
    const StoredElement stored(space, element);
    return {n_components * stored.first,
            n_components * stored.size,
            block,
            stored.geometry.material,
            stored.geometry.volume,
            nullptr,
            cell,
            element};
  }

  /// Calls @p visit with each part of an own cell. Metal has none.
  template <typename Visitor>
  void
  for_each_cell_part(const Space        &space,
                     const std::uint32_t cell,
                     const Visitor      &visit)
  {
    for (const StoredElement &element : StoredElements(space, cell))
      visit(CellPart::polynomials(space, cell, element.index));
    const CellLayout &layout = space.layout(cell);
    if (!layout.is_whole())
      return;
    CellPart part = CellPart::polynomials(space, cell, none);
    visit(std::as_const(part));
    part.edges = layout.has_edges() ? edge_basis(space, cell) : nullptr;
    if (!part.edges)
      return;
    part.first = n_components * layout.edge_offset(space.n(cell));
    part.size = part.stride = part.edges->n_numbers;
    visit(std::as_const(part));
  }
} // namespace hpmaxwell
