// The members of OperatorTable that deal with edge functions.

#include "discretization/edge_functions/edge_space.h"
#include "discretization/pieces/faceted_scene.h"
#include "operator_table.h"
#include "operators/edge_terms/edge_entries.h"

namespace hpmaxwell
{
  /// Lists the edge functions that an own cell and a ghost need of each other.
  void
  OperatorTable::list_shared_edges(const std::uint32_t cell,
                                   const std::uint32_t ghost)
  {
    if (space.layout(cell).has_edges())
      sent[topology.owner(ghost)].push_back({cell, all_edges, 0, 0});
    if (space.layout(ghost).has_edges())
      received[topology.owner(ghost)].push_back({ghost, all_edges, 0, 0});
  }

  std::uint32_t
  OperatorTable::edge_offset(const std::uint32_t cell) const
  {
    return cell < space.n_cells ?
             space.offset(cell) +
               space.layout(cell).edge_offset(space.n(cell)) :
             ghost_slots[cell - space.n_cells][all_edges];
  }

  OperatorTable::Contact
  OperatorTable::contact(const Inside      &inside,
                         const unsigned int face,
                         const Outside     *other) const
  {
    Contact found{inside.id, inside.n, other, 1};
    for (unsigned int d = 0; d < 3 && other; ++d)
      if (d != face / 2)
        {
          if (const int finer = other->id->level[d] - inside.id.level[d];
              finer > 0)
            {
              found.id.level[d] = other->id->level[d];
              found.id.index[d] = other->id->index[d];
              found.share       = std::ldexp(found.share, -finer);
            }
          if (other->beyond >= 0)
            found.n[d] = std::max(found.n[d], space.n(other->cell)[d]);
        }
    return found;
  }

  /// For the edge functions of the inner side, or with @p is_outer of the
  /// other.
  const ContactIntegrals &
  OperatorTable::integrals(const Inside      &inside,
                           const unsigned int face,
                           const Contact     &on,
                           const bool         is_outer)
  {
    std::array<const EdgeBasis *, 2> bases{};
    std::array<Window, 2>            windows;
    for (unsigned int side = 0; side < 1U + on.has_field(); ++side)
      if (const std::uint32_t cell = side ? on.other->cell : inside.cell;
          (bases[side ^ is_outer] = edge_basis(space, cell)))
        windows[side ^ is_outer] =
          Window(topology.ids[cell], on.id, face ^ side);
    const Extents n     = face_extents(on.n, face);
    const auto    found = space.edges()->edges.cache.get<ContactIntegrals>(
      key_of(bases, windows, n), bases, windows, n, face / 2);
    matrices.push_back(found);
    return *found;
  }

  /// Adds the traces of these, projected onto the face of @p inside.
  void
  OperatorTable::add_edge_terms(const Inside       &inside,
                                const unsigned int  face,
                                const Contact      &on,
                                const bool          is_outer,
                                const std::uint32_t with)
  {
    const std::uint32_t cell = is_outer ? on.other->cell : inside.cell;
    if (!space.layout(cell).has_edges())
      return;
    for (const auto &[first, trace] :
         integrals(inside, face, on, is_outer).traces)
      {
        kernels::Term &term =
          terms.emplace_back(kernels::Term{{},
                                           edge_offset(cell) + first,
                                           with,
                                           face_extents(on.n, face),
                                           kernels::Term::of_edge,
                                           std::uint32_t(edge_traces.size())});
        edge_traces.push_back(trace);
        for (const unsigned int i : {0, 1})
          term.overlap[i] = projection(on.id.interval(tangents(face)[i]),
                                       inside.id.interval(tangents(face)[i]));
      }
  }

  /// Returns a new cell whose terms add up to the flux correction on a contact.
  std::uint32_t
  OperatorTable::add_correction(const Inside      &inside,
                                const unsigned int face,
                                const Contact     &on)
  {
    const Inside        part{inside.cell, on.id, on.n, inside.material};
    const Outside       own{&inside.id, 0, inside.cell, none};
    const std::uint32_t with  = coupling(inside, face, *on.other),
                        first = terms.size();
    terms.emplace_back(neighbor_term(part, face ^ 1, own)).coupling = with + 1;
    add_edge_terms(part, face, on, false, with + 1);
    if (on.has_field())
      {
        terms.emplace_back(neighbor_term(part, face, *on.other)).coupling =
          with;
        add_edge_terms(part, face, on, true, with);
        add_waves(part, face, *on.other->id, waves.size(), with);
        add_lumped_ports(part, face, on.other, with, false);
      }
    cells.emplace_back().n   = on.n;
    cells.back().faces[face] = {first, std::uint32_t(terms.size() - first), 0};
    return cells.size() - 1;
  }

  /// Those with what lies `outside`. Walls alone are one contact.
  std::vector<OperatorTable::Contact>
  OperatorTable::list_contacts(const Inside      &inside,
                               const unsigned int face) const
  {
    std::vector<Contact> all;
    all.reserve(outside.size());
    for (const Outside &other : outside)
      all.push_back(contact(inside, face, &other));
    if (std::none_of(all.begin(), all.end(), std::mem_fn(&Contact::has_field)))
      all = {contact(inside, face, nullptr)};
    return all;
  }

  /// Completes a cell whose faces are there. Those on ports are given as bits.
  void
  OperatorTable::add_edge_cell(const Inside      &inside,
                               const unsigned int on_ports)
  {
    const std::uint32_t offset = edge_offset(inside.cell);
    kernels::EdgeCell   cell{offset,
                           space.layout(inside.cell).n_edge_modes(inside.n),
                           std::uint32_t(cells.size()),
                           std::uint32_t(edge_contacts.size()),
                           0,
                           0,
                           {}};
    cells.emplace_back().n = inside.n;
    EdgeEntries entries(*edge_basis(space, inside.cell),
                        space.grid,
                        inside.id,
                        offset);

    const auto terms_since = [&](const std::uint32_t first) {
      return kernels::Face{first, std::uint32_t(terms.size() - first), 0};
    };
    for (std::uint8_t face = 0; face < 2 * model.dim; ++face)
      {
        list_outside(inside.cell, face, outside);
        if (on_ports >> face & 1)
          outside.clear();
        const std::vector<Contact> contacts = list_contacts(inside, face);
        const std::uint32_t        first    = terms.size();
        for (const Contact &on : contacts)
          {
            add_edge_terms(inside, face, on, false, 0);
            const std::uint32_t with =
              on.other ? coupling(inside, face, on.other->beyond) :
                         cells[inside.cell].faces[face].coupling;
            entries.add_contact(integrals(inside, face, on, false),
                                face,
                                on.share,
                                {coefficients.couplings[0][with],
                                 coefficients.couplings[1][with]},
                                on.has_field() &&
                                    space.layout(on.other->cell).has_edges() ?
                                  edge_offset(on.other->cell) :
                                  none);
          }
        cells[cell.traces].faces[face] = terms_since(first);

        for (const Contact &on : contacts)
          if (on.share < 1 || on.n != inside.n)
            {
              const std::uint32_t correction = add_correction(inside, face, on),
                                  own        = terms.size();
              add_edge_terms({inside.cell, on.id, on.n, inside.material},
                             face,
                             on,
                             false,
                             0);
              edge_contacts.push_back(
                {correction, terms_since(own), on.share, face});
              cell.divided_faces |= 1U << face;
              ++cell.n_contacts;
            }
      }
    entries.append_to(edge_entries, cell, space.edges()->edges.cache, matrices);
    cells[inside.cell].edges = edge_cells.size();
    edge_cells.push_back(cell);
  }
} // namespace hpmaxwell
