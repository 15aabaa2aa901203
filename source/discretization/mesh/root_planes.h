#pragma once

#include <hpmaxwell/discretization/grid.h>

#include "model/cleaning/scene_faces.h"

/// @file
/// The planes that root cells must not straddle.
namespace hpmaxwell
{
  /// A cell that is thinner than the size asked for by more than this is a
  /// sliver. Its step would then cost more than an edge in cut cells does.
  constexpr double thinnest_cell = 50;

  /// The size of the root cells that "Root cells" asks for along an axis, or
  /// the least between the lines that are listed.
  double
  stated_cell_size(const Grid::Settings &settings,
                   const Domain         &domain,
                   unsigned int          axis);

  /**
   * The planes inside the domain that the grid must contain, ascending.
   *
   * Those of films, ports and plane waves always count. A face of an object is
   * left to cut cells if it comes within its @p least_gap of a plane that ranks
   * higher, unless it bounds a layer that needs cells of its own. Exposed metal
   * ranks first, since its edges get functions only between whole cells.
   */
  std::vector<double>
  inner_planes(
    const SceneFaces                                      &scene,
    unsigned int                                           axis,
    const std::function<double(const SceneFaces::Face &)> &least_gap);

  /// Adds to such @p planes the faces at which a current jumps, since no
  /// polynomial can. One that would leave a sliver is left out.
  void
  add_planes_of_currents(const Model         &model,
                         unsigned int         axis,
                         std::vector<double> &planes);
} // namespace hpmaxwell
