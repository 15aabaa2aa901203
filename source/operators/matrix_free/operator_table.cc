#include "operator_table.h"

#include <cassert>
#include <utility>

#include "discretization/cut_elements/stored_elements.h"
#include "discretization/media/films.h"
#include "operators/edge_terms/contact_integrals.h"

namespace hpmaxwell
{
  OperatorTable::OperatorTable(const Space &space)
    : sent(space.communicator.size)
    , received(space.communicator.size)
    , ports(space.grid.model.ports.size())
    , n_modes(space.n_modes())
    , space(space)
    , topology(*space.topology)
    , model(space.grid.model)
    , coefficients(space.grid)
    , cells(space.n_cells)
    , first_element(topology.cut ? 1 : 0)
  {
    for (const Port &port : model.ports)
      port_ranges.emplace_back(space.grid, port.rectangle);
    list_total_field_regions();
    if (space.communicator.size > 1)
      list_shared_faces();

    terms.reserve(std::size_t(space.n_cells) * (2 * model.dim + 1));
    space.communicator.collectively([&] {
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        {
          if (space.layout(c).is_whole())
            add_cell(c);
          for (const StoredElement &element : StoredElements(space, c))
            add_element(element);
          if (topology.cut)
            first_element.push_back(elements.size());
        }
    });

    // The kernels check no index.
    for ([[maybe_unused]] const kernels::Term &term : terms)
      assert(term.offset + (term.side == kernels::Term::of_edge ?
                              edge_traces[term.trace].n_modes :
                            term.trace ? n_total_modes(model.dim, term.n[0]) :
                                         n_entries(term.n)) <=
               n_modes &&
             term.coupling < coefficients.couplings[0].size());
  }

  kernels::Table
  OperatorTable::view(const Flux flux) const
  {
    return {model.dim,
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
  OperatorTable::new_slot(const std::uint32_t size)
  {
    return std::exchange(n_modes, n_modes + size / n_components);
  }

  OperatorTable::DrivenSlot
  OperatorTable::driven_slot(const Inside &inside, const unsigned int face)
  {
    const Extents       n    = face_extents(inside.n, face);
    const std::uint32_t size = n_components * n_entries(n);
    return {{inside.cell, face, new_slot(size), size}, inside.id, n};
  }

  void
  OperatorTable::list_outside(const std::uint32_t   cell,
                              const unsigned int    face,
                              std::vector<Outside> &found) const
  {
    found.clear();
    for (const Topology::Neighbor &other : topology.neighbors(cell, face))
      if (topology.cut_box(other.cell) != none)
        list_patches(cell, face, other.cell, found);
      else
        found.push_back({&topology.ids[other.cell],
                         other.wall ? CoefficientTables::electric_wall :
                                      int(topology.materials[other.cell]),
                         other.cell,
                         none});
  }

  void
  OperatorTable::list_shared_faces()
  {
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      {
        list_shared_elements(c);
        for (unsigned int face = 0;
             face < 2 * model.dim && space.layout(c).is_whole();
             ++face)
          {
            list_outside(c, face, outside);
            for (const Outside &other : outside)
              if (other.beyond >= 0 && other.cell >= space.n_cells)
                {
                  list_shared_edges(c, other.cell);
                  sent[topology.owner(other.cell)].push_back({c, face, 0, 0});
                  received[topology.owner(other.cell)].push_back(
                    {other.cell,
                     other.cut_face == none ? face ^ 1 : all_elements,
                     0,
                     0});
                }
          }
      }
    const auto key = [&](const TraceSlot &slot) {
      return std::tie(topology.ids[slot.cell], slot.face);
    };
    for (auto *lists : {&sent, &received})
      for (std::vector<TraceSlot> &list : *lists)
        {
          std::sort(list.begin(),
                    list.end(),
                    [&](const TraceSlot &a, const TraceSlot &b) {
                      return key(a) < key(b);
                    });
          list.erase(std::unique(list.begin(),
                                 list.end(),
                                 [&](const TraceSlot &a, const TraceSlot &b) {
                                   return key(a) == key(b);
                                 }),
                     list.end());
          for (TraceSlot &slot : list)
            slot.size =
              n_components *
              (slot.face == all_edges ?
                 space.layout(slot.cell).n_edge_modes(space.n(slot.cell)) :
               slot.face == all_elements ?
                 space.layout(slot.cell).n_shared_modes(space.n(slot.cell)) :
                 n_entries(face_extents(space.n(slot.cell), slot.face)));
        }

    ghost_slots.resize(topology.ids.size() - space.n_cells);
    for (std::vector<TraceSlot> &list : received)
      for (TraceSlot &slot : list)
        ghost_slots[slot.cell - space.n_cells][slot.face] = slot.offset =
          new_slot(slot.size);
  }

  void
  OperatorTable::list_total_field_regions()
  {
    const Grid &grid = space.grid;
    for (unsigned int s = 0; s < model.sources.size(); ++s)
      if (const PlaneWave *wave = model.sources[s]->plane_wave())
        {
          // A wave that fills the whole cross-section may run on into the
          // absorbing layer ahead, in whatever medium it then is.
          RootRange  range(grid, model.sources[s]->region());
          const auto is_full = [&](const unsigned int d) {
            return range.begin[d % 3] == 0 &&
                   range.end[d % 3] == grid.n_roots(d % 3);
          };
          for (unsigned int d = 0; d < model.dim; ++d)
            if (is_full(d + 1) && is_full(d + 2))
              {
                if (wave->direction[d] < 0 &&
                    range.begin[d] == grid.n_layers(2 * d))
                  range.begin[d] = 0;
                if (wave->direction[d] > 0 &&
                    range.end[d] + grid.n_layers(2 * d + 1) == grid.n_roots(d))
                  range.end[d] = grid.n_roots(d);
              }
          total_fields.emplace_back(s, range);
        }
  }

  std::uint32_t
  OperatorTable::coupling(const Inside      &inside,
                          const unsigned int face,
                          const int          beyond)
  {
    const auto absorbs = [&](const CellId &id) {
      return space.grid.n_absorbing_axes(id) > 0;
    };
    return coefficients.coupling(inside.material,
                                 beyond,
                                 absorbs(inside.id) ||
                                   (!outside.empty() &&
                                    absorbs(*outside[0].id)) ||
                                   lies_on_lumped_port(inside.id, face));
  }

  /// As a term's, where a film may lie between. The next is for the own trace.
  std::uint32_t
  OperatorTable::coupling(const Inside      &inside,
                          const unsigned int face,
                          const Outside     &other)
  {
    const double film = conductance(inside, face, &other);
    return film > 0 ?
             coefficients.film_coupling(inside.material, other.beyond, film)
               .of_part :
             coupling(inside, face, other.beyond);
  }

  /// That of the films towards an @p other cell, or in a side of the domain.
  double
  OperatorTable::conductance(const Inside      &inside,
                             const unsigned int face,
                             const Outside     *other) const
  {
    if (model.scene.films().empty() ||
        (other ? other->beyond : beyond_side(inside, face)) ==
          CoefficientTables::electric_wall)
      return 0;
    return (inside.cut_face != none ?
              FaceFilms(space.grid, topology.cut->faces[inside.cut_face]) :
              FaceFilms(
                space.grid, inside.id, face, other ? *other->id : inside.id))
      .conductance();
  }

  /// What closes a face that has no neighbour.
  int
  OperatorTable::beyond_side(const Inside      &inside,
                             const unsigned int face) const
  {
    const Boundary side = model.domain.sides[face];
    if (side == Boundary::pec ||
        (inside.cut_face == none &&
         topology.staircase.is_electric_side(inside.id, face)))
      return CoefficientTables::electric_wall;
    return side == Boundary::pmc ? CoefficientTables::magnetic_wall :
                                   CoefficientTables::open;
  }

  kernels::Term
  OperatorTable::neighbor_term(const Inside      &inside,
                               const unsigned int face,
                               const Outside     &other)
  {
    kernels::Term term{
      {}, 0, 0, space.n(other.cell), std::uint8_t(1 - face % 2)};
    if (other.cut_face != none)
      term = element_term(other.cut_face);
    else if (other.cell < space.n_cells)
      term.offset = space.offset(other.cell);
    else
      {
        term.offset = ghost_slots[other.cell - space.n_cells][face ^ 1];
        term.n      = face_extents(term.n, face);
      }
    for (const unsigned int i : {0, 1})
      if (const unsigned int d = tangents(face)[i];
          other.id->level[d] != inside.id.level[d])
        term.overlap[i] =
          projection(other.id->interval(d), inside.id.interval(d));
    return term;
  }

  kernels::Term
  OperatorTable::window_term(const Inside      &inside,
                             const unsigned int face,
                             const CellId      &other) const
  {
    kernels::Term term{
      {}, space.offset(inside.cell), 0, inside.n, std::uint8_t(face % 2)};
    for (const unsigned int i : {0, 1})
      term.overlap[i] = window(inside.id.interval(tangents(face)[i]),
                               other.interval(tangents(face)[i]));
    return term;
  }

  void
  OperatorTable::add_cell(const std::uint32_t c)
  {
    const Inside inside{c, topology.ids[c], space.n(c), topology.materials[c]};
    kernels::Cell &cell = cells[c];
    cell.offset         = space.offset(c);
    cell.n              = inside.n;
    cell.medium         = coefficients.medium(inside.material, inside.id);
    for (unsigned int d = 0; d < model.dim; ++d)
      cell.inverse_size[d] = 1 / (space.grid.size(inside.id, d) *
                                  space.grid.stretch(inside.id, d).kappa);
    unsigned int on_ports = 0;
    for (unsigned int f = 0; f < 2 * model.dim; ++f)
      {
        list_outside(c, f, outside);
        cell.faces[f].first_term = terms.size();
        on_ports |= add_port(inside, f) << f;
        cell.faces[f].coupling =
          on_ports >> f & 1 ? coupling(inside, f, CoefficientTables::open) :
                              add_terms(inside, f);
        cell.faces[f].n_terms = terms.size() - cell.faces[f].first_term;
      }
    if (space.layout(c).has_edges())
      add_edge_cell(inside, on_ports);
  }

  /// Adds those of what lies `outside`, and returns the face's coupling.
  std::uint32_t
  OperatorTable::add_terms(const Inside &inside, const unsigned int face)
  {
    const Outside *first  = outside.empty() ? nullptr : &outside[0];
    const int      beyond = first ? first->beyond : beyond_side(inside, face);
    const double   film   = conductance(inside, face, first);
    const auto     uniform =
      film > 0 ? coefficients.film_coupling(inside.material, beyond, film) :
                     CoefficientTables::FilmCoupling{1,
                                                 coupling(inside, face, beyond),
                                                 0,
                                                 0};
    if (!first && beyond != CoefficientTables::electric_wall)
      add_lumped_ports(inside, face, nullptr, 0);

    const bool mixed =
      outside.size() > 1 &&
      std::any_of(outside.begin(), outside.end(), [&](const Outside &other) {
        return other.beyond != beyond ||
               conductance(inside, face, &other) != film;
      });
    assert(!(mixed && inside.cut_face != none) &&
           "a patch has one thing beyond it");

    // On a mixed face the terms add up the flux corrections of its parts. The
    // own trace is among them, because the identity coupling then subtracts it.
    if (mixed)
      {
        terms.push_back(window_term(inside, face, inside.id));
        for (const Outside &other : outside)
          add_edge_terms(inside, face, contact(inside, face, &other), false, 0);
      }
    const std::size_t first_wave = waves.size();
    for (const Outside &other : outside)
      {
        const std::uint32_t with =
          mixed ? coupling(inside, face, other) : uniform.of_term;
        const Contact on = contact(inside, face, &other);
        if (mixed)
          {
            terms.emplace_back(window_term(inside, face, *other.id)).coupling =
              with + 1;
            add_edge_terms(inside, face, on, false, with + 1);
          }
        if (other.beyond >= 0)
          {
            terms.emplace_back(neighbor_term(inside, face, other)).coupling =
              with;
            add_edge_terms(inside, face, on, true, with);
            add_waves(inside, face, *other.id, first_wave, with);
            add_lumped_ports(inside, face, &other, with);
          }
      }
    return mixed ? 0 : uniform.of_face;
  }

  void
  OperatorTable::add_waves(const Inside       &inside,
                           const unsigned int  face,
                           const CellId       &other,
                           std::size_t         slot,
                           const std::uint32_t with)
  {
    for (const auto &[source, range] : total_fields)
      if (const bool is_total = range.contains(inside.id);
          is_total != range.contains(other))
        {
          const PlaneWave &wave     = *model.sources[source]->plane_wave();
          const Material  &material = model.scene.materials()[inside.material];
          if (model.speed(inside.material) != wave.speed ||
              material.impedance() != wave.impedance ||
              !material.is_ideal_dielectric())
            throw InputError(
              message("the surface of a plane wave's box must lie in one "
                      "lossless medium, but an object crosses it near ",
                      space.grid.box(inside.id).center()));

          kernels::Term term = window_term(inside, face, other);
          term.n             = face_extents(term.n, face);
          if (slot == waves.size())
            waves.push_back(
              {driven_slot(inside, face), source, is_total ? 1.0 : -1.0});
          term.offset   = waves[slot++].offset;
          term.coupling = with;
          terms.push_back(term);
        }
  }
} // namespace hpmaxwell
