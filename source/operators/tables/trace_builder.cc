#include "trace_builder.h"

#include "discretization/cut_elements/stored_elements.h"
#include "discretization/edge_functions/edge_space.h"
#include "discretization/pieces/faceted_scene.h"
#include "operators/edge_terms/contact_integrals.h"

namespace hpmaxwell
{
  TraceBuilder::TraceBuilder(OperatorTable &table)
    : table(table)
    , space(table.space)
  {
  }

  void
  TraceBuilder::add_neighbor(const InnerSide    &inner,
                             const OuterSide    &outer,
                             const std::uint32_t coupling)
  {
    const unsigned int face = inner.face;
    kernels::Term      term{
      {}, 0, coupling, space.n(outer.cell), std::uint8_t(1 - face % 2)};
    if (outer.cut_face != none)
      {
        // An element's trace takes a dense matrix. Its face fills a rectangle,
        // so the result is in Legendre modes as a whole cell's is.
        const StoredElement element(
          space, space.topology->cut.faces[outer.cut_face].elements[0]);
        const auto &basis =
          space.topology->geometry.bases->face(outer.cut_face);
        table.matrices.push_back(basis);
        term.offset = table.slots.element_offset(element);
        term.side   = 0;
        term.trace  = table.traces.size();
        table.traces.push_back(&basis->traces[0]);
      }
    else if (outer.cell < space.n_cells)
      term.offset = space.offset(outer.cell);
    else
      {
        // The owner of a ghost has taken its trace already.
        term.offset = table.slots.ghost_trace_offset(outer.cell, face ^ 1);
        term.n      = face_extents(term.n, face);
      }

    // On a hanging face, one 1D matrix for each axis projects the trace.
    for (const unsigned int i : {0, 1})
      if (const unsigned int d = tangents(face)[i];
          outer.id->level[d] != inner.id.level[d])
        term.overlap[i] =
          projection(outer.id->interval(d), inner.id.interval(d));
    table.terms.push_back(term);
  }

  kernels::Term
  windowed_slot(const InnerSide    &inner,
                const CellId       &outer,
                const std::uint32_t offset,
                const std::uint32_t coupling)
  {
    kernels::Term term{{},
                       offset,
                       coupling,
                       face_extents(inner.n, inner.face),
                       std::uint8_t(inner.face % 2)};
    for (const unsigned int i : {0, 1})
      {
        const unsigned int d = tangents(inner.face)[i];
        term.overlap[i]      = window(inner.id.interval(d), outer.interval(d));
      }
    return term;
  }

  void
  TraceBuilder::add_own_window(const InnerSide    &inner,
                               const CellId       &outer,
                               const std::uint32_t coupling)
  {
    // The cell's whole block of modes takes the place of a slot.
    kernels::Term term =
      windowed_slot(inner, outer, space.offset(inner.cell), coupling);
    term.n = inner.n;
    table.terms.push_back(term);
  }

  const ContactIntegrals &
  TraceBuilder::integrals(const InnerSide &inner,
                          const Subface   &subface,
                          const Side       side)
  {
    // The basis of the wanted side comes first. A window tells where the
    // subface lies in the cell of a basis.
    std::array<const EdgeBasis *, 2> bases{};
    std::array<Window, 2>            windows;
    const auto                       enter = [&](const unsigned int  place,
                           const std::uint32_t cell,
                           const unsigned int  face) {
      bases[place] = edge_basis(space, cell);
      if (bases[place])
        windows[place] = Window(space.topology->ids[cell], subface.id, face);
    };
    enter(side == Side::inner ? 0 : 1, inner.cell, inner.face);
    if (subface.has_field())
      enter(side == Side::outer ? 0 : 1, subface.outer->cell, inner.face ^ 1);

    const Extents n     = face_extents(subface.n, inner.face);
    const auto    found = space.edges()->edges.cache.get<ContactIntegrals>(
      key_of(bases, windows, n), bases, windows, n, inner.face / 2);
    table.matrices.push_back(found);
    return *found;
  }

  void
  TraceBuilder::add_edge_functions(const InnerSide    &inner,
                                   const Subface      &subface,
                                   const Side          side,
                                   const std::uint32_t coupling)
  {
    const std::uint32_t cell =
      side == Side::outer ? subface.outer->cell : inner.cell;
    if (!space.layout(cell).has_edges())
      return;

    // Each edge of the cell has one term, which is in the subface's modes.
    for (const auto &[first, trace] : integrals(inner, subface, side).traces)
      {
        kernels::Term term{{},
                           table.slots.edge_offset(cell) + first,
                           coupling,
                           face_extents(subface.n, inner.face),
                           kernels::Term::of_edge,
                           std::uint32_t(table.edge_traces.size())};
        for (const unsigned int i : {0, 1})
          {
            const unsigned int d = tangents(inner.face)[i];
            term.overlap[i] =
              projection(subface.id.interval(d), inner.id.interval(d));
          }
        table.edge_traces.push_back(trace);
        table.terms.push_back(term);
      }
  }
} // namespace hpmaxwell
