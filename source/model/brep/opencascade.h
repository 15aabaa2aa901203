#pragma once

#include <hpmaxwell/model/box.h>

#include <Bnd_Box.hxx>
#include <TopoDS_Compound.hxx>
#include <gp_Pnt.hxx>

#include <functional>
#include <vector>

/// @file
/// What every use of OpenCASCADE needs. This folder and `step` are built only
/// if that library is there.
namespace hpmaxwell
{
  /// Runs @p work, and turns OpenCASCADE's failures into an InputError. The
  /// library has global state, and prints to the terminal unless it is told not
  /// to, so all calls of it belong in here.
  void
  with_opencascade(const std::function<void()> &work);

  /// Whether @p work, which runs within the above, ends without such a failure.
  bool
  succeeds(const std::function<void()> &work);

  inline Point
  to_point(const gp_Pnt &point)
  {
    return {point.X(), point.Y(), point.Z()};
  }

  /// The faces, solids or other parts of a @p type in @p shape, in its order.
  std::vector<TopoDS_Shape>
  parts_of(const TopoDS_Shape &shape, TopAbs_ShapeEnum type);

  TopoDS_Compound
  compound_of(const std::vector<TopoDS_Shape> &shapes);

  /// A box around @p shape, which need not be the smallest.
  Bnd_Box
  box_around(const TopoDS_Shape &shape);
} // namespace hpmaxwell
