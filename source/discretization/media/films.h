#pragma once

#include <hpmaxwell/discretization/grid.h>

namespace hpmaxwell
{
  struct CutFace;

  /**
   * The resistive films on a part of a cell's face. Films lie in root planes,
   * and an absorbing layer continues those that reach it.
   */
  class FaceFilms
  {
  public:
    /// Where a cell touches an @p other, which in a side of the domain is the
    /// cell itself.
    FaceFilms(const Grid   &grid,
              const CellId &id,
              unsigned int  face,
              const CellId &other);

    /// On a face of an element.
    FaceFilms(const Grid &grid, const CutFace &face);

    /// Whether the rectangle of some film holds a face, whatever replaces it.
    static bool
    may_lie_on(const Grid &grid, const CellId &id, unsigned int face);

    /// One of the films.
    struct Film
    {
      unsigned int material;

      /// For a square, relative to vacuum. A plane of symmetry leaves half of
      /// it to the mirror image.
      double conductance;
    };

    /// That of all films, which are in parallel.
    double
    conductance() const;

    std::vector<Film> films;

  private:
    void
    find(const Grid &grid, const CellId &id, unsigned int face, Point point);
  };
} // namespace hpmaxwell
