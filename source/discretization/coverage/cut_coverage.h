#pragma once

#include "discretization/cut_geometry/cut_geometry.h"

/// @file
/// What cut cells have made of the objects. They follow the facets exactly, so
/// an object loses only what later ones replace.
namespace hpmaxwell
{
  /// As Geometry::captured_volumes().
  std::vector<double>
  volumes_of_cut_objects(const CutGeometry &cut);

  /// The area of an object's facets within the domain that no later object
  /// covers.
  double
  captured_area(const FacetedScene &scene, unsigned int object);

  /// As Geometry::judge_objects().
  std::vector<std::string>
  judge_cut_objects(const CutGeometry &cut);
} // namespace hpmaxwell
