#pragma once

#include <functional>

#include "sharp_edges.h"

namespace hpmaxwell
{
  /// A polygon in which two regions meet, be they convex parts or pieces. The
  /// name is that of binary space partitions in computer graphics. Its normal
  /// points from the first region to the second.
  struct Portal
  {
    Polygon                      polygon;
    Point                        normal;
    std::array<std::uint32_t, 2> regions;  ///< None stands for metal.
    bool                         is_sheet; ///< Whether a wall lies in it.
    bool                         is_seam = false; ///< Whether a Seam does.
  };

  /**
   * A cell, divided by planes into convex parts that no surface passes through:
   * a binary space partition. Each part asks the scene what fills it, so
   * overlaps, thin walls and coincident faces need no rules of their own.
   */
  class ConvexParts
  {
  public:
    /// @p scene must outlive it.
    ConvexParts(const FacetedScene &scene,
                const CellId       &id,
                std::vector<Seam>   seams);

    /// What fills a part.
    struct ConvexPart
    {
      std::uint32_t object; ///< Or none.
      double        volume;
      Box           bounds;
    };

    using PortalVisitor = std::function<void(Portal &&, bool continues_wall)>;

    /// Visits the portals within the cell, unless both sides are metal. One
    /// continues a wall if it lies in the plane of a sheet.
    void
    for_each_portal(const PortalVisitor &visit) const;

    /// Visits the portals in a polygon on a @p face, beyond which @p other lies
    /// when it is moved by @p shift. Without that, the second region is none.
    void
    for_each_portal(unsigned int         face,
                    const Polygon       &polygon,
                    const ConvexParts   *other,
                    const Point         &shift,
                    const PortalVisitor &visit) const;

    /// Those that it was made with.
    const std::vector<Seam> &
    list_seams() const
    {
      return seams;
    }

    /// Whether a wall without thickness may lie in a face.
    bool
    may_have_sheet(unsigned int face) const;

    /// Frees `parts`, and the sections that only the portals within the cell
    /// need. The tree stays, for finding the part at a point.
    void
    forget_sections();

    /// The part at a point, or the nearest within @p reach that @p accept
    /// takes.
    std::uint32_t
    part_near(const Point                              &point,
              double                                    reach,
              const std::function<bool(std::uint32_t)> &accept) const;

    /// Visits the parts along a segment in order, with their ends.
    void
    for_each_interval(
      const Point &from,
      const Point &to,
      const std::function<void(std::uint32_t, const Point &, const Point &)>
        &visit) const;

    /// Visits the parts with their shapes. One below the size @p detail is not
    /// divided further, and counts as the part in its middle.
    void
    for_each_part(double detail,
                  const std::function<void(std::uint32_t, const Polyhedron &)>
                    &visit) const;

    const FacetedScene     &scene;
    const Box               box; ///< FacetedScene::solid() of the cell.
    std::vector<ConvexPart> parts;

    /// A few fragments of each object that passes through the cell.
    std::vector<Fragment> samples;

  private:
    /// A link is the number of a node, or the complement of that of a part.
    struct Node
    {
      Plane        plane;
      std::int32_t links[2]; ///< Below and above.
    };

    /// A node's plane within its polyhedron, and the walls that lie in it.
    struct Section
    {
      Polygon               polygon;
      std::vector<Fragment> walls;
      const Seam           *seam = nullptr;
    };

    double
    flush(std::uint32_t object) const;
    bool
    lies_in(const Fragment &fragment,
            const Plane    &plane,
            std::uint32_t   object) const;
    std::optional<Plane>
    balancing_plane(const std::vector<Fragment> &fragments,
                    const Box                   &bounds) const;
    std::int32_t
    divide(const Polyhedron     &polyhedron,
           std::vector<Fragment> fragments,
           std::size_t           next_seam);
    template <typename Visitor>
    void
    descend(std::int32_t   link,
            const Polygon &polygon,
            const Point   &inwards,
            const Visitor &visit) const;
    void
    divide_by_walls(Portal                     &&portal,
                    const std::vector<Fragment> &walls,
                    bool                         continues_wall,
                    const PortalVisitor         &visit) const;
    void
    cover(Portal                     &&portal,
          const std::vector<Fragment> &walls,
          bool                         continues_wall,
          const PortalVisitor         &visit) const;

    const unsigned int               flat_axes;
    const std::vector<std::uint32_t> objects;
    const std::vector<Seam>          seams;
    std::vector<Node>                nodes;
    std::vector<Section>             sections; ///< By node.
    std::vector<bool>                is_metal; ///< By part.
    std::int32_t                     root;

    std::array<std::vector<Fragment>, 6> walls_on_faces;
  };
} // namespace hpmaxwell
