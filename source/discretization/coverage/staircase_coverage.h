#pragma once

#include <hpmaxwell/discretization/topology.h>

/// @file
/// What a Staircase has made of the objects. It fills whole voxels, so it lacks
/// some of an object and adds some beside it, and may lose a small one.
namespace hpmaxwell
{
  /// As Geometry::captured_volumes().
  std::vector<double>
  volumes_in_staircase(const Staircase &staircase, const Topology &topology);

  /// As Geometry::judge_objects().
  std::vector<std::string>
  judge_staircase(const Staircase &staircase, const Communicator &communicator);
} // namespace hpmaxwell
