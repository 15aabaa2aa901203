#include "wall_polygons.h"

namespace hpmaxwell
{
  namespace
  {
    Box
    bounds_of(const Polygon &polygon)
    {
      Box bounds{polygon[0], polygon[0]};
      for (const Point &vertex : polygon)
        bounds = bounds.hull({vertex, vertex});
      return bounds;
    }
  } // namespace

  WallPolygons::WallPolygons(const SurfaceCells &surface)
    : touching(std::max(2 * surface.scene.margin,
                        surface.scene.grid.model.domain.uncertainty(0)))
  {
    // A portal's normal points from its first region to its second.
    const auto add = [&](const Portal &portal, const std::uint32_t cell) {
      if (portal.is_sheet || portal.regions[0] == none ||
          portal.regions[1] == none)
        walls.push_back({&portal.polygon,
                         (portal.regions[0] == none ? 1 : -1) * portal.normal,
                         portal.is_sheet && portal.regions[1] != none,
                         cell,
                         bounds_of(portal.polygon)});
    };
    for (std::uint32_t c = 0; c < surface.cells.size(); ++c)
      for (const Portal &portal : surface.cells[c]->portals)
        add(portal, c);
    for (const SurfaceCells::Contact &contact : surface.contacts)
      {
        const auto [own, other] = contact.cells;
        const bool is_open =
          other == none &&
          surface.scene.grid.model.domain.sides[contact.face] != Boundary::pec;
        for (const Portal &portal : contact.portals)
          if (portal.is_sheet || !is_open)
            add(portal, other == none || surface.is_cut[own] ? own : other);
      }
    add_walls_of_whole_cells(surface);
    n_originals = walls.size();
    add_periodic_images(surface.scene.grid);

    std::vector<Box> bounds;
    bounds.reserve(walls.size());
    for (const Wall &wall : walls)
      bounds.push_back(wall.bounds);
    index = BoxIndex(bounds);
  }

  /// A gap may be a flat whole cell, with a cut one on one side and a wall on
  /// the other. Contacts have only the faces of cut cells.
  void
  WallPolygons::add_walls_of_whole_cells(const SurfaceCells &surface)
  {
    const FacetedScene &scene = surface.scene;
    const Grid         &grid  = scene.grid;
    for (std::uint32_t c = 0; c < surface.cells.size(); ++c)
      if (const CellPieces &cell = *surface.cells[c];
          !surface.is_cut[c] && !cell.pieces.empty() &&
          grid.n_absorbing_axes(cell.id) == 0)
        for (unsigned int face = 0; face < 2 * grid.dim; ++face)
          {
            const Box   box   = grid.box(cell.id);
            const Plane plane = Plane::of_face(box, face);
            const Point beyond =
              box.center() +
              (touching - plane.height(box.center())) * plane.normal;
            if (grid.model.domain.box.contains(beyond) ?
                  scene.blocks(box.center(),
                               beyond,
                               scene.objects_near(box.grown(touching))) :
                  grid.model.domain.sides[face] == Boundary::pec)
              {
                const Polygon &polygon =
                  faces.emplace_back(face_polygon(cell.convex.box, face));
                walls.push_back(
                  {&polygon, -1 * plane.normal, false, c, bounds_of(polygon)});
              }
          }
  }

  /// A body may all but touch its copy in the next period. The images along one
  /// axis are repeated along the next, which fills the corners.
  void
  WallPolygons::add_periodic_images(const Grid &grid)
  {
    const Domain &domain = grid.model.domain;
    for (unsigned int d = 0; d < grid.dim; ++d)
      if (domain.is_periodic(d))
        for (std::size_t w = 0, n = walls.size(); w < n; ++w)
          for (const double sign : {-1, 1})
            {
              Point shift;
              shift[d]        = sign * domain.box.size()[d];
              Polygon polygon = *walls[w].polygon;
              for (Point &vertex : polygon)
                vertex = vertex + shift;

              Wall image   = walls[w];
              image.bounds = bounds_of(polygon);
              if (image.bounds.meets(
                    domain.box.grown(domain.box.size()[d] / 2)))
                {
                  image.polygon = &faces.emplace_back(std::move(polygon));
                  walls.push_back(image);
                }
            }
  }

  std::set<unsigned int>
  WallPolygons::connected(const Point &point, const double reach) const
  {
    // What the box holds of each wall.
    struct Clipping
    {
      unsigned int wall;
      Polygon      polygon;
      Box          bounds;
    };
    const Box             box = Box{point, point}.grown(reach);
    std::vector<Clipping> left;
    for (const unsigned int w : near(box))
      {
        Polygon polygon = *walls[w].polygon;
        for (unsigned int face = 0; face < 6; ++face)
          clip(polygon, Plane::of_face(box, face), 0);
        if (!polygon.empty())
          left.push_back({w, polygon, bounds_of(polygon).grown(touching)});
      }

    // Walls never cross, since each ends where it meets another. So two touch
    // only if a vertex of one lies on the other.
    const auto has_vertex_on = [&](const Polygon &own, const Clipping &other) {
      return std::any_of(own.begin(), own.end(), [&](const Point &vertex) {
        return other.bounds.contains(vertex) &&
               norm(nearest_point(other.polygon, vertex) - vertex) <= touching;
      });
    };

    // A flood fill, which starts from the point as if that were a wall.
    std::set<unsigned int> found;
    std::vector<Clipping>  open = {
       {none, {point}, Box{point, point}.grown(touching)}};
    while (!open.empty())
      {
        const Clipping from = std::move(open.back());
        open.pop_back();
        const auto reached =
          std::partition(left.begin(), left.end(), [&](const Clipping &other) {
            return !has_vertex_on(from.polygon, other) &&
                   !has_vertex_on(other.polygon, from);
          });
        for (auto other = reached; other != left.end(); ++other)
          {
            found.insert(other->wall);
            open.push_back(std::move(*other));
          }
        left.erase(reached, left.end());
      }
    return found;
  }
} // namespace hpmaxwell
