#include "operator_table.h"

#include <cassert>

#include "discretization/cut_elements/stored_elements.h"
#include "edge_cell_builder.h"
#include "element_builder.h"

namespace hpmaxwell
{
  namespace
  {
    /// Fills in the entry of an own whole cell. The list of what lies @p beyond
    /// a face is passed in so that all cells reuse its memory.
    void
    add_whole_cell(OperatorTable          &table,
                   FaceBuilder            &faces,
                   const std::uint32_t     c,
                   std::vector<OuterSide> &beyond)
    {
      const Space  &space = table.space;
      const CellId &id    = space.topology->ids[c];
      InnerSide     inner{c, id, 0, space.n(c), space.topology->materials[c]};

      kernels::Cell &cell = table.cells[c];
      cell.offset         = space.offset(c);
      cell.n              = inner.n;
      cell.medium         = table.coefficients.medium(inner.material, id);

      // The real part kappa of a layer's stretch acts as a larger cell does.
      for (unsigned int d = 0; d < space.grid.dim; ++d)
        cell.inverse_size[d] =
          1 / (space.grid.size(id, d) * space.grid.stretch(id, d).kappa);

      std::array<bool, 6> ends_at_port{};
      for (unsigned int face = 0; face < 2 * space.grid.dim; ++face)
        {
          inner.face              = face;
          const std::size_t first = table.terms.size();
          ends_at_port[face]      = faces.ports.add_guide_ports(inner);
          list_outer_sides(space, c, face, beyond);
          const std::uint32_t coupling =
            ends_at_port[face] ? table.coefficients.coupling(inner, open_end) :
                                 faces.add_exterior(inner, beyond);
          cell.faces[face] = table.face_with_terms(first, coupling);
        }
      if (space.layout(c).has_edges())
        EdgeCellBuilder(table, faces, c).add(ends_at_port);
    }

    /// Whether all terms lie within the vectors and the couplings. The kernels
    /// check no index.
    [[maybe_unused]] bool
    has_valid_terms(const OperatorTable &table)
    {
      const auto is_valid = [&](const kernels::Term &term) {
        const unsigned int n_modes =
          term.side == kernels::Term::of_edge ?
            table.edge_traces[term.trace].n_modes :
          term.trace ? n_total_modes(table.space.grid.dim, term.n[0]) :
                       n_entries(term.n);
        return term.offset + n_modes <= table.slots.n_modes &&
               term.coupling < table.coefficients.couplings[0].size();
      };
      return std::all_of(table.terms.begin(), table.terms.end(), is_valid);
    }
  } // namespace

  OperatorTable::OperatorTable(const Space &space)
    : space(space)
    , coefficients(space)
    , slots(space)
    , cells(space.n_cells)
    , first_element(space.topology->cut.has_facets() ? 1 : 0)
  {
    terms.reserve(std::size_t(space.n_cells) * (2 * space.grid.dim + 1));

    // A misplaced port or plane wave shows on some processes only.
    space.communicator.collectively([&] {
      FaceBuilder            faces(*this);
      ElementBuilder         cut_cells(*this, faces);
      std::vector<OuterSide> beyond;
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        {
          if (space.layout(c).is_whole())
            add_whole_cell(*this, faces, c, beyond);
          for (const StoredElement &element : StoredElements(space, c))
            cut_cells.add(element);
          if (!first_element.empty())
            first_element.push_back(elements.size());
        }
    });
    assert(has_valid_terms(*this));
  }

  kernels::Table
  OperatorTable::view(const Flux flux) const
  {
    return {space.grid.dim,
            cells.data(),
            terms.data(),
            coefficients.couplings[flux == Flux::centered].data(),
            coefficients.media.data(),
            first_element.data(),
            elements.data(),
            element_faces.data(),
            traces.data(),
            edge_cells.data(),
            edge_traces.data(),
            edge_contacts.data(),
            edge_entries[flux == Flux::centered].data()};
  }

  std::uint32_t
  OperatorTable::add_sum_of_terms(const InnerSide  &inner,
                                  const std::size_t first)
  {
    kernels::Cell &sum    = cells.emplace_back();
    sum.n                 = inner.n;
    sum.faces[inner.face] = face_with_terms(first);
    return cells.size() - 1;
  }
} // namespace hpmaxwell
