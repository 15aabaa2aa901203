#include "scene_faces.h"

#include <hpmaxwell/model/shape.h>

#include <set>

#include "model/geometry/box_distance.h"
#include "model/sides.h"

namespace hpmaxwell
{
  using Kind = SceneFaces::ScenePart::Kind;

  struct SceneFaces::Neighbor
  {
    unsigned int part;
    double       plane;
    double       offset;      ///< Along the axis, from the face.
    double       aside;       ///< The distance across it, or zero.
    bool         metal_below; ///< Whether a conductor may end here, going up.
    bool         metal_above; ///< Whether one may begin.
  };

  namespace
  {
    Box
    flat_at(Box box, const unsigned int axis, const double plane)
    {
      box.lower[axis] = box.upper[axis] = plane;
      return box;
    }

    /// Without a margin along the axes where it has the room.
    Box
    interior(Box box, const Domain &domain)
    {
      for (unsigned int d = 0; d < domain.dim; ++d)
        {
          const double margin =
            std::min(2 * domain.uncertainty(d), box.size()[d] / 4);
          box.lower[d] += margin;
          box.upper[d] -= margin;
        }
      return box;
    }
  } // namespace

  SceneFaces::SceneFaces(const Model &model, const std::vector<Point> &points)
    : model(model)
    , sensitivity(model)
  {
    add_objects();
    add_sides();
    add_sites(points);

    std::vector<Box> boxes;
    for (const ScenePart &part : parts)
      boxes.push_back(part.bounds);
    part_index = BoxIndex(boxes);
    boxes.clear();
    for (const Site &site : sites)
      boxes.push_back(site.box);
    site_index = BoxIndex(boxes);

    for (unsigned int p = 0; p < parts.size(); ++p)
      if (parts[p].kind == Kind::medium)
        for (const unsigned int other :
             part_index.meeting(interior(parts[p].bounds, model.domain)))
          if (parts[other].kind == Kind::film ||
              (other < p && parts[other].kind == Kind::metal))
            parts[p].kind = Kind::hole;
  }

  void
  SceneFaces::add_objects()
  {
    const Scene &scene = model.scene;
    for (unsigned int o = 0; o < scene.objects().size(); ++o)
      {
        const Scene::ObjectInfo &object = scene.objects()[o];
        parts.push_back({object.name,
                         scene.materials()[object.material].metal ?
                           Kind::metal :
                           Kind::medium,
                         object.bounds,
                         object.material,
                         object.volume == 0.,
                         scene.shape(o).uncertainty() > 0});
        for (unsigned int d = 0; d < model.dim; ++d)
          parts.back().planes[d] = scene.shape(o).planes(d);
      }
    for (const Scene::ObjectInfo &film : scene.films())
      {
        parts.push_back({film.name, Kind::film, film.bounds, film.material});
        for (unsigned int d = 0; d < model.dim; ++d)
          parts.back().planes[d] = {film.bounds.lower[d], film.bounds.upper[d]};
      }
  }

  /// Beyond a periodic side there may be metal too. Any side but a pec one
  /// treats what lies in it or runs into it in a way of its own.
  void
  SceneFaces::add_sides()
  {
    const Domain &domain = model.domain;
    for (unsigned int side = 0; side < 2 * model.dim; ++side)
      {
        const unsigned int d     = side / 2;
        const double       plane = side_plane(domain, side);
        const Boundary     kind  = domain.sides[side];
        if (kind == Boundary::pec || kind == Boundary::periodic)
          {
            parts.push_back({"", Kind::side, flat_at(domain.box, d, plane)});
            parts.back().planes[d] = {plane};
          }
        if (kind != Boundary::pec)
          sites.push_back(
            {interior(flat_at(domain.box, d, plane), domain),
             kind == Boundary::pml || kind == Boundary::radiation});
      }
  }

  void
  SceneFaces::add_sites(const std::vector<Point> &points)
  {
    for (const Port &port : model.ports)
      {
        const bool is_wave_port = port.kind != Port::Kind::lumped;
        sites.push_back(
          {interior(port.rectangle, model.domain), is_wave_port, is_wave_port});
      }
    for (const auto &source : model.sources)
      if (const Box box = source->region(); !source->plane_wave())
        sites.push_back({box, true});
      else
        for (unsigned int d = 0; d < model.dim; ++d)
          for (const double plane : {box.lower[d], box.upper[d]})
            if (plane > model.domain.box.lower[d] &&
                plane < model.domain.box.upper[d])
              sites.push_back(
                {interior(flat_at(box, d, plane), model.domain), false});
    for (const Point &point : points)
      sites.push_back({{point, point}, true});
  }

  std::vector<SceneFaces::Face>
  SceneFaces::faces(const unsigned int axis) const
  {
    std::vector<Face> all;
    for (unsigned int p = 0; p < parts.size(); ++p)
      if (parts[p].kind != Kind::side &&
          parts[p].bounds.meets(model.domain.box))
        for (const double plane : parts[p].planes[axis])
          all.push_back({p, axis, plane});
    return all;
  }

  bool
  SceneFaces::is_movable(const Face &face) const
  {
    const ScenePart   &part = parts[face.part];
    const unsigned int d    = face.axis;
    return !part.is_from_file &&
           std::all_of(part.planes[d].begin(),
                       part.planes[d].end(),
                       [&](const double plane) {
                         return std::min(std::abs(plane - part.bounds.lower[d]),
                                         std::abs(plane -
                                                  part.bounds.upper[d])) <=
                                model.domain.round_off(d);
                       });
  }

  /// The shadow of a face's part within the domain, between two planes.
  Box
  SceneFaces::column(const Face &face, const double from, const double to) const
  {
    Box box = parts[face.part].bounds.intersection(model.domain.box);
    box.lower[face.axis] = std::min(from, to);
    box.upper[face.axis] = std::max(from, to);
    return box;
  }

  /// The least size of a box across an axis, but for those that are zero.
  double
  SceneFaces::least_width(const Box &box, const unsigned int axis) const
  {
    double least = HUGE_VAL;
    for (unsigned int d = 0; d < model.dim; ++d)
      if (d != axis && box.size()[d] > 0)
        least = std::min(least, box.size()[d]);
    return least;
  }

  SceneFaces::Neighbor
  SceneFaces::describe(const Face        &face,
                       const unsigned int part,
                       const double       plane) const
  {
    const unsigned int d     = face.axis;
    const ScenePart   &other = parts[part];
    const double       same  = model.domain.round_off(d);

    // A plane within the bounds may have the part on either side.
    bool below = plane > other.bounds.lower[d] + same,
         above = plane < other.bounds.upper[d] - same;
    if (other.kind == Kind::side)
      above = !(below = plane < model.domain.box.center()[d]);
    else if (!below && !above)
      below = above = true;
    if (other.kind == Kind::hole)
      std::swap(below, above);

    const double offset = plane - face.plane,
                 aside  = distance(flat_at(parts[face.part].bounds, d, 0),
                                  flat_at(other.bounds, d, 0));
    return {part,
            plane,
            std::abs(offset) > same ? offset : 0,
            aside > model.domain.uncertainty(d) ? aside : 0,
            below && other.kind != Kind::medium,
            above && other.kind != Kind::medium};
  }

  /// All planes of the parts that come within @p reach of a face.
  std::vector<SceneFaces::Neighbor>
  SceneFaces::neighbors(const Face &face, const double reach) const
  {
    std::vector<Neighbor> all;
    for (const unsigned int p :
         part_index.meeting(column(face, face.plane, face.plane).grown(reach)))
      {
        // The bounds stand in for a curved surface.
        const ScenePart &part = parts[p];
        if (part.kind != Kind::side && part.planes[face.axis].empty())
          for (const Point &corner : {part.bounds.lower, part.bounds.upper})
            all.push_back(describe(face, p, corner[face.axis]));
        for (const double plane : part.planes[face.axis])
          all.push_back(describe(face, p, plane));
      }
    return all;
  }

  /// The sensitivity to a layer of any of the media around a face, in place of
  /// another.
  double
  SceneFaces::of_media(const Face                  &face,
                       const std::vector<Neighbor> &near) const
  {
    // Between conductors, the field varies over their distance.
    std::array<double, 2>  nearest = {HUGE_VAL, HUGE_VAL};
    std::array<bool, 2>    touches{};
    std::set<unsigned int> media = {0};
    for (const Neighbor &other : near)
      if (other.aside == 0)
        {
          for (const unsigned int up : {0, 1})
            if (const double way = up ? other.offset : -other.offset;
                way >= 0 && parts[other.part].conducts() &&
                (up ? other.metal_above : other.metal_below))
              {
                touches[up] = touches[up] || way == 0;
                nearest[up] =
                  way > 0 ? std::min(nearest[up], way) : nearest[up];
              }
          if (!parts[other.part].conducts())
            media.insert(parts[other.part].material);
        }
    const ScenePart &part = parts[face.part];
    const double     length =
      std::min({least_width(part.bounds, face.axis),
                nearest[0] + (touches[1] ? 0 : nearest[1]),
                nearest[1] + (touches[0] ? 0 : nearest[0])});

    double largest = 0;
    for (const unsigned int medium : media)
      largest =
        std::max(largest,
                 sensitivity.of_layer(part.conducts() ? 0 : part.material,
                                      medium,
                                      length));
    return largest;
  }

  double
  SceneFaces::of_own_thickness(const Face  &face,
                               const double thickness,
                               const double media) const
  {
    const ScenePart &part = parts[face.part];
    if (part.kind == Kind::medium)
      return std::min(1 / thickness, media);

    // A perfect conductor may become a sheet. Its thickness t adds about
    // (t / pi) log(4 pi w / t) to its width w, which is 3 t for a foil. The
    // loss of any other depends on the thickness, and a hole must stay.
    if (part.kind == Kind::metal && !part.is_sheet &&
        model.scene.materials()[part.material].skin == 0 &&
        model.domain.box.lower[face.axis] <= part.bounds.lower[face.axis] &&
        model.domain.box.upper[face.axis] >= part.bounds.upper[face.axis])
      return std::min(1 / thickness, 3 / least_width(part.bounds, face.axis));
    return 1 / thickness;
  }

  /// The sensitivity to the width of the gap between two conductors.
  double
  SceneFaces::of_gap(const Face &face, const Neighbor &other) const
  {
    const Domain &domain = model.domain;
    const Box     common =
      column(face, 0, 0)
        .intersection(flat_at(parts[other.part].bounds, face.axis, 0));
    double depth     = HUGE_VAL;
    bool   spans_all = true;
    for (unsigned int d = 0; d < model.dim; ++d)
      if (d != face.axis)
        {
          depth     = std::min(depth, common.size()[d]);
          spans_all = spans_all && common.size()[d] >= domain.box.size()[d] -
                                                         domain.uncertainty(d);
        }

    // Layers from wall to wall have no rim through which a field gets between.
    return spans_all ?
             0 :
             std::min(1 / std::abs(other.offset),
                      sensitivity.of_gap(depth, domain.box.size()[face.axis]));
  }

  /// The sensitivity to the distance between a face and one of another part. If
  /// all depends on it, that is its inverse.
  double
  SceneFaces::of_pair(const Face     &face,
                      const Neighbor &other,
                      const double    media) const
  {
    const unsigned int d = face.axis;
    const ScenePart   &a = parts[face.part], &b = parts[other.part];
    const double       apart = std::abs(other.offset);
    const bool shape_metal   = a.kind != Kind::medium && b.kind != Kind::medium;

    // Side by side, two conductors form a gap as long as the shorter one.
    if (other.aside > 0)
      return shape_metal ?
               1 /
                 std::max({other.aside,
                           apart,
                           std::min(a.bounds.size()[d], b.bounds.size()[d])}) :
               0;
    if (apart == 0)
      return 0;

    // One metal on another may be a plating, however thin.
    const std::vector<Material> &materials = model.scene.materials();
    const Neighbor               own   = describe(face, face.part, face.plane);
    const Neighbor              &lower = other.offset > 0 ? own : other,
                   &upper              = other.offset > 0 ? other : own;
    const bool is_gap                  = lower.metal_below && upper.metal_above,
               is_wall                 = lower.metal_above && upper.metal_below;
    if (a.kind == Kind::metal && b.kind == Kind::metal && !is_gap &&
        materials[a.material].skin != materials[b.material].skin)
      return 1 / apart;
    if (apart <= model.domain.uncertainty(d))
      return 0;
    if (a.conducts() && b.conducts())
      return is_gap ? of_gap(face, other) : 0;

    // A hole leaves a wall of an earlier solid, and a gap around a later one.
    // It cuts a sheet only while it reaches beyond both sides.
    const bool       a_is_hole = a.kind == Kind::hole;
    const ScenePart &metal     = a_is_hole ? b : a;
    const bool       is_later =
      metal.kind == Kind::metal && (face.part < other.part) == a_is_hole;
    if (shape_metal && metal.kind != Kind::side &&
        (metal.conducts() && (metal.is_sheet || is_later) ? is_gap : is_wall))
      return 1 / apart;
    return std::min(1 / apart, media);
  }

  /// The sensitivity to a move of a face by a @p distance.
  double
  SceneFaces::of_surroundings(const Face  &face,
                              const double distance,
                              const bool   is_rigid) const
  {
    const ScenePart   &part = parts[face.part];
    const unsigned int d    = face.axis;

    // What lies further away adds less than a quarter of the tolerance. No face
    // moves far against its own part, which keeps the search local.
    const double reach   = 4 * distance / model.domain.geometry_tolerance;
    double       largest = std::max(sensitivity.wavenumber(0),
                              model.dim > 1 ? 1 / norm(part.bounds.size()) : 0);
    if (distance * largest > model.domain.geometry_tolerance)
      return largest;

    const std::vector<Neighbor> near  = neighbors(face, reach);
    const double                media = of_media(face, near);
    largest =
      std::max(largest, std::min(sensitivity.wavenumber(part.material), media));
    for (const Neighbor &other : near)
      if (other.part != face.part)
        {
          largest = std::max(largest, of_pair(face, other, media));

          // The thickness of a plate counts against the width of its holes.
          if (const ScenePart &hole = parts[other.part];
              part.kind == Kind::metal && hole.kind == Kind::hole &&
              other.aside == 0)
            largest = std::max(largest, 1 / least_width(hole.bounds, d));
        }
      else if (other.offset != 0 && !is_rigid)
        largest =
          std::max(largest,
                   of_own_thickness(face, std::abs(other.offset), media));
    return largest;
  }

  double
  SceneFaces::cost_of_moving(const Face &face, const double target) const
  {
    const double distance = std::abs(target - face.plane);
    double       largest  = of_surroundings(face, distance, false);
    if (distance > model.domain.uncertainty(face.axis))
      for (const unsigned int s :
           site_index.meeting(column(face, face.plane, target)))
        if (sites[s].minds_media || parts[face.part].conducts())
          largest = std::max(largest, 1 / sites[s].box.size()[face.axis]);
    return distance * largest;
  }

  double
  SceneFaces::cost_of_turning(const Face &face, const double distance) const
  {
    return distance * of_surroundings(face, distance, true);
  }

  bool
  SceneFaces::is_buried(const Face &face) const
  {
    const ScenePart &part = parts[face.part];
    if (part.kind != Kind::metal || part.is_sheet)
      return false;
    const double outside =
      face.plane + (face.plane < part.bounds.center()[face.axis] ? -1 : 1) *
                     model.domain.round_off(face.axis);
    const Box beyond = interior(column(face, outside, outside), model.domain);
    for (const unsigned int p : part_index.meeting(beyond))
      if (p != face.part && parts[p].kind == Kind::metal &&
          parts[p].bounds.contains(beyond) &&
          model.scene.materials()[model.scene.material_at(beyond.center())]
            .metal)
        return true;
    return false;
  }

  double
  SceneFaces::thinnest_layer(const Face &face, const double limit) const
  {
    const ScenePart   &part     = parts[face.part];
    const unsigned int d        = face.axis;
    double             thinnest = limit;
    if (!part.conducts())
      thinnest = std::min(thinnest, part.bounds.size()[d]);

    // The bounds of a part from a file say little of where its faces are. The
    // rim of a slanted sheet lies in cut cells anyway, and these keep its gaps.
    const Point size = part.bounds.size();
    if (part.is_from_file ||
        (part.is_sheet && part.kind == Kind::metal &&
         *std::min_element(size.begin(), size.begin() + model.dim) > 0))
      return thinnest;

    const Box near = column(face, face.plane - limit, face.plane + limit);
    for (const unsigned int s : site_index.meeting(near))
      if (const Box &port = sites[s].box;
          sites[s].is_wave_port && port.size()[d] == 0)
        if (const double way = std::abs(port.lower[d] - face.plane);
            way > model.domain.uncertainty(d))
          thinnest = std::min(thinnest, way);

    const Neighbor own = describe(face, face.part, face.plane);
    for (const unsigned int p : part.conducts() ? part_index.meeting(near) :
                                                  std::vector<unsigned int>())
      for (const double plane : parts[p].planes[d])
        {
          const Neighbor other = describe(face, p, plane);
          const double   width = std::abs(other.offset);
          if (p == face.part || !parts[p].conducts() || parts[p].is_from_file ||
              width >= thinnest || width <= model.domain.resolution(d) ||
              !(other.offset > 0 ? own.metal_below && other.metal_above :
                                   own.metal_above && other.metal_below) ||
              !is_movable(face) || !is_movable({p, d, plane}))
            continue;
          Point middle = near.intersection(parts[p].bounds).center();
          middle[d]    = face.plane + other.offset / 2;
          if (const unsigned int filling = model.scene.material_at(middle);
              !model.scene.materials()[filling].metal &&
              width * of_pair(face, other, 0) > model.domain.geometry_tolerance)
            thinnest = width;
        }
    return thinnest;
  }
} // namespace hpmaxwell
