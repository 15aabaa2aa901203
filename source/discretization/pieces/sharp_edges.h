#pragma once

#include "faceted_scene.h"

namespace hpmaxwell
{
  /// The lines along which a field is singular, in any direction: rims of
  /// sheets, and creases around which metal leaves far more than half a turn.
  class SharpEdges
  {
  public:
    /// @p scene must outlive it.
    explicit SharpEdges(const FacetedScene &scene);

    /// Whether one meets a closed cell, in the scene as it finally is.
    bool
    meet(const CellId &id) const;

  private:
    /// Goes around a candidate at a point, on a circle of that @p radius.
    bool
    is_sharp(const Point &point, const Point &direction, double radius) const;

    bool
    is_blocked(const Point                      &from,
               const Point                      &to,
               const std::vector<std::uint32_t> &objects) const;

    const FacetedScene &scene;

    /// As line segments: the creases of objects, and the rims of holes.
    const TriangleTree candidates;
  };
} // namespace hpmaxwell
