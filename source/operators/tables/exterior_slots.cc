#include "exterior_slots.h"

#include <utility>

#include "discretization/cut_elements/stored_elements.h"
#include "discretization/cut_geometry/element_links.h"

namespace hpmaxwell
{
  ExteriorSlots::ExteriorSlots(const Space &space)
    : sent(space.communicator.size)
    , received(space.communicator.size)
    , ports(space.grid.model.ports.size())
    , n_modes(space.n_modes())
    , space(space)
  {
    if (space.communicator.size == 1)
      return;

    std::vector<OuterSide> beyond;
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      {
        exchange_elements(c);
        if (!space.layout(c).is_whole())
          continue;
        for (unsigned int face = 0; face < 2 * space.grid.dim; ++face)
          {
            list_outer_sides(space, c, face, beyond);
            for (const OuterSide &outer : beyond)
              if (outer.has_field() && outer.cell >= space.n_cells)
                exchange(c,
                         face,
                         outer.cell,
                         outer.cut_face == none ? face ^ 1 :
                                                  TraceSlot::all_elements);
          }
      }

    for (std::vector<TraceSlot> &list : sent)
      complete(list);
    of_ghosts.resize(space.topology->ids.size() - space.n_cells);
    for (std::vector<TraceSlot> &list : received)
      {
        complete(list);
        for (TraceSlot &slot : list)
          {
            slot.offset = n_modes;
            n_modes += slot.size / n_components;
            of_ghosts[slot.cell - space.n_cells][slot.face] = slot.offset;
          }
      }
  }

  void
  ExteriorSlots::exchange(const std::uint32_t cell,
                          const std::uint32_t face,
                          const std::uint32_t ghost,
                          const std::uint32_t ghost_face)
  {
    const unsigned int owner = space.topology->owner(ghost);
    sent[owner].push_back({cell, face, 0, 0});
    received[owner].push_back({ghost, ghost_face, 0, 0});

    // A trace holds only the polynomials, so edge functions go separately.
    if (space.layout(cell).has_edges())
      sent[owner].push_back({cell, TraceSlot::all_edges, 0, 0});
    if (space.layout(ghost).has_edges())
      received[owner].push_back({ghost, TraceSlot::all_edges, 0, 0});
  }

  void
  ExteriorSlots::exchange_elements(const std::uint32_t cell)
  {
    const Topology &topology = *space.topology;
    const auto meet = [&](const std::uint32_t other, const unsigned int face) {
      if (other >= space.n_cells)
        exchange(cell, TraceSlot::all_elements, other, face);
    };
    for (const StoredElement &element : StoredElements(space, cell))
      for (const auto &[f, side] : element.geometry.faces)
        {
          const CutFace &face = topology.cut.faces[f];
          if (face.beyond == CutFace::Beyond::element && !face.is_negligible)
            meet(topology.host(
                   topology.cut.elements[face.elements[1 - side]].box),
                 TraceSlot::all_elements);
          for_each_cell_beyond(topology.index,
                               face,
                               [&](const std::uint32_t other) {
                                 meet(other, face.side ^ 1);
                               });
        }
  }

  void
  ExteriorSlots::complete(std::vector<TraceSlot> &list) const
  {
    // The numbers of cells are those of one process, but their ids are not.
    const auto key = [&](const TraceSlot &slot) {
      return std::tie(space.topology->ids[slot.cell], slot.face);
    };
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
      {
        const CellLayout &layout = space.layout(slot.cell);
        const Extents    &n      = space.n(slot.cell);
        if (slot.face == TraceSlot::all_edges)
          slot.size = n_components * layout.n_edge_modes(n);
        else if (slot.face == TraceSlot::all_elements)
          slot.size = n_components * layout.n_shared_modes(n);
        else
          slot.size = n_components * n_entries(face_extents(n, slot.face));
      }
  }

  DrivenSlot
  ExteriorSlots::allocate(const InnerSide &inner)
  {
    const Extents       n      = face_extents(inner.n, inner.face);
    const std::uint32_t offset = std::exchange(n_modes, n_modes + n_entries(n));
    return {{inner.cell, inner.face, offset, n_components * n_entries(n)},
            inner.id,
            n};
  }

  std::uint32_t
  ExteriorSlots::ghost_trace_offset(const std::uint32_t ghost,
                                    const unsigned int  face) const
  {
    return of_ghosts[ghost - space.n_cells][face];
  }

  std::uint32_t
  ExteriorSlots::element_offset(const StoredElement &element) const
  {
    if (element.cell < space.n_cells)
      return space.offset(element.cell) + element.first;
    return of_ghosts[element.cell - space.n_cells][TraceSlot::all_elements] +
           element.first;
  }

  std::uint32_t
  ExteriorSlots::edge_offset(const std::uint32_t cell) const
  {
    if (cell < space.n_cells)
      return space.offset(cell) + space.layout(cell).edge_offset(space.n(cell));
    return of_ghosts[cell - space.n_cells][TraceSlot::all_edges];
  }
} // namespace hpmaxwell
