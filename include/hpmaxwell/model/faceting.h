#pragma once

#include <hpmaxwell/model/box.h>

#include <vector>

namespace hpmaxwell
{
  /**
   * A triangle whose vertices run counterclockwise, seen from outside. In two
   * dimensions it is the segment from its first vertex to its second, which has
   * the solid on its left.
   */
  using Facet = std::array<Point, 3>;

  /// How closely facets must follow a curved surface.
  struct Faceting
  {
    Box    region; ///< Beyond it the surface may be changed at will.
    double angle;  ///< The most by which the normal turns across a facet.
    double length; ///< The longest chord in a direction that is curved.

    /// The number of chords for an @p arc, in radians, of a circle.
    unsigned int
    n_chords(double radius, double arc) const;

    /**
     * The facets of a @p profile of radii and heights that is turned about the
     * @p axis through @p origin. A solid's profile runs counterclockwise. The
     * rings are widened so that they keep the areas of their circles.
     */
    std::vector<Facet>
    revolve(const std::vector<Point> &profile,
            const Point              &origin,
            const Point              &axis) const;
  };
} // namespace hpmaxwell
