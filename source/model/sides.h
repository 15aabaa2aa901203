#pragma once

#include <hpmaxwell/model/model.h>

/// @file
/// What the objects make of the sides of the domain. There is one rule:
///
/// - What lies *in* a side is there, as it would be in any other plane. A sheet
///   makes that part a wall of its metal. A film or a lumped port is in
///   parallel with whatever the side puts beyond it.
/// - What lies *beyond* a side is not there. Only a pec side, which is a wall
///   anyway, is made of the metal that lies against it.
///
/// The two sides along a periodic axis are one plane.
namespace hpmaxwell
{
  /// The coordinate of a side.
  double
  side_plane(const Domain &domain, unsigned int side);

  /// The metal sheet that lies in a side, opposite @p point.
  std::optional<unsigned int>
  sheet_in_side(const Model &model, unsigned int side, Point point);

  /// Whether metal lies on the way from a @p point of the domain to a side, or
  /// in that side.
  bool
  has_metal_towards(const Model &model, unsigned int side, const Point &point);

  /// Whether an object is a part of the wall in some side, so that it has an
  /// effect even if none of it lies within the domain.
  bool
  acts_in_side(const Model &model, unsigned int object);
} // namespace hpmaxwell
