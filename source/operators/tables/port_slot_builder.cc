#include "port_slot_builder.h"

#include "discretization/cut_elements/stored_elements.h"
#include "operators/edge_terms/contact_integrals.h"

namespace hpmaxwell
{
  PortSlotBuilder::PortSlotBuilder(OperatorTable &table)
    : table(table)
    , space(table.space)
    , model(space.grid.model)
  {
    for (const Port &port : model.ports)
      rectangles.emplace_back(space.grid, port.rectangle);
  }

  bool
  PortSlotBuilder::lies_on(const unsigned int port,
                           const InnerSide   &inner) const
  {
    return model.ports[port].axis == inner.face / 2 &&
           rectangles[port].has_face(inner.id, inner.face);
  }

  PortSlot &
  PortSlotBuilder::add_slot(const unsigned int  port,
                            const InnerSide    &inner,
                            const std::uint32_t coupling)
  {
    // Only two guides that lie back to back may share a plane.
    const Port &own = model.ports[port];
    for (unsigned int p = 0; p < model.ports.size(); ++p)
      if (const Port &other = model.ports[p];
          p != port && lies_on(p, inner) &&
          (other.kind == Port::Kind::lumped || own.kind == Port::Kind::lumped ||
           own.sign == other.sign))
        throw InputError(model.ports[std::max(p, port)].place +
                         ": another port lies in the same place");

    PortSlot &slot =
      table.slots.ports[port].emplace_back(PortSlot{table.slots.allocate(inner),
                                                    inner.cut_face,
                                                    inner.cut_side,
                                                    inner.material,
                                                    inner.id});
    table.terms.push_back({{}, slot.offset, coupling, slot.n, 0});
    if (space.layout(inner.cell).has_edges())
      slot.edges = &TraceBuilder(table)
                      .integrals(inner,
                                 Subface(space, inner, nullptr),
                                 TraceBuilder::Side::inner)
                      .moments;
    return slot;
  }

  bool
  PortSlotBuilder::add_guide_ports(const InnerSide &inner)
  {
    bool found = false;
    for (unsigned int p = 0; p < model.ports.size(); ++p)
      {
        const Port &port = model.ports[p];
        if (port.kind == Port::Kind::lumped || !lies_on(p, inner))
          continue;
        found = true;

        // The cells of a device that lies towards +1 have the port as their
        // lower face.
        if (inner.face % 2 != (port.sign < 0))
          continue;
        add_slot(p, inner, 0);
        if (port.kind == Port::Kind::rectangular &&
            !fits_rectangular_guide(p, inner))
          throw InputError(
            message(port.place,
                    ": must span a guide of one filling from metal wall to "
                    "metal wall, and does not near ",
                    space.grid.box(inner.id).center(),
                    ". For any other guide or line, give Mode as a number"));
      }
    return found;
  }

  void
  PortSlotBuilder::add_lumped_ports(const InnerSide    &inner,
                                    const OuterSide    *outer,
                                    const std::uint32_t coupling,
                                    const bool          is_measured)
  {
    for (unsigned int p = 0; p < model.ports.size(); ++p)
      if (model.ports[p].kind == Port::Kind::lumped && lies_on(p, inner))
        {
          // The port's current divides among both sides and the films, which
          // are in parallel. A side of the domain has no slot of its own.
          const CoefficientTables &media = table.coefficients;
          const double own = media.admittance(inner.material, inner.material);
          const double beyond =
            media.admittance(inner.material,
                             material_beyond(space, inner, outer));
          const double all =
            own + beyond + film_conductance(space, inner, outer);

          PortSlot &slot      = add_slot(p, inner, coupling);
          slot.contact        = Subface(space, inner, outer).id;
          slot.is_open_end    = false;
          slot.share          = own / all;
          slot.loading_factor = all / (outer ? own + beyond : own);
          slot.is_measured    = is_measured;
        }
  }

  bool
  PortSlotBuilder::fits_rectangular_guide(const unsigned int p,
                                          const InnerSide   &inner) const
  {
    const Port     &port     = model.ports[p];
    const Material &material = model.scene.materials()[inner.material];
    const bool      is_whole = inner.cut_face == none;
    if (material.permittivity != port.filling.permittivity ||
        material.permeability != port.filling.permeability ||
        !material.is_ideal_dielectric() ||
        !(is_whole || space.topology->cut.faces[inner.cut_face].fills_patch))
      return false;

    // Look across each face of the box that is parallel to the guide's axis.
    std::vector<OuterSide> beside;
    for (unsigned int face = 0; face < 2 * model.dim; ++face)
      {
        const unsigned int d = face / 2;
        if (d == port.axis)
          continue;
        const bool at_border = rectangles[p].in_plane(inner.id, face, face % 2);
        const Span beyond    = CutGeometry::beyond(inner.id, face);
        const bool in_side_of_domain =
          !model.domain.is_periodic(d) &&
          (beyond.begin[d] < 0 ||
           beyond.begin[d] >= std::int64_t(space.grid.n_roots(d)) << max_level);
        if (in_side_of_domain)
          {
            if (model.domain.sides[face] != Boundary::pec)
              return false;
          }
        else if (is_whole)
          {
            // Only the neighbours that touch the port count.
            list_outer_sides(space, inner.cell, face, beside);
            for (const OuterSide &other : beside)
              if (rectangles[p].in_plane(*other.id, inner.face, 0) &&
                  other.has_field() == at_border)
                return false;
          }
        else
          {
            // An element has no neighbours by faces of its box. So ask the
            // scene for metal on a short line, just in front of the port.
            const Box box = space.grid.box(inner.id);
            Point     at  = box.center(), step;
            at[port.axis] -= port.sign * 0.499 * box.size()[port.axis];
            at[d]   = (face % 2 ? box.upper : box.lower)[d];
            step[d] = 1e-3 * box.size()[d];
            if (model.scene.blocks(at - step, at + step) != at_border)
              return false;
          }
      }
    return true;
  }
} // namespace hpmaxwell
