#pragma once

#include "faceted_scene.h"

namespace hpmaxwell
{
  /**
   * An open plane through a sharp edge, which keeps the pieces of a cell apart.
   * A polynomial that vanishes on a wall does so on all of its plane, and would
   * carry the metal on beyond its edge.
   */
  struct Seam
  {
    /// Whether a point of the plane lies on it.
    bool
    has(const Point &at) const
    {
      return is_whole || dot(at - point, outwards) > 0;
    }

    Plane plane;
    Point point;    ///< Of the edge.
    Point outwards; ///< Halves the angle that the metal leaves.

    /// At a rim it stands across the sheet, and at a crease it goes outwards.
    bool is_whole;
  };

  /// The lines along which a field is singular, in any direction: rims of
  /// sheets, and creases around which metal leaves far more than half a turn.
  class SharpEdges
  {
  public:
    /// @p scene must outlive it.
    explicit SharpEdges(const FacetedScene &scene);

    /// Whether one meets a closed box of the grid, in the scene as it finally
    /// is.
    bool
    meet(const Box &box) const;

    /// Those for the edges that pass through a cell, or across one of its
    /// faces.
    std::vector<Seam>
    seams(const CellId &id) const;

  private:
    /// A candidate's stretch in a box, and a small circle around its middle.
    struct Circle
    {
      Point
      at(double step) const;

      Point                      center, direction, first, second;
      std::vector<std::uint32_t> objects;
    };

    std::optional<Circle>
    circle(const Box &box, unsigned int candidate) const;

    /// The first and the last step of its open arc, if that makes the edge
    /// sharp.
    std::optional<std::array<double, 2>>
    open_arc(const Circle &circle) const;

    Seam
    make_seam(const Circle &circle, std::array<double, 2> arc) const;

    const FacetedScene &scene;

    /// As line segments: the creases of objects, and the rims of holes.
    const TriangleTree candidates;
  };
} // namespace hpmaxwell
