// The members of OperatorTable that deal with ports.

#include "discretization/cut_elements/stored_elements.h"
#include "operator_table.h"
#include "operators/edge_terms/contact_integrals.h"

namespace hpmaxwell
{
  bool
  OperatorTable::lies_on_port(const unsigned int port,
                              const CellId      &id,
                              const unsigned int face) const
  {
    return model.ports[port].axis == face / 2 &&
           port_ranges[port].has_face(id, face);
  }

  bool
  OperatorTable::lies_on_lumped_port(const CellId      &id,
                                     const unsigned int face) const
  {
    for (unsigned int p = 0; p < ports.size(); ++p)
      if (model.ports[p].kind == Port::Kind::lumped &&
          lies_on_port(p, id, face))
        return true;
    return false;
  }

  /// Adds a slot for the whole face, and its term.
  OperatorTable::PortSlot &
  OperatorTable::add_port_slot(const unsigned int  port,
                               const Inside       &inside,
                               const unsigned int  face,
                               const std::uint32_t with)
  {
    for (unsigned int p = 0; p < ports.size(); ++p)
      if (const Port &other = model.ports[p], &own = model.ports[port];
          p != port && lies_on_port(p, inside.id, face) &&
          (other.kind == Port::Kind::lumped || own.kind == Port::Kind::lumped ||
           own.sign == other.sign))
        throw InputError(model.ports[std::max(p, port)].place +
                         ": another port lies in the same place");
    PortSlot &slot =
      ports[port].emplace_back(PortSlot{driven_slot(inside, face),
                                        inside.cut_face,
                                        inside.cut_side,
                                        inside.material,
                                        inside.id});
    terms.push_back({{}, slot.offset, with, slot.n, 0});
    if (space.layout(inside.cell).has_edges())
      slot.edges =
        &integrals(inside, face, contact(inside, face, nullptr), false).moments;
    return slot;
  }

  /// Whether the face lies on the port of a guide. Seen from behind, that is an
  /// open end.
  bool
  OperatorTable::add_port(const Inside &inside, const unsigned int face)
  {
    bool found = false;
    for (unsigned int p = 0; p < ports.size(); ++p)
      if (const Port &port = model.ports[p];
          port.kind != Port::Kind::lumped && lies_on_port(p, inside.id, face))
        {
          found = true;
          if (face % 2 != (port.sign < 0))
            continue;
          add_port_slot(p, inside, face, 0);
          if (port.kind == Port::Kind::rectangular &&
              !fits_port(port, port_ranges[p], inside))
            throw InputError(
              message(port.place,
                      ": must span a guide of one filling from metal wall to "
                      "metal wall, "
                      "and does not near ",
                      space.grid.box(inside.id).center(),
                      ". For any other guide or line, give Mode as a number"));
        }
    return found;
  }

  /// Adds the jump of H towards an @p other cell, or in a side of the domain.
  void
  OperatorTable::add_lumped_ports(const Inside       &inside,
                                  const unsigned int  face,
                                  const Outside      *other,
                                  const std::uint32_t with,
                                  const bool          is_measured)
  {
    for (unsigned int p = 0; p < ports.size(); ++p)
      if (model.ports[p].kind == Port::Kind::lumped &&
          lies_on_port(p, inside.id, face))
        {
          const double own = coefficients.admittance(inside.material,
                                                     inside.material),
                       beyond =
                         coefficients.admittance(inside.material,
                                                 other ?
                                                   other->beyond :
                                                   beyond_side(inside, face)),
                       all    = own + beyond + conductance(inside, face, other);
          PortSlot &slot      = add_port_slot(p, inside, face, with);
          slot.contact        = contact(inside, face, other).id;
          slot.is_open_end    = false;
          slot.share          = own / all;
          slot.loading_factor = all / (other ? own + beyond : own);
          slot.is_measured    = is_measured;
        }
  }

  bool
  OperatorTable::fits_port(const Port      &port,
                           const RootRange &range,
                           const Inside    &inside) const
  {
    const Material &material = model.scene.materials()[inside.material];
    bool            fits = material.permittivity == port.filling.permittivity &&
                material.permeability == port.filling.permeability &&
                material.is_ideal_dielectric() &&
                (inside.cut_face == none ||
                 topology.cut->faces[inside.cut_face].fills_patch);
    const unsigned int   front = 2 * port.axis + (port.sign < 0);
    std::vector<Outside> beside;
    for (unsigned int face = 0; face < 2 * model.dim; ++face)
      if (const unsigned int d = face / 2; d != port.axis)
        {
          const bool at_wall = range.in_plane(inside.id, face, face % 2);
          const Span beyond  = CutGeometry::beyond(inside.id, face);
          if (!model.domain.is_periodic(d) &&
              (beyond.begin[d] < 0 ||
               beyond.begin[d] >= std::int64_t(space.grid.n_roots(d))
                                    << max_level))
            fits = fits && model.domain.sides[face] == Boundary::pec;
          else if (inside.cut_face != none)
            {
              // Just in front of the port, across the rim of the patch.
              const Box box = space.grid.box(inside.id);
              Point     at  = box.center(), step;
              at[port.axis] -= port.sign * 0.499 * box.size()[port.axis];
              at[d]   = (face % 2 ? box.upper : box.lower)[d];
              step[d] = 1e-3 * box.size()[d];
              fits =
                fits && model.scene.blocks(at - step, at + step) == at_wall;
            }
          else
            {
              // Only the neighbours that touch the port count.
              list_outside(inside.cell, face, beside);
              for (const Outside &other : beside)
                if (range.in_plane(*other.id, front, 0))
                  fits = fits && (other.beyond < 0) == at_wall;
            }
        }
    return fits;
  }
} // namespace hpmaxwell
