#pragma once

#include <hpmaxwell/discretization/space.h>

#include "discretization/pieces/faceted_scene.h"

namespace hpmaxwell
{
  struct CutFace;

  /// A part of the boundary of a whole cell or of an element that is metal.
  struct WallFace
  {
    std::uint32_t cell;
    std::uint32_t element, cut_face; ///< Both are none for a whole cell.
    unsigned int  face;              ///< Of a whole cell.
    Box           rectangle;         ///< Likewise: the part of that face.
  };

  /// Those of an own cell, or of the elements that it stores.
  std::vector<WallFace>
  wall_faces(const Space &space, std::uint32_t cell);

  /// A point in the middle of a wall, and the unit vector from it into the
  /// metal.
  std::pair<Point, Point>
  middle_of(const Space &space, const WallFace &wall);

  /// The same for any face of an element, with the vector that leaves it.
  std::pair<Point, Point>
  middle_of(const CutFace &face, unsigned int dim);

  /// What a wall is made of.
  struct WallMetal
  {
    /// From the surface on. There is none at a bare side of the domain.
    std::vector<Scene::Layer> layers;

    /// Whether the last layer lies against a pec side.
    bool ends_in_pec = false;
  };

  WallMetal
  metal_of(const Space &space, const WallFace &wall);

  /// The point of the domain that an absorbing layer continues to @p point.
  Point
  within_domain(const Grid &grid, Point point);
} // namespace hpmaxwell
