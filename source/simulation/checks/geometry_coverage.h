#pragma once

#include <hpmaxwell/discretization/space.h>

/// @file
/// What the cells have made of the scene.
namespace hpmaxwell
{
  class FacetedScene;

  /// The volume that a mesh gives each object within the domain. With cut cells
  /// it is what later objects leave. Throws an InputError for one that the mesh
  /// misses. All processes must call it.
  std::vector<double>
  captured_volumes(const Topology &topology);

  /// Whether later sheets, films and dielectrics replace all of a sheet that is
  /// normal to an axis. Those of its own material do not count.
  bool
  is_replaced_sheet(const Model &model, unsigned int object);

  /// The area of an object's facets within the domain that no later object
  /// covers.
  double
  captured_area(const FacetedScene &scene, unsigned int object);

  /// The part of @p region that holds a field. All processes must call it.
  double
  open_share(const Space &space, const Box &region);
} // namespace hpmaxwell
