#pragma once

#include <hpmaxwell/model/model.h>

/// @file
/// What the scene has around a port, before there is a mesh.

namespace hpmaxwell
{
  /// Whether a port's rectangle has one filling, and metal all around.
  bool
  is_rectangular_guide(const Port &port, const Model &model);

  /// Throws an InputError unless a lumped port spans a gap between conductors.
  void
  check_lumped_placement(const Place &place,
                         const Port  &port,
                         const Model &model);

  /// Refuses the port of a guide that has an obstacle in its plane: a film, or
  /// the edge of a sheet.
  void
  check_guide_placement(const Place &place,
                        const Port  &port,
                        const Model &model);
} // namespace hpmaxwell
