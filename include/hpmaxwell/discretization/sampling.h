#pragma once

#include <hpmaxwell/discretization/field.h>

/// @file
/// Between modes and values at points.
namespace hpmaxwell
{
  /// A field as a function of position.
  using FieldFunction = std::function<FieldValue(const Point &)>;

  /// The six numbers of a mode or a point as two vectors.
  inline FieldValue
  unpack(const double *six)
  {
    return {{six[0], six[2], six[4]}, {six[1], six[3], six[5]}};
  }

  /// The reverse.
  inline void
  pack(const FieldValue &value, double *six)
  {
    for (unsigned int d = 0; d < 3; ++d)
      {
        six[electric(d)] = value.electric[d];
        six[magnetic(d)] = value.magnetic[d];
      }
  }

  /// The value of a block of modes on @p box at a point.
  FieldValue
  evaluate(const double  *modes,
           const Extents &n,
           const Box     &box,
           const Point   &position);

  /**
   * Projects onto the modes of @p box a function that is zero outside @p part,
   * with a Gauss rule of @p extra more points than modes along each axis. Along
   * an axis where @p part is flat, the one mode is the value there.
   *
   * @return The mean squares of E and H that the rule finds in @p part.
   */
  std::array<double, 2>
  project(const FieldFunction &function,
          const Box           &box,
          const Box           &part,
          const Extents       &n,
          unsigned int         extra,
          double              *modes);

  /// Sets @p field to the projection of a formula, and to zero in absorbing
  /// layers. Returns the squared norm of what the projection leaves out. All
  /// processes must call it.
  double
  project(const FieldFormula &formula, double time, Field &field);

  /// The squared norms of the error of @p field, and of the formula. All
  /// processes must call it.
  std::array<double, 2>
  compare(const Field &field, const FieldFormula &formula, double time);

  /// The own cell that gives a point its value, if that is one of this
  /// process. On a face it is the upper cell, unless that is metal or absorbs.
  std::optional<std::uint32_t>
  locate(const Space &space, const Point &position);

  /// The value of a field at a point, on the process that locate() picks. It is
  /// right on both sides of a surface within a cut cell.
  std::optional<FieldValue>
  value_at(const Field &field, const Point &position);
} // namespace hpmaxwell
