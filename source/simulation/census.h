#pragma once

#include <hpmaxwell/discretization/space.h>

/// @file
/// What the mesh has captured of the objects and sources.
namespace hpmaxwell
{
  /// For each object of the scene, the volume of the cells within it. An object
  /// with neither a cell nor a wall is an InputError. All processes must call
  /// it.
  std::vector<double>
  captured_volumes(const Topology &topology);

  /// Whether a cell of the domain that is not metal overlaps @p region. All
  /// processes must call it.
  bool
  holds_field(const Space &space, const Box &region);
} // namespace hpmaxwell
