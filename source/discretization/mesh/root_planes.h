#pragma once

#include <hpmaxwell/model/model.h>

/// @file
/// The planes that root cells must not straddle.
namespace hpmaxwell
{
  /// Planes that are nearer than this are one. Files of facets hold seven
  /// digits.
  inline double
  coincidence(const Domain &domain, const unsigned int axis)
  {
    return std::max(domain.round_off(axis), 1e-7 * domain.box.size()[axis]);
  }

  /// The planes inside the domain that the grid must contain, ascending. A part
  /// from a file has many, and with a @p least_gap it gives only those that
  /// keep it, its largest faces first.
  std::vector<double>
  inner_planes(const Model &model, unsigned int axis, double least_gap);

  /// Adds to such @p planes the faces at which a current jumps, since no
  /// polynomial can. One that would leave a sliver is left out.
  void
  add_planes_of_currents(const Model         &model,
                         unsigned int         axis,
                         std::vector<double> &planes);
} // namespace hpmaxwell
