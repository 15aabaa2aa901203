#pragma once

#include <hpmaxwell/discretization/grid.h>

#include "model/box_index.h"
#include "model/facets/triangle_tree.h"
#include "polygon.h"

namespace hpmaxwell
{
  /// Stands for a missing number of an object, piece, element or cell.
  constexpr std::uint32_t none = ~0U;

  /// A convex part of a facet.
  struct Fragment
  {
    Polygon       polygon;
    Plane         plane;
    std::uint32_t object;
  };

  /**
   * A Scene whose surfaces are triangles, as cut cells see it.
   *
   * Absorbing layers continue the section of the scene at the domain's side. A
   * case of two dimensions is drawn out along z, so that one geometry serves
   * both. All queries may be made from several threads at once.
   */
  class FacetedScene
  {
  public:
    /// Takes the facets of each object of the grid's scene.
    FacetedScene(const Grid &grid, std::vector<std::vector<Facet>> facets);

    /// A box of the grid, with a depth along z if the case lacks that axis.
    Box
    solid(Box box) const;

    /// The point of the domain that stands for one in an absorbing layer.
    Point
    continued(Point point) const;

    /// Where the surfaces lie that may meet a closed box of the grid.
    Box
    query(const Box &box) const;

    /// The axes along which nothing in a cell varies, as bits.
    unsigned int
    flat_axes(const CellId &id) const;

    /// Those of @p objects whose surface may meet a closed box of the grid.
    std::vector<std::uint32_t>
    surfaces_near(const Box                        &box,
                  const std::vector<std::uint32_t> &objects) const;

    /// The objects whose bounds meet a box as it is, ascending.
    std::vector<std::uint32_t>
    objects_meeting(const Box &box) const;

    /// Those whose bounds meet a closed box of the grid.
    std::vector<std::uint32_t>
    objects_near(const Box &box) const;

    /// The facets of these, trimmed to a cell and a margin of flush().
    std::vector<Fragment>
    fragments(const CellId                     &id,
              const std::vector<std::uint32_t> &objects) const;

    /// The last of @p objects that contains a point, or none.
    std::uint32_t
    object_at(const Point                      &point,
              const std::vector<std::uint32_t> &objects) const;

    /// The same for all objects and a box that no surface cuts.
    std::uint32_t
    object_in(const Box &box) const;

    /// The material of an object, or vacuum for none.
    unsigned int
    material(const std::uint32_t object) const
    {
      return object == none ? 0 : scene.objects()[object].material;
    }

    bool
    is_metal(const std::uint32_t object) const
    {
      return scene.materials()[material(object)].metal;
    }

    bool
    is_sheet(const std::uint32_t object) const
    {
      return scene.objects()[object].volume == 0.;
    }

    /// Whether later objects leave a point of a sheet in place, or of a solid
    /// too thin for its two faces to be told apart.
    bool
    keeps_wall(std::uint32_t object,
               const Point  &point,
               const Point  &normal) const;

    /// Whether such a wall covers the middle of a rectangle normal to @p axis.
    bool
    has_wall(const Box &rectangle, unsigned int axis) const;

    /// Whether the way between two points meets the metal among @p objects, or
    /// leaves the domain through any side but a magnetic wall or a layer.
    bool
    blocks(const Point                      &from,
           const Point                      &to,
           const std::vector<std::uint32_t> &objects) const;

    /// The least width of a wire, hole or small body that the surface of
    /// @p fragment bounds, if that is below @p limit. Otherwise the limit. A
    /// hole in metal or a tube of sheets counts twice, since no field falls off
    /// within it.
    double
    width(const Fragment &fragment, double limit) const;

    /// Surfaces closer than this to one of @p object coincide with it.
    double
    flush(const std::uint32_t object) const
    {
      return flushes[object];
    }

    /// The triangles of an object.
    const TriangleTree &
    surface(const std::uint32_t object) const
    {
      return trees[object];
    }

    const Grid  &grid;
    const Scene &scene;
    const double depth;      ///< Along z in two dimensions, and otherwise 1.
    const double round_off;  ///< Of a vertex that has been clipped a few times.
    double       margin = 0; ///< Twice the largest flush().

  private:
    bool
    contains(std::uint32_t object, const Point &point) const;

    std::vector<TriangleTree> trees;
    std::vector<double>       flushes;

    std::vector<std::uint32_t> indexed; ///< The objects that have facets.
    BoxIndex                   index;   ///< Of their bounds.
  };
} // namespace hpmaxwell
