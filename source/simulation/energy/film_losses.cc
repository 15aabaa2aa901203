#include "film_losses.h"

#include <hpmaxwell/kernels/kernels.h>

#include "discretization/cut_geometry/cut_geometry.h"
#include "discretization/media/films.h"
#include "operators/tables/face_neighbors.h"

namespace hpmaxwell
{
  namespace
  {
    /// Whether some of a face of a whole cell is no wall.
    bool
    is_open(const Topology     &topology,
            const std::uint32_t cell,
            const unsigned int  face)
    {
      const Topology::Neighbors others = topology.neighbors(cell, face);
      if (others.begin() == others.end())
        return !topology.geometry.is_electric_side(topology.ids[cell], face);
      return std::any_of(others.begin(),
                         others.end(),
                         [&](const Topology::Neighbor &other) {
                           return !other.wall ||
                                  topology.cut_box(other.cell) != none;
                         });
    }

    /// The number of sides of a face on which losses are counted.
    unsigned int
    n_sides(const Grid &grid, const CellId &id, const unsigned int face)
    {
      const unsigned int  axis = face / 2;
      const std::uint64_t side = face % 2 ?
                                   grid.n_roots(axis) - grid.n_layers(face) :
                                   grid.n_layers(face);
      return id.index[axis] + face % 2 == side << id.level[axis] &&
                 !grid.model.domain.is_periodic(axis) ?
               1 :
               2;
    }

    template <typename Number>
    double
    mean_square(const kernels::Table   &table,
                const Field            &field,
                const FilmLosses::Face &on)
    {
      if (on.element != none)
        {
          std::vector<double> squares(table.elements[on.element].n_faces);
          kernels::sweeps<Number>().face_squares(table,
                                                 on.element,
                                                 field.data<Number>(),
                                                 squares.data());
          return squares[on.face];
        }
      Number trace[max_trace_size + 2], correction[max_trace_size + 2];
      kernels::sweeps<Number>().defect(
        table, on.cell, on.face, field.data<Number>(), trace, correction);
      double square = 0;
      for (unsigned int m = 0;
           m < n_entries(face_extents(field.space().n(on.cell), on.face));
           ++m)
        for (const unsigned int d : tangents(on.face))
          square += std::pow(double(trace[n_components * m + electric(d)]) +
                               correction[n_components * m + electric(d)],
                             2);
      return square;
    }
  } // namespace

  FilmLosses::FilmLosses(const Space &space, const kernels::Table &table)
  {
    const Grid     &grid     = space.grid;
    const Topology &topology = *space.topology;
    const auto list = [&](const FaceFilms &found, Face on, const double area) {
      for (const auto &[material, conductance] : found.films)
        {
          on.material = material;
          on.factor   = 2 * grid.model.units.speed * conductance * area;
          faces.push_back(on);
        }
    };
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      if (const CellId &id = topology.ids[c]; !space.is_physical(c))
        continue;
      else if (space.layout(c).is_whole())
        {
          for (unsigned int face = 0; face < 2 * grid.dim; ++face)
            if (is_open(topology, c, face))
              list(FaceFilms(grid, id, face, id),
                   {c, none, face, 0, 0},
                   grid.measure(id) / grid.size(id, face / 2) /
                     n_sides(grid, id, face));
        }
      else
        for (std::uint32_t e = table.first_element[c];
             e < table.first_element[c + 1];
             ++e)
          for (unsigned int f = 0; f < table.elements[e].n_faces; ++f)
            if (const CutFace &face =
                  topology.cut
                    .faces[table.element_faces[table.elements[e].first_face + f]
                             .cut_face];
                face.side != none)
              list(FaceFilms(grid, face),
                   {c, e, f, 0, 0},
                   face.area / n_sides(grid, face.patches[0], face.side));
  }

  void
  FilmLosses::add(const kernels::Table &table,
                  const Field          &field,
                  std::vector<double>  &losses) const
  {
    std::vector<double> squares(faces.size());
    field.space().communicator.in_parallel(
      faces.size(), 64, [&](const std::size_t begin, const std::size_t end) {
        with_number(field.precision(), [&](auto zero) {
          for (std::size_t f = begin; f < end; ++f)
            squares[f] = mean_square<decltype(zero)>(table, field, faces[f]);
        });
      });
    for (std::size_t f = 0; f < faces.size(); ++f)
      losses[faces[f].material] += faces[f].factor * squares[f];
  }
} // namespace hpmaxwell
