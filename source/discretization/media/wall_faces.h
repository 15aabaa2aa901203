#pragma once

#include <hpmaxwell/discretization/space.h>

#include "discretization/pieces/faceted_scene.h"

namespace hpmaxwell
{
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

  /// The material of its metal. There is none at a bare side of the domain.
  std::optional<unsigned int>
  metal_of(const Space &space, const WallFace &wall);

  /// The point of the domain that an absorbing layer continues to @p point.
  Point
  within_domain(const Grid &grid, Point point);

  /// The material of the film between two cells that touch, if there is one.
  std::optional<unsigned int>
  film_on(const Grid   &grid,
          const CellId &id,
          unsigned int  face,
          const CellId &other);
} // namespace hpmaxwell
