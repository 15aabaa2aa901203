#include "cut_geometry.h"

#include <hpmaxwell/model/shape.h>

#include "cut_record.h"
#include "face_groups.h"
#include "model/facets/faceted_shape.h"

namespace hpmaxwell
{
  namespace
  {
    /// An object that comes from a file, or null.
    const FacetedShape *
    as_part(const Scene &scene, const unsigned int object)
    {
      return dynamic_cast<const FacetedShape *>(&scene.shape(object));
    }

    /**
     * Polynomials see only the moments of a surface. Those of facets with a
     * mean distance of zero err as the fourth power of their size, if a cell
     * holds more facets across than the polynomials have zeros.
     */
    std::vector<Faceting>
    choose_facetings(const Grid &grid, const CutCells::Settings &settings)
    {
      const unsigned int level =
        settings.geometry_level.value_or(settings.level);
      const Scene &scene  = grid.model.scene;
      const Box   &domain = grid.model.domain.box;
      const Box    region = domain.grown(norm(domain.size()) / 16);
      const double n      = settings.degree + 1;

      const bool is_former = grid.layout().has_former_geometry;

      // Objects that share faces all take the shortest of their chords.
      const auto group_of = [&](const unsigned int o) -> const void * {
        const FacetedShape *part = as_part(scene, o);
        return part && part->group() && !is_former ? part->group() :
                                                     &scene.shape(o);
      };
      std::map<const void *, double> lengths;
      for (unsigned int o = 0; o < scene.objects().size(); ++o)
        {
          const Box   &bounds = scene.objects()[o].bounds;
          unsigned int finest = level;
          for (const auto &[region, levels] : settings.regions)
            if (region.contains(bounds.intersection(domain)))
              finest = std::max<unsigned int>(
                {finest, levels[0], levels[1], levels[2]});
          double &length =
            lengths.try_emplace(group_of(o), HUGE_VAL).first->second;
          if (bounds.meets(region))
            length = std::min(
              length, std::ldexp(typical_size(grid, bounds), -int(finest)) / n);
        }

      std::vector<Faceting> all(scene.objects().size());
      for (unsigned int o = 0; o < all.size(); ++o)
        all[o] = {region, std::min(0.25, 0.5 / n), lengths[group_of(o)]};
      return all;
    }

    std::vector<std::vector<Facet>>
    make_facets(const Grid &grid, const std::vector<Faceting> &facetings)
    {
      const Scene &scene = grid.model.scene;
      if (facetings.size() != scene.objects().size())
        CutRecord::refuse();
      std::vector<std::vector<Facet>> all(facetings.size());
      for (unsigned int o = 0; o < all.size(); ++o)
        if (scene.objects()[o].bounds.meets(facetings[o].region))
          all[o] = grid.layout().has_former_geometry && as_part(scene, o) ?
                     as_part(scene, o)->former_facets(facetings[o]) :
                     scene.shape(o).facets(facetings[o]).value();
      return all;
    }
  } // namespace

  double
  typical_size(const Grid &grid, const Box &box)
  {
    const Span span    = grid.span(box.intersection(grid.model.domain.box));
    double     product = 1;
    for (unsigned int d = 0; d < grid.dim; ++d)
      {
        const std::int64_t first = span.begin[d] >> max_level,
                           end   = ((span.end[d] - 1) >> max_level) + 1;
        product *= (grid.lines(d)[end] - grid.lines(d)[first]) / (end - first);
      }
    return std::pow(product, 1.0 / grid.dim);
  }

  CutGeometry::CutGeometry(const Grid &grid)
    : grid(grid)
    , scene(grid, {})
    , is_bisected(false)
  {
  }

  CutGeometry::CutGeometry(const Grid               &grid,
                           const Communicator       &communicator,
                           const CutCells::Settings &settings)
    : CutGeometry(grid,
                  communicator,
                  settings,
                  choose_facetings(grid, settings))
  {
  }

  CutGeometry::CutGeometry(const Grid               &grid,
                           const Communicator       &communicator,
                           const CutCells::Settings &settings,
                           std::vector<Faceting>     facetings)
    : grid(grid)
    , scene(grid, make_facets(grid, facetings))
  {
    const std::optional<unsigned int> level = settings.geometry_level;
    const SharpEdges                  edges(scene);
    std::optional<SurfaceCells>       found;
    std::set<CellId>                  bisected;
    const auto                        find_cells = [&] {
      found.emplace(
        scene, edges, communicator, settings, level, bisected, gaps);
    };

    // Gaps in metal show in the walls of the cells, and then change the cells.
    find_cells();
    if (!grid.layout().has_former_geometry)
      gaps = MetalGap::find(*found, edges, communicator, !level);
    if (std::any_of(gaps.begin(), gaps.end(), std::mem_fn(&MetalGap::is_kept)))
      find_cells();

    // Whole cells that turn out to count as cut must have the given level too.
    std::optional<PieceMerging> merged;
    while (!merged)
      {
        merged.emplace(*found, gaps, communicator);
        for (std::uint32_t c = 0; c < found->cells.size(); ++c)
          if (const CellId &id = found->cells[c]->id;
              found->is_cut[c] && found->is_too_coarse(id))
            {
              bisected.insert(id);
              merged.reset();
            }
        if (!merged)
          find_cells();
      }

    CutRecord choices;
    choices.facetings = std::move(facetings);
    choices.lost      = std::move(merged->lost);
    choices.gaps      = std::move(gaps);
    for (MetalGap &gap : choices.gaps)
      gap.mouths = {};
    found->describe(choices);
    merged->describe(*found, choices);
    complete(*found, edges, *merged, std::move(choices));
  }

  CutGeometry::CutGeometry(const Grid               &grid,
                           const Communicator       &communicator,
                           const CutCells::Settings &settings,
                           CutRecord                 stored)
    : grid(grid)
    , scene(grid, make_facets(grid, stored.facetings))
  {
    const SharpEdges edges(scene);
    SurfaceCells surface(scene, edges, communicator, settings.memory, stored);
    const PieceMerging merging(surface, stored);
    complete(surface, edges, merging, std::move(stored));
  }

  /// Makes the elements and their faces from the pieces, which it takes over.
  void
  CutGeometry::complete(SurfaceCells       &surface,
                        const SharpEdges   &edges,
                        const PieceMerging &merging,
                        CutRecord           choices)
  {
    const std::vector<std::uint32_t> box_numbers =
      list_elements(surface, merging);
    for (const SurfaceCells::Contact &contact :
         std::vector(std::move(surface.contacts)))
      add_contact(surface, contact, box_numbers);
    for (std::uint32_t c = 0; c < box_numbers.size(); ++c)
      if (box_numbers[c] != none)
        boxes[box_numbers[c]].cell = std::move(surface.cells[c]);
    add_inner_faces();
    for (const CellId &id : ids)
      if (grid.n_absorbing_axes(id) == 0 && edges.meet(grid.box(id)))
        ++at_edges[*std::min_element(id.level.begin(),
                                     id.level.begin() + grid.dim)];

    record = std::make_shared<CutRecord>(std::move(choices));
    finest.assign(record->finest.begin(), record->finest.end());
    is_bisected = record->is_bisected;
    coverage    = std::move(surface.coverage);
    lost        = record->lost;
    gaps        = record->gaps;
    box_index.emplace(grid, ids);
    finest_index.emplace(grid, finest);
  }

  /// Returns the box of each cell of @p surface, or none.
  std::vector<std::uint32_t>
  CutGeometry::list_elements(SurfaceCells &surface, const PieceMerging &merging)
  {
    std::vector<std::uint32_t> box_numbers(surface.cells.size(), none),
      by_host(merging.hosts.size(), none);
    for (std::uint32_t c = 0; c < surface.cells.size(); ++c)
      if (const CellPieces &cell = *surface.cells[c]; surface.is_cut[c])
        {
          box_numbers[c] = boxes.size();
          ids.push_back(cell.id);
          CutBox &box       = boxes.emplace_back();
          box.first_element = elements.size();
          box.bounds        = grid.box(cell.id);
          for (std::uint32_t p = 0; p < cell.pieces.size(); ++p)
            if (const std::uint32_t n = merging.number(c, p);
                merging.hosts[n] == n)
              {
                by_host[n] = elements.size();
                elements.push_back({box_numbers[c],
                                    cell.pieces[p].material,
                                    0,
                                    cell.pieces[p].bounds,
                                    {},
                                    {}});
                ++box.n_elements;
              }
        }

    for (std::uint32_t c = 0; c < surface.cells.size(); ++c)
      for (std::uint32_t p = 0;
           surface.is_cut[c] && p < surface.cells[c]->pieces.size();
           ++p)
        {
          const std::uint32_t host = merging.hosts[merging.number(c, p)];
          boxes[box_numbers[c]].elements.push_back(
            host == none ? none : by_host[host]);
          if (host == none)
            continue;
          CutElement &element = elements[by_host[host]];
          element.volume += surface.cells[c]->pieces[p].volume;
          element.bounds =
            element.bounds.hull(surface.cells[c]->pieces[p].bounds);
          element.pieces.push_back({box_numbers[c], p});
        }

    for (std::uint32_t e = 0; e < elements.size(); ++e)
      {
        CutElement &element = elements[e];
        if (grid.dim == 2)
          element.bounds.lower[2] = element.bounds.upper[2] = 0;
        CutBox &box = boxes[element.box];
        box.volume += element.volume;
        box.bounds = box.bounds.hull(element.bounds);
        if (box.largest == none ||
            element.volume > (1 + 1e-9) * elements[box.largest].volume)
          box.largest = e;
      }
    return box_numbers;
  }

  std::uint32_t
  CutGeometry::add_face(CutFace face)
  {
    for (const Facet &triangle : face.triangles)
      {
        face.area += norm(area_vector(triangle)) / scene.depth;
        face.normal = face.normal + area_vector(triangle);
      }
    if (face.side != none)
      face.normal = Plane::of_face({}, face.side).normal;
    if (norm(face.normal) > 0)
      face.normal = 1 / norm(face.normal) * face.normal;

    const CellId &id =
      face.side == none ? ids[elements[face.elements[0]].box] : face.patches[0];
    const double full =
      grid.measure(id) / grid.size(id, face.side == none ? 0 : face.side / 2);
    face.is_negligible = face.area <= 2 * SurfaceCells::negligible_area * full;
    face.fills_patch =
      face.side != none &&
      face.area >= (1 - 2 * SurfaceCells::negligible_area) * full;
    if (face.fills_patch)
      face.area = full;

    for (const std::uint32_t side : {0, 1})
      if (face.elements[side] != none)
        elements[face.elements[side]].faces.push_back(
          {std::uint32_t(faces.size()), side});
    face.triangles.shrink_to_fit();
    faces.push_back(std::move(face));
    return faces.size() - 1;
  }

  void
  CutGeometry::add_contact(const SurfaceCells               &surface,
                           const SurfaceCells::Contact      &contact,
                           const std::vector<std::uint32_t> &box_numbers)
  {
    std::array<std::uint32_t, 2> box{};
    for (const unsigned int side : {0, 1})
      box[side] =
        contact.cells[side] == none ? none : box_numbers[contact.cells[side]];

    // By the side that it belongs to, what lies beyond, and its elements.
    using Key =
      std::tuple<unsigned int, CutFace::Beyond, std::uint32_t, std::uint32_t>;
    std::map<Key, std::vector<Facet>> groups;
    for (const Portal &portal : contact.portals)
      {
        std::array<std::uint32_t, 2> sides{};
        for (const unsigned int side : {0, 1})
          sides[side] = box[side] == none || portal.regions[side] == none ?
                          none :
                          boxes[box[side]].elements[portal.regions[side]];
        if (!portal.is_sheet && sides[0] != none && sides[1] != none)
          {
            if (sides[0] != sides[1] || contact.is_barrier)
              append_triangles(
                portal.polygon,
                0,
                {},
                groups[{0, CutFace::Beyond::element, sides[0], sides[1]}]);
            continue;
          }
        for (const unsigned int side : {0, 1})
          if (sides[side] != none)
            {
              const bool is_open =
                (contact.cells[1] == none && !portal.is_sheet) ||
                (!portal.is_sheet && box[1 - side] == none &&
                 portal.regions[1 - side] != none);
              append_triangles(portal.polygon,
                               side,
                               -1.0 * side * contact.shift,
                               groups[{side,
                                       is_open ? CutFace::Beyond::cells :
                                                 CutFace::Beyond::wall,
                                       sides[side],
                                       none}]);
            }
      }

    std::uint32_t open_face = none;
    for (auto &[key, triangles] : groups)
      {
        const auto [side, beyond, first, second] = key;
        CutFace face{beyond,
                     {first, second},
                     std::move(triangles),
                     0,
                     {},
                     true,
                     contact.face ^ side,
                     {contact.patches[side], contact.patches[1 - side]},
                     contact.shift,
                     false,
                     false};
        if (const std::uint32_t f = add_face(std::move(face));
            beyond == CutFace::Beyond::cells && faces[f].fills_patch)
          open_face = f;
      }
    for (const unsigned int side : {0, 1})
      if (box[side] != none && box[1 - side] == none &&
          contact.cells[1] != none &&
          !surface.cells[contact.cells[1 - side]]->pieces.empty())
        boxes[box[side]].patches.push_back(
          {contact.patches[side], contact.face ^ side, open_face});
  }

  void
  CutGeometry::add_inner_faces()
  {
    std::map<std::array<std::uint32_t, 2>, std::vector<Facet>> surfaces;
    for (CutBox &box : boxes)
      for (const Portal &portal : std::vector(std::move(box.cell->portals)))
        {
          std::array<std::uint32_t, 2> sides{};
          for (const unsigned int side : {0, 1})
            sides[side] = portal.regions[side] == none ?
                            none :
                            box.elements[portal.regions[side]];
          for (const unsigned int side : {0, 1})
            if (const std::uint32_t other =
                  portal.is_sheet ? none : sides[1 - side];
                sides[side] < other)
              append_triangles(portal.polygon,
                               side,
                               {},
                               surfaces[{sides[side], other}]);
        }

    for (auto &[sides, triangles] : surfaces)
      for (FaceGroup &group :
           group_faces(std::move(triangles), scene.margin, sides[1] == none))
        add_face(
          {sides[1] == none ? CutFace::Beyond::wall : CutFace::Beyond::element,
           sides,
           std::move(group.triangles),
           0,
           {},
           group.is_planar,
           none,
           {},
           {},
           false,
           false});
  }

  std::uint32_t
  CutGeometry::element_at(const std::uint32_t b, const Point &point) const
  {
    const CutBox &box     = boxes[b];
    const auto    element = [&](const std::uint32_t part) {
      const std::uint32_t piece = box.cell->piece_of(part);
      return piece == none ? none : box.elements[piece];
    };
    // A chord sags by an eighth of its length times its angle.
    const double reach = norm(grid.box(ids[b]).size()) / 64;
    return element(
      box.cell->convex.part_near(point, reach, [&](const std::uint32_t part) {
        return element(part) != none;
      }));
  }

  unsigned int
  CutGeometry::needed_cuts(const CellId &id) const
  {
    unsigned int axes = 0;
    finest_index->for_each(id.span(), [&](const std::uint32_t i) {
      for (unsigned int d = 0; d < grid.dim; ++d)
        axes |= (finest[i].level[d] > id.level[d]) << d;
    });
    return axes;
  }

  CellId
  CutGeometry::leaf_around(const CellId &id) const
  {
    CellId leaf;
    for (unsigned int d = 0; d < grid.dim; ++d)
      leaf.index[d] = id.root(d);
    while (const unsigned int axes = needed_cuts(leaf))
      for (unsigned int d = 0; d < grid.dim; ++d)
        if (axes >> d & 1)
          leaf.index[d] = id.index[d] >> (id.level[d] - ++leaf.level[d]);
    return leaf;
  }

  Span
  CutGeometry::beyond(const CellId &id, const unsigned int side)
  {
    Span span = id.span();
    span.begin[side / 2] =
      side % 2 ? span.end[side / 2] : span.begin[side / 2] - 1;
    span.end[side / 2] = span.begin[side / 2] + 1;
    return span;
  }
} // namespace hpmaxwell
