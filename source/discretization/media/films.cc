#include "films.h"

#include "discretization/cut_geometry/cut_geometry.h"
#include "wall_faces.h"

namespace hpmaxwell
{
  namespace
  {
    /// The points of the domain that stand for one in a face: none if no film
    /// can lie there, and two in a periodic side.
    std::vector<Point>
    images(const Grid        &grid,
           const CellId      &id,
           const unsigned int face,
           const Point       &point)
    {
      const unsigned int  axis  = face / 2;
      const std::uint64_t line  = id.index[axis] + face % 2,
                          root  = line >> id.level[axis],
                          first = grid.n_layers(2 * axis),
                          last =
                            grid.n_roots(axis) - grid.n_layers(2 * axis + 1);
      if (grid.model.scene.films().empty() || root << id.level[axis] != line ||
          root < first || root > last)
        return {};
      std::vector<Point> all = {within_domain(grid, point)};
      all[0][axis]           = grid.lines(axis)[root];
      if (grid.model.domain.is_periodic(axis) && root % last == 0)
        all.emplace_back(Point(all[0]))[axis] = grid.lines(axis)[last - root];
      return all;
    }
  } // namespace

  FaceFilms::FaceFilms(const Grid        &grid,
                       const CellId      &id,
                       const unsigned int face,
                       const CellId      &other)
  {
    if (!grid.model.scene.films().empty())
      find(grid, id, face, grid.box(id).intersection(grid.box(other)).center());
  }

  FaceFilms::FaceFilms(const Grid &grid, const CutFace &face)
  {
    if (!grid.model.scene.films().empty() && face.side != none &&
        face.beyond != CutFace::Beyond::wall)
      find(grid, face.patches[0], face.side, middle_of(face, grid.dim).first);
  }

  void
  FaceFilms::find(const Grid        &grid,
                  const CellId      &id,
                  const unsigned int face,
                  const Point        point)
  {
    const Model       &model = grid.model;
    const unsigned int axis  = face / 2;
    const double       near  = model.domain.uncertainty(axis);

    // A film that is drawn in both periodic sides counts once.
    std::vector<unsigned int> latest;
    double                    share = 1;
    for (const Point &image : images(grid, id, face, point))
      {
        if (const std::vector<unsigned int> found =
              model.scene.films_at(image, axis, near);
            !found.empty() && (latest.empty() || found.back() > latest.back()))
          latest = found;
        if (model.domain.sides[face] == Boundary::pmc &&
            image[axis] ==
              (face % 2 ? grid.lines(axis).back() : grid.lines(axis).front()))
          share = 0.5;
      }
    for (const unsigned int film : latest)
      {
        const unsigned int material = model.scene.films()[film].material;
        films.push_back(
          {material,
           share * model.scene.materials()[material].sheet_conductance});
      }
  }

  bool
  FaceFilms::may_lie_on(const Grid        &grid,
                        const CellId      &id,
                        const unsigned int face)
  {
    const double near = grid.model.domain.uncertainty(face / 2);
    for (const Point &image : images(grid, id, face, grid.box(id).center()))
      for (const Scene::ObjectInfo &film : grid.model.scene.films())
        if (film.bounds.size()[face / 2] == 0 &&
            film.bounds.grown(near).contains(image))
          return true;
    return false;
  }

  double
  FaceFilms::conductance() const
  {
    double sum = 0;
    for (const Film &film : films)
      sum += film.conductance;
    return sum;
  }
} // namespace hpmaxwell
