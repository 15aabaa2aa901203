#pragma once

#include "scene_faces.h"

namespace hpmaxwell
{
  /**
   * Brings the faces that nearly lie in one plane into it, wherever that
   * changes the results by less than Domain::geometry_tolerance.
   *
   * Faces that share a plane move together, and no plane passes another, so
   * parts that touch go on touching. Sides, ports and plane waves stay, and so
   * does what lies in their planes. Otherwise the earlier object stays.
   */
  class PlaneMerging
  {
  public:
    /// Merges no planes that are further apart than @p longest along an axis.
    PlaneMerging(const SceneFaces &scene, const Point &longest);

    /// By part: its new bounds. A medium that has become flat is left out.
    std::vector<Box> bounds;

    /// About the relative change of the results: that of the worst move, plus
    /// those of all media that are left out.
    double
    error() const
    {
      return worst_move + left_out;
    }

  private:
    struct Plane;

    std::vector<Plane>
    list_planes(unsigned int axis) const;
    bool
    try_move(Plane &plane, double target);

    const SceneFaces &scene;
    double            worst_move = 0, left_out = 0;
  };
} // namespace hpmaxwell
