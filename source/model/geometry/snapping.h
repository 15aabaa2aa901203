#pragma once

#include <hpmaxwell/model/model.h>

/// @file
/// Coordinates that are meant to agree, but differ by Domain::uncertainty()
/// because some have passed through single precision.
namespace hpmaxwell
{
  /// The planes normal to @p axis that the ports and plane waves of @p model
  /// have fixed so far, in no order.
  std::vector<double>
  planes_of_drives(const Model &model, unsigned int axis);

  /// Those and the planes of films: all that no cut cell can stand in for.
  std::vector<double>
  planes_of_terms(const Model &model, unsigned int axis);

  /// Moves each side of @p domain onto the faces of objects that just fail to
  /// reach it, so that no sliver is left between them.
  void
  snap_sides(Domain &domain, const Scene &scene);

  /// A @p box with its faces moved onto the sides of the domain and onto the
  /// planes of objects, ports and plane waves that they nearly lie in. A box
  /// that is nearly flat becomes flat.
  Box
  snapped_box(Box box, const Model &model);

  /// The box of @p section, for snapped_box(). Where it is nearly flat, its
  /// corners may be in the wrong order.
  Box
  read_unsnapped_box(const Section &section, const Domain &domain);

  /// The two in one.
  Box
  read_snapped_box(const Section &section, const Model &model);

  /// The point of @p entry. If it lies just outside the domain or just inside
  /// a face of metal, it is moved onto that. Elsewhere it stays, since it may
  /// have been put on one side of an interface on purpose.
  Point
  read_snapped_point(const Section     &section,
                     const std::string &entry,
                     const Model       &model);
} // namespace hpmaxwell
