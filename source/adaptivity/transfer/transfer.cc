#include "transfer.h"

#include "discretization/cut_elements/stored_elements.h"
#include "discretization/edge_functions/edge_sampling.h"

namespace hpmaxwell
{
  void
  project_onto(const Field       &field,
               const CellId      &id,
               const Extents     &n,
               const unsigned int block,
               double            *modes)
  {
    const Space &space = field.space();
    std::fill_n(modes, n_components * n_entries(n), 0);

    // The L2 projection is a sum over the old cells that overlap the new one.
    // Both bases are tensor products, so each term is a 1D matrix along each
    // axis.
    Block room;
    space.topology->index.for_each(id.span(), [&](const std::uint32_t c) {
      const Matrix1D *matrices[3];
      for (unsigned int d = 0; d < 3; ++d)
        matrices[d] =
          projection(space.topology->ids[c].interval(d), id.interval(d));
      kernels::selected().add_transformed(
        field.read(c, room, block), space.n(c), matrices, n, modes);
    });
  }

  void
  transfer_elements(const Field &field, Field &result, const std::uint32_t cell)
  {
    for (const StoredElement &element : StoredElements(result.space(), cell))
      for (unsigned int block = 0; block < result.space().n_blocks(cell);
           ++block)
        {
          // An element never changes its shape, and its basis is hierarchical.
          // So the projection just drops modes, or pads with zeros.
          const StoredElement old(field.space(), element.index);
          Block               modes;
          std::fill_n(modes.begin(), n_components * element.size, 0);
          element.write(result, old.read(field, modes, block), block);
        }
  }

  Field
  transfer(const Field &field, std::shared_ptr<const Space> space)
  {
    Field        result(std::move(space), field.precision());
    const Space &from = field.space(), &to = result.space();
    to.communicator.in_parallel(
      to.n_cells, 128, [&](const std::size_t begin, const std::size_t end) {
        Block modes;
        for (std::size_t c = begin; c < end; ++c)
          {
            const CellId &id = to.topology->ids[c];
            if (const std::uint32_t old = from.topology->index.any(id);
                from.topology->ids[old] == id && from.n(old) == to.n(c))
              result.copy_cell(c, field, old);
            else if (to.layout(c).is_cut())
              transfer_elements(field, result, c);
            else
              {
                for (unsigned int block = 0; block < to.n_blocks(c); ++block)
                  {
                    project_onto(field, id, to.n(c), block, modes.data());
                    result.write(c, modes.data(), block);
                  }
                transfer_edges(field, result, c);
              }
          }
      });
    finish_edge_transfer(field, result);
    return result;
  }
} // namespace hpmaxwell
