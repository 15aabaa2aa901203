#include "element_builder.h"

#include "discretization/cut_elements/stored_elements.h"
#include "discretization/cut_geometry/element_links.h"

namespace hpmaxwell
{
  namespace
  {
    /// In place of the number of a cell's face: the face lies in none.
    constexpr unsigned int slanted = 6;
  } // namespace

  ElementBuilder::ElementBuilder(OperatorTable &table, FaceBuilder &faces)
    : table(table)
    , faces(faces)
    , space(table.space)
    , topology(*space.topology)
  {
  }

  void
  ElementBuilder::add(const StoredElement &element)
  {
    const CellId    &id    = topology.ids[element.cell];
    const auto      &basis = topology.geometry.bases->element(element.index);
    kernels::Element entry{
      basis->derivatives,
      {},
      table.slots.element_offset(element),
      space.layout(element.cell).block_size(space.n(element.cell)),
      table.coefficients.medium(element.geometry.material, id),
      std::uint32_t(table.element_faces.size()),
      0,
      std::uint8_t(element.degree)};
    for (unsigned int d = 0; d < 3; ++d)
      entry.inverse_kappa[d] = 1 / space.grid.stretch(id, d).kappa;

    for (const auto &[face, side] : element.geometry.faces)
      if (!topology.cut.faces[face].is_negligible)
        add_face(element, face, side);
    entry.n_faces = table.element_faces.size() - entry.first_face;

    // The kernels take the faces axis by axis, and the slanted ones last.
    std::stable_sort(table.element_faces.begin() + entry.first_face,
                     table.element_faces.end(),
                     [](const kernels::ElementFace &a,
                        const kernels::ElementFace &b) {
                       return a.side / 2 < b.side / 2;
                     });
    table.matrices.push_back(basis);
    table.elements.push_back(entry);
  }

  void
  ElementBuilder::add_face(const StoredElement &element,
                           const std::uint32_t  f,
                           const unsigned int   side)
  {
    const CutFace &face       = topology.cut.faces[f];
    const auto    &basis      = topology.geometry.bases->face(f);
    const bool     is_aligned = face.side != none;
    table.matrices.push_back(basis);

    // The geometry's normal points from side 0 of the face to side 1.
    kernels::ElementFace entry{};
    entry.own          = &basis->traces[side];
    entry.normals      = face.is_planar ? nullptr : basis->normals;
    entry.scale        = face.area / element.geometry.volume;
    entry.patch        = kernels::no_index;
    entry.transmission = 1;
    entry.cut_face     = f;
    entry.side         = is_aligned ? face.side ^ side : slanted;
    for (unsigned int d = 0; d < 3; ++d)
      entry.normal[d] = (side ? -1 : 1) * (face.is_planar ? face.normal[d] : 1);

    const InnerSide   inner{element.cell,
                          is_aligned ? face.patches[side] :
                                         topology.ids[element.cell],
                          entry.side,
                          space.n(element.cell),
                          element.geometry.material,
                          f,
                          side};
    const std::size_t first_term = table.terms.size();
    const bool on_port = is_aligned && faces.ports.add_guide_ports(inner);
    if (on_port)
      entry.coupling = table.coefficients.coupling(inner, open_end);
    else if (face.beyond == CutFace::Beyond::wall)
      entry.coupling = table.coefficients.coupling(inner, electric_wall);
    else if (face.beyond == CutFace::Beyond::cells)
      couple_to_cells(inner, entry);
    else
      couple_to_element(inner, entry);

    if (table.terms.size() > first_term)
      {
        // Terms are in the Legendre modes of the rectangle, and must be turned
        // into the face's own polynomials unless it fills that. A port's slot
        // is in those already.
        entry.patch = table.add_sum_of_terms(inner, first_term);
        entry.from_patch =
          face.fills_patch || on_port ? nullptr : &basis->from_patch;
      }
    table.element_faces.push_back(entry);
  }

  void
  ElementBuilder::couple_to_cells(const InnerSide      &inner,
                                  kernels::ElementFace &entry)
  {
    std::vector<OuterSide> beyond;
    for_each_cell_beyond(
      topology.index,
      topology.cut.faces[inner.cut_face],
      [&](const std::uint32_t c) {
        beyond.push_back({&topology.ids[c], int(topology.materials[c]), c});
      });

    // In this order, sums over a face round alike on any number of processes.
    std::sort(beyond.begin(),
              beyond.end(),
              [](const OuterSide &a, const OuterSide &b) {
                return *a.id < *b.id;
              });
    entry.coupling = faces.add_exterior(inner, beyond);
  }

  void
  ElementBuilder::couple_to_element(const InnerSide      &inner,
                                    kernels::ElementFace &entry)
  {
    const CutFace      &face       = topology.cut.faces[inner.cut_face];
    const unsigned int  other_side = 1 - inner.cut_side;
    const StoredElement other(space, face.elements[other_side]);
    const auto         &basis = topology.geometry.bases->face(inner.cut_face);
    entry.other               = &basis->traces[other_side];
    entry.other_offset        = table.slots.element_offset(other);
    entry.other_degree        = other.degree;

    const bool      is_aligned = inner.face != slanted;
    const OuterSide outer{is_aligned ? &face.patches[other_side] :
                                       &topology.ids[other.cell],
                          int(other.geometry.material),
                          other.cell,
                          inner.cut_face};
    const FaceFlux flux = table.coefficients.flux(inner, &outer);
    entry.coupling      = flux.of_face;
    entry.transmission  = flux.transmission;
    if (is_aligned)
      {
        faces.waves.add(inner,
                        *outer.id,
                        table.slots.waves.size(),
                        flux.of_term);
        faces.ports.add_lumped_ports(inner, &outer, flux.of_term);
      }
  }
} // namespace hpmaxwell
