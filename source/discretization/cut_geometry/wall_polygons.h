#pragma once

#include <deque>

#include "model/box_index.h"
#include "surface_cells.h"

namespace hpmaxwell
{
  /**
   * The metal surfaces that bound the pieces of cut cells, as convex polygons
   * that can be searched by place. They are those of the scene as it finally
   * is: with the holes that later objects cut, and with the conducting sides of
   * the domain. Those near a periodic side are repeated beyond the opposite
   * one.
   */
  class WallPolygons
  {
  public:
    /// @p surface must outlive it, and keep its portals.
    explicit WallPolygons(const SurfaceCells &surface);

    struct Wall
    {
      /// Whether a step from the wall leads into a field, and not into metal.
      bool
      faces(const Point &step) const
      {
        return is_sheet || dot(step, outwards) > 1e-6 * norm(step);
      }

      const Polygon *polygon;
      Point         outwards; ///< The unit normal that points out of the metal.
      bool          is_sheet; ///< Then there is a field on both sides.
      std::uint32_t cell; ///< One that it bounds, and a cut one if it can be.
      Box           bounds;
    };

    /// The numbers of the walls whose bounds meet a box, ascending.
    std::vector<unsigned int>
    near(const Box &box) const
    {
      return index.meeting(box);
    }

    /// The walls that pass through a @p point, and all that a current can reach
    /// from there without going further than @p reach along any axis.
    std::set<unsigned int>
    connected(const Point &point, double reach) const;

    std::vector<Wall> walls;

    /// The first so many lie in the domain. The others are their images.
    std::size_t n_originals = 0;

    /// Walls that are closer than this touch.
    const double touching;

  private:
    void
    add_walls_of_whole_cells(const SurfaceCells &surface);
    void
    add_periodic_images(const Grid &grid);

    std::deque<Polygon> faces; ///< Of whole cells, and of images.
    BoxIndex            index;
  };
} // namespace hpmaxwell
