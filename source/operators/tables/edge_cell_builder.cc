#include "edge_cell_builder.h"

#include "discretization/edge_functions/edge_space.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr TraceBuilder::Side own = TraceBuilder::Side::inner;

    /// One for each thing @p beyond a face. If none of them has a field, the
    /// face is not divided.
    std::vector<Subface>
    list_subfaces(const Space                  &space,
                  const InnerSide              &inner,
                  const std::vector<OuterSide> &beyond)
    {
      if (std::none_of(beyond.begin(),
                       beyond.end(),
                       std::mem_fn(&OuterSide::has_field)))
        return {Subface(space, inner, nullptr)};
      std::vector<Subface> all;
      for (const OuterSide &outer : beyond)
        all.emplace_back(space, inner, &outer);
      return all;
    }
  } // namespace

  EdgeCellBuilder::EdgeCellBuilder(OperatorTable      &table,
                                   FaceBuilder        &faces,
                                   const std::uint32_t cell)
    : table(table)
    , faces(faces)
    , space(table.space)
    , cell(cell)
    , entry{table.slots.edge_offset(cell),
            space.layout(cell).n_edge_modes(space.n(cell)),
            std::uint32_t(table.cells.size()),
            std::uint32_t(table.edge_contacts.size()),
            0,
            0,
            {}}
    , matrices(*edge_basis(space, cell),
               space.grid,
               space.topology->ids[cell],
               entry.offset)
  {
  }

  void
  EdgeCellBuilder::add(const std::array<bool, 6> &ends_at_port)
  {
    // The faces of this entry add up the traces of the own edge functions.
    table.cells.emplace_back().n = space.n(cell);

    std::vector<OuterSide> beyond;
    for (unsigned int face = 0; face < 2 * space.grid.dim; ++face)
      {
        list_outer_sides(space, cell, face, beyond);
        if (ends_at_port[face])
          beyond.clear();
        add_face({cell,
                  space.topology->ids[cell],
                  face,
                  space.n(cell),
                  space.topology->materials[cell]},
                 beyond);
      }

    matrices.append_to(table.edge_entries,
                       entry,
                       space.edges()->edges.cache,
                       table.matrices);
    table.cells[cell].edges = table.edge_cells.size();
    table.edge_cells.push_back(entry);
  }

  void
  EdgeCellBuilder::add_face(const InnerSide              &inner,
                            const std::vector<OuterSide> &beyond)
  {
    CoefficientTables         &coefficients = table.coefficients;
    const std::vector<Subface> subfaces = list_subfaces(space, inner, beyond);
    const std::size_t          first    = table.terms.size();
    for (const Subface &subface : subfaces)
      {
        faces.traces.add_edge_functions(inner, subface, own, 0);

        const OuterSide    *outer = subface.outer;
        const std::uint32_t coupling =
          outer ? coefficients.coupling(inner, outer->material, outer->id) :
                  table.cells[cell].faces[inner.face].coupling;
        const bool meets_edges =
          subface.has_field() && space.layout(outer->cell).has_edges();
        matrices.add_contact(faces.traces.integrals(inner, subface, own),
                             inner.face,
                             subface.share,
                             {coefficients.couplings[0][coupling],
                              coefficients.couplings[1][coupling]},
                             meets_edges ?
                               table.slots.edge_offset(outer->cell) :
                               kernels::no_index);
      }
    table.cells[entry.traces].faces[inner.face] = table.face_with_terms(first);

    for (const Subface &subface : subfaces)
      if (subface.share < 1 || subface.n != inner.n)
        add_finer_subface(inner, subface);
  }

  void
  EdgeCellBuilder::add_finer_subface(const InnerSide &inner,
                                     const Subface   &subface)
  {
    // The subface is treated as the face of a narrower cell, which has the
    // modes of both sides. The own polynomials reach it as a neighbour's would
    // from the opposite direction.
    const InnerSide narrow{
      cell, subface.id, inner.face, subface.n, inner.material};
    InnerSide reversed = narrow;
    reversed.face ^= 1;

    const FaceFlux    flux  = table.coefficients.flux(inner, subface.outer);
    const std::size_t first = table.terms.size();
    faces.traces.add_neighbor(reversed,
                              {&inner.id, int(inner.material), cell},
                              flux.of_inner_trace);
    faces.traces.add_edge_functions(narrow, subface, own, flux.of_inner_trace);
    if (subface.has_field())
      faces.add_outer_field(narrow,
                            subface,
                            flux.of_outer_trace,
                            table.slots.waves.size(),
                            /*is_measured=*/false);
    const std::uint32_t correction = table.add_sum_of_terms(narrow, first);

    // The correction is tested with these traces.
    const std::size_t first_trace = table.terms.size();
    faces.traces.add_edge_functions(narrow, subface, own, 0);
    table.edge_contacts.push_back({correction,
                                   table.face_with_terms(first_trace),
                                   subface.share,
                                   std::uint8_t(inner.face)});
    entry.divided_faces |= 1U << inner.face;
    ++entry.n_contacts;
  }
} // namespace hpmaxwell
