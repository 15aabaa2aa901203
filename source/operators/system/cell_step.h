#pragma once

#include <hpmaxwell/discretization/space.h>
#include <hpmaxwell/operators/time_scheme.h>

/// @file
/// The time steps that an own cell allows, whatever its kind. They are infinite
/// in metal. Space::cost() gives the work of a stage.
namespace hpmaxwell
{
  /// The longest step with which @p scheme is stable on the cell, with the
  /// damping of its medium and of an absorbing layer.
  double
  stable_step(const Space &space, std::uint32_t cell, const TimeScheme &scheme);

  /// The longest Euler step with which the penalty of the upwind flux, acting
  /// alone, overshoots in no mode.
  double
  penalty_step(const Space &space, std::uint32_t cell);
} // namespace hpmaxwell
