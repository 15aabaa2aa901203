#include "face_neighbors.h"

#include "discretization/cut_elements/stored_elements.h"
#include "discretization/media/films.h"

namespace hpmaxwell
{
  namespace
  {
    /// Adds what a face of a whole @p cell meets in the side of the cut cell
    /// that its @p neighbor belongs to. That side is divided into rectangles,
    /// each of which is a face of one element, or metal.
    void
    add_sides_of_cut_cell(const Topology         &topology,
                          const std::uint32_t     cell,
                          const unsigned int      face,
                          const std::uint32_t     neighbor,
                          std::vector<OuterSide> &found)
    {
      const CutGeometry &cut = topology.cut;
      for (const auto &patch : cut.boxes[topology.cut_box(neighbor)].patches)
        {
          // Moved across the face, the cell overlaps the patches that it
          // touches.
          Span span            = topology.ids[cell].span();
          span.begin[face / 2] = patch.id.span().begin[face / 2];
          span.end[face / 2]   = patch.id.span().end[face / 2];
          if (patch.side != (face ^ 1) || !span.overlaps(patch.id.span()))
            continue;

          // Several neighbours may lie in the same cut cell.
          const auto is_same = [&](const OuterSide &other) {
            return other.id == &patch.id;
          };
          if (std::any_of(found.begin(), found.end(), is_same))
            continue;

          if (patch.face == none)
            found.push_back({&patch.id, electric_wall, none});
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
  } // namespace

  Subface::Subface(const Space     &space,
                   const InnerSide &inner,
                   const OuterSide *outer)
    : id(inner.id)
    , n(inner.n)
    , outer(outer)
  {
    if (!outer)
      return;
    for (const unsigned int d : tangents(inner.face))
      {
        if (const int finer = outer->id->level[d] - id.level[d]; finer > 0)
          {
            id.level[d] = outer->id->level[d];
            id.index[d] = outer->id->index[d];
            share       = std::ldexp(share, -finer);
          }
        if (outer->has_field())
          n[d] = std::max(n[d], space.n(outer->cell)[d]);
      }
  }

  void
  list_outer_sides(const Space            &space,
                   const std::uint32_t     cell,
                   const unsigned int      face,
                   std::vector<OuterSide> &found)
  {
    const Topology &topology = *space.topology;
    found.clear();
    for (const Topology::Neighbor &other : topology.neighbors(cell, face))
      if (topology.cut_box(other.cell) != none)
        add_sides_of_cut_cell(topology, cell, face, other.cell, found);
      else
        found.push_back(
          {&topology.ids[other.cell],
           other.wall ? electric_wall : int(topology.materials[other.cell]),
           other.cell});
  }

  int
  material_beyond(const Space     &space,
                  const InnerSide &inner,
                  const OuterSide *outer)
  {
    if (outer)
      return outer->material;

    // A sheet of metal may cover a side of another kind. The faces of elements
    // have been divided where it does.
    const Boundary side = space.grid.model.domain.sides[inner.face];
    if (side == Boundary::pec ||
        (inner.cut_face == none &&
         space.topology->geometry.is_electric_side(inner.id, inner.face)))
      return electric_wall;
    return side == Boundary::pmc ? magnetic_wall : open_end;
  }

  double
  film_conductance(const Space     &space,
                   const InnerSide &inner,
                   const OuterSide *outer)
  {
    if (space.grid.model.scene.films().empty() ||
        material_beyond(space, inner, outer) == electric_wall)
      return 0;
    if (inner.cut_face != none)
      return FaceFilms(space.grid, space.topology->cut.faces[inner.cut_face])
        .conductance();
    return FaceFilms(space.grid,
                     inner.id,
                     inner.face,
                     outer ? *outer->id : inner.id)
      .conductance();
  }
} // namespace hpmaxwell
