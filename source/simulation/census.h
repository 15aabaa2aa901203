#pragma once

#include <hpmaxwell/discretization/topology.h>

namespace hpmaxwell
{
  /// For each object of the scene, the volume of the cells within it. An object
  /// with neither a cell nor a wall is an InputError. All processes must call
  /// it.
  std::vector<double>
  captured_volumes(const Topology &topology);
} // namespace hpmaxwell
