// The members of OperatorTable that deal with the elements of cut cells.

#include "discretization/cut_elements/stored_elements.h"
#include "discretization/cut_geometry/element_links.h"
#include "operator_table.h"

namespace hpmaxwell
{
  /// Adds the patches that a whole cell meets in the box around a @p covered
  /// one.
  void
  OperatorTable::list_patches(const std::uint32_t   cell,
                              const unsigned int    face,
                              const std::uint32_t   covered,
                              std::vector<Outside> &found) const
  {
    const CutGeometry &cut = *topology.cut;
    for (const CutBox::Patch &patch :
         cut.boxes[topology.cut_box(covered)].patches)
      {
        Span span            = topology.ids[cell].span();
        span.begin[face / 2] = patch.id.span().begin[face / 2];
        span.end[face / 2]   = patch.id.span().end[face / 2];
        if (patch.side != (face ^ 1) || !span.overlaps(patch.id.span()) ||
            std::any_of(found.begin(), found.end(), [&](const Outside &other) {
              return other.id == &patch.id;
            }))
          continue;
        if (patch.face == none)
          found.push_back(
            {&patch.id, CoefficientTables::electric_wall, none, none});
        else
          {
            const CutElement &element =
              cut.elements[cut.faces[patch.face].elements[0]];
            found.push_back({&patch.id,
                             int(element.material),
                             topology.host(element.box),
                             patch.face});
          }
      }
  }

  /// Lists what the elements of an own cell exchange with other processes.
  void
  OperatorTable::list_shared_elements(const std::uint32_t cell)
  {
    const auto share = [&](const std::uint32_t other, const unsigned int face) {
      if (other < space.n_cells)
        return;
      sent[topology.owner(other)].push_back({cell, all_elements, 0, 0});
      received[topology.owner(other)].push_back({other, face, 0, 0});
      list_shared_edges(cell, other);
    };
    for (const StoredElement &element : StoredElements(space, cell))
      for (const auto &[f, side] : element.geometry.faces)
        {
          const CutFace &face = topology.cut->faces[f];
          if (face.beyond == CutFace::Beyond::element && !face.is_negligible)
            share(topology.host(
                    topology.cut->elements[face.elements[1 - side]].box),
                  all_elements);
          for_each_cell_beyond(topology.index,
                               face,
                               [&](const std::uint32_t other) {
                                 share(other, face.side ^ 1);
                               });
        }
  }

  std::uint32_t
  OperatorTable::offset_of(const StoredElement &element) const
  {
    return element.first +
           (element.cell < space.n_cells ?
              space.offset(element.cell) :
              ghost_slots[element.cell - space.n_cells][all_elements]);
  }

  /// The trace of an element on a face that fills its patch.
  kernels::Term
  OperatorTable::element_term(const std::uint32_t face)
  {
    const StoredElement element(space, topology.cut->faces[face].elements[0]);
    const auto &basis = topology.staircase.cut_cells()->bases->face(face);
    matrices.push_back(basis);
    traces.push_back(&basis->traces[0]);
    return {{},
            offset_of(element),
            0,
            space.n(element.cell),
            0,
            std::uint32_t(traces.size() - 1)};
  }

  void
  OperatorTable::add_element(const StoredElement &element)
  {
    const CellId &id = topology.ids[element.cell];
    const auto   &basis =
      topology.staircase.cut_cells()->bases->element(element.index);
    kernels::Element entry{
      basis->derivatives,
      {},
      offset_of(element),
      space.layout(element.cell).block_size(space.n(element.cell)),
      coefficients.medium(element.geometry.material, id),
      std::uint32_t(element_faces.size()),
      0,
      std::uint8_t(element.degree)};
    for (unsigned int d = 0; d < 3; ++d)
      entry.inverse_kappa[d] = 1 / space.grid.stretch(id, d).kappa;
    for (const auto &[face, side] : element.geometry.faces)
      if (!topology.cut->faces[face].is_negligible)
        add_element_face(element, face, side);
    entry.n_faces = element_faces.size() - entry.first_face;
    // The kernels take the faces axis by axis, and the slanted ones last.
    std::stable_sort(element_faces.begin() + entry.first_face,
                     element_faces.end(),
                     [](const kernels::ElementFace &a,
                        const kernels::ElementFace &b) {
                       return a.side / 2 < b.side / 2;
                     });
    matrices.push_back(basis);
    elements.push_back(entry);
  }

  void
  OperatorTable::add_element_face(const StoredElement &element,
                                  const std::uint32_t  f,
                                  const unsigned int   side)
  {
    const CutFace &face     = topology.cut->faces[f];
    const auto    &basis    = topology.staircase.cut_cells()->bases->face(f);
    const bool     on_patch = face.side != none;
    matrices.push_back(basis);

    kernels::ElementFace entry{};
    entry.own          = &basis->traces[side];
    entry.normals      = face.is_planar ? nullptr : basis->normals;
    entry.scale        = face.area / element.geometry.volume;
    entry.patch        = kernels::no_index;
    entry.transmission = 1;
    entry.cut_face     = f;
    entry.side         = on_patch ? face.side ^ side : 6;
    for (unsigned int d = 0; d < 3; ++d)
      entry.normal[d] = (side ? -1 : 1) * (face.is_planar ? face.normal[d] : 1);

    const Inside        inside{element.cell,
                        on_patch ? face.patches[side] :
                                          topology.ids[element.cell],
                        space.n(element.cell),
                        element.geometry.material,
                        f,
                        side};
    const std::uint32_t first_term = terms.size();
    outside.clear();
    for_each_cell_beyond(topology.index, face, [&](const std::uint32_t c) {
      outside.push_back(
        {&topology.ids[c], int(topology.materials[c]), c, none});
    });
    // Sums over a face then round alike on any number of processes.
    std::sort(outside.begin(),
              outside.end(),
              [](const Outside &a, const Outside &b) { return *a.id < *b.id; });

    const bool on_port = on_patch && add_port(inside, entry.side);
    if (on_port)
      entry.coupling = coupling(inside, entry.side, CoefficientTables::open);
    else if (face.beyond == CutFace::Beyond::wall)
      entry.coupling =
        coupling(inside, entry.side, CoefficientTables::electric_wall);
    else if (face.beyond == CutFace::Beyond::cells)
      entry.coupling = add_terms(inside, entry.side);
    else
      {
        const StoredElement other(space, face.elements[1 - side]);
        outside.push_back({&topology.ids[other.cell],
                           int(other.geometry.material),
                           other.cell,
                           f});
        entry.other        = &basis->traces[1 - side];
        entry.other_offset = offset_of(other);
        entry.other_degree = other.degree;
        entry.coupling = coupling(inside, entry.side, other.geometry.material);
        std::uint32_t with = 0;
        if (const double film = conductance(inside, entry.side, &outside[0]);
            film > 0)
          {
            const CoefficientTables::FilmCoupling &across =
              coefficients.film_coupling(inside.material,
                                         outside[0].beyond,
                                         film);
            entry.coupling     = across.of_face;
            entry.transmission = across.transmission;
            with               = across.of_term;
          }
        if (const Outside patch{
              &face.patches[1 - side], outside[0].beyond, other.cell, f};
            on_patch)
          {
            add_waves(inside, entry.side, *patch.id, waves.size(), with);
            add_lumped_ports(inside, entry.side, &patch, with);
          }
      }

    if (terms.size() > first_term)
      {
        // A port's slot has the face's own polynomials.
        entry.patch = cells.size();
        entry.from_patch =
          face.fills_patch || on_port ? nullptr : &basis->from_patch;
        cells.emplace_back().n         = inside.n;
        cells.back().faces[entry.side] = {
          first_term, std::uint32_t(terms.size() - first_term), 0};
      }
    element_faces.push_back(entry);
  }
} // namespace hpmaxwell
