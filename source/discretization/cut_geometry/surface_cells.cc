#include "surface_cells.h"

#include <atomic>
#include <numeric>
#include <random>

#include "cut_record.h"
#include "discretization/fe/memory_estimate.h"
#include "discretization/media/films.h"
#include "discretization/mesh/root_range.h"
#include "model/tuned_numbers.h"

namespace hpmaxwell
{
  namespace
  {
    /// A wire's field falls over its radius, so cells are bisected until its
    /// diameter spans this many.
    /// Off: 0. Test: post-in-large-cells.
    const double cells_across = tuning::tuned("cells_across", 3);

    /// They are bisected this often at most, since each time halves the step.
    /// Off: 9. Test: hair.
    const double deepest_level = tuning::tuned("deepest_level", 4);

    /// In cells. Around wider metal, the elements hold the field well enough.
    /// Off: 0. Test: test_only_a_wire_has_the_cells_around_it_bisected.
    const double widest_wire = tuning::tuned("widest_wire", 2);

    std::vector<CellId>
    children(const CellId &id, const unsigned int axes)
    {
      std::vector<CellId> all = {id};
      for (unsigned int d = 0; d < 3; ++d)
        for (std::size_t i = 0, n = all.size(); i < n && axes >> d & 1; ++i)
          {
            ++all[i].level[d];
            all[i].index[d] *= 2;
            ++all.emplace_back(CellId(all[i])).index[d];
          }
      return all;
    }

    /// A cell, and half of its size around it.
    Box
    surroundings(const Box &cell)
    {
      const Point margin = 0.5 * cell.size();
      return {cell.lower - margin, cell.upper + margin};
    }

    /// The width of what a fragment bounds, in cells, up to `cells_across`.
    double
    relative_width(const FacetedScene &scene,
                   const CellId       &id,
                   const Fragment     &fragment)
    {
      double size = 0;
      for (unsigned int d = 0; d < scene.grid.dim; ++d)
        size += std::pow(fragment.plane.normal[d], 2) * scene.grid.size(id, d);
      const double limit = cells_across * size,
                   width = scene.width(fragment, limit);
      return width < limit ? width / size : cells_across;
    }

    /// Whether one side of a contact sees a single piece, or a wall, beyond it.
    bool
    is_uniform(const SurfaceCells::Contact &contact, const unsigned int side)
    {
      std::map<std::uint32_t, double> areas;
      double                          total = 0, largest = 0;
      for (const Portal &portal : contact.portals)
        if (portal.regions[side] != none)
          {
            const double area = norm(area_vector(portal.polygon));
            total += area;
            largest = std::max(
              largest,
              areas[portal.is_sheet          ? none :
                    contact.cells[1] == none ? 0 :
                                               portal.regions[1 - side]] +=
              area);
          }
      return largest >= (1 - SurfaceCells::negligible_area) * total;
    }
  } // namespace

  SurfaceCells::SurfaceCells(const FacetedScene               &scene,
                             const SharpEdges                 &edges,
                             const Communicator               &communicator,
                             const CutCells::Settings         &settings,
                             const std::optional<unsigned int> level,
                             const std::set<CellId>           &bisected,
                             const std::vector<MetalGap>      &gaps)
    : scene(scene)
    , coverage(scene.scene.objects().size())
    , edges(edges)
    , grid(scene.grid)
    , communicator(communicator)
    , memory(settings.memory / communicator.size)
    , least_level(level.value_or(settings.level))
    , most_level(
        level.value_or(std::max<unsigned int>(settings.level, deepest_level)))
    , edge_level(settings.edge_level)
  {
    const Domain &domain = grid.model.domain;
    for (auto [box, levels] : settings.regions)
      {
        for (unsigned int d = 0; d < grid.dim; ++d)
          {
            if (box.lower[d] <= domain.box.lower[d] + domain.round_off(d))
              box.lower[d] = grid.lines(d).front();
            if (box.upper[d] >= domain.box.upper[d] - domain.round_off(d))
              box.upper[d] = grid.lines(d).back();
          }
        regions.emplace_back(grid.span(box), levels);
      }

    std::vector<Box> places;
    for (const MetalGap &gap : gaps)
      for (const GapMouth &mouth : gap.mouths)
        {
          mouths.push_back(mouth);
          places.push_back(
            Box{mouth.position, mouth.position}.grown(mouth.width));
        }
    mouth_index = BoxIndex(places);

    for (const CellId &id : bisected)
      for (unsigned int d = 0; d < grid.dim; ++d)
        cuts[id] |= (id.level[d] < least_levels_of(id)[d] || !is_too_coarse(id))
                    << d;

    find_cells();

    // Around a mouth, the cells that no surface touches are bisected too.
    std::set<CellId> roots;
    for (const GapMouth &mouth : mouths)
      {
        const Span span = grid.span({mouth.position, mouth.position});
        for (unsigned int k = 0; k < 27; ++k)
          {
            CellId root;
            for (unsigned int d = 0, rest = k; d < grid.dim; ++d, rest /= 3)
              root.index[d] =
                std::clamp<std::int64_t>((span.begin[d] >> max_level) +
                                           rest % 3 - 1,
                                         0,
                                         grid.n_roots(d) - 1);
            roots.insert(root);
          }
      }
    for (const CellId &root : roots)
      for_each_leaf(root, root.span(), [&](const CellId &leaf) {
        if (leaf.level != root.level)
          finest.insert(leaf);
      });
  }

  SurfaceCells::SurfaceCells(const FacetedScene &scene,
                             const SharpEdges   &edges,
                             const Communicator &communicator,
                             const double        most_bytes,
                             const CutRecord    &stored)
    : scene(scene)
    , coverage(scene.scene.objects().size())
    , edges(edges)
    , grid(scene.grid)
    , communicator(communicator)
    , memory(most_bytes / communicator.size)
    , least_level(0)
    , most_level(0)
    , edge_level(0)
    , stored(&stored)
    , cuts(stored.bisections)
  {
    find_cells();

    // Whole cells count as cut if pieces have joined them. Each is known as the
    // neighbour of one that is cut already.
    while (true)
      {
        std::vector<std::uint32_t> joined;
        for (std::uint32_t c = 0; c < cells.size(); ++c)
          if (!is_cut[c] && stored.cells.count(cells[c]->id) > 0)
            joined.push_back(c);
        if (joined.empty())
          return;
        add_cut_cells(joined);
      }
  }

  /// Divides the cells that surfaces touch, and lists the contacts of those
  /// that are cut.
  void
  SurfaceCells::find_cells()
  {
    std::vector<std::uint32_t> objects(coverage.size());
    std::iota(objects.begin(), objects.end(), 0);
    std::vector<CellId> ids;
    find_roots({{}, {grid.n_roots(0), grid.n_roots(1), grid.n_roots(2)}},
               objects,
               ids);
    while (!ids.empty())
      {
        refuse_too_many(ids);
        ids = divide(ids);
      }

    std::vector<std::uint32_t> cut;
    for (std::uint32_t c = 0, n = cells.size(); c < n; ++c)
      if (cells[c]->is_cut())
        cut.push_back(c);
      else
        for (unsigned int face = 0; face < 2 * grid.dim; ++face)
          if (cells[c]->convex.may_have_sheet(face))
            list_contacts(c, face);
    add_cut_cells(cut);
  }

  std::unique_ptr<CellPieces>
  SurfaceCells::make_cell(const CellId &id) const
  {
    if (!stored)
      return std::make_unique<CellPieces>(scene, id, edges.seams(id));
    const auto known = stored->cells.find(id);
    return std::make_unique<CellPieces>(scene,
                                        id,
                                        known == stored->cells.end() ?
                                          std::vector<Seam>() :
                                          known->second.seams);
  }

  void
  SurfaceCells::describe(CutRecord &record) const
  {
    record.finest      = finest;
    record.is_bisected = is_bisected;

    // Regions and mouths bisect cells too, which `cuts` need not list. So the
    // trees are followed from their roots.
    std::set<CellId> roots;
    const auto       add_root = [&](const CellId &id) {
      roots.insert({{id.root(0), id.root(1), id.root(2)}, {}});
    };
    for (const auto &[id, axes] : cuts)
      add_root(id);
    for (const CellId &id : finest)
      add_root(id);
    for (std::uint32_t c = 0; c < cells.size(); ++c)
      {
        add_root(cells[c]->id);
        if (is_cut[c])
          record.cells[cells[c]->id].seams = cells[c]->convex.list_seams();
      }
    std::vector<CellId> open(roots.begin(), roots.end());
    while (!open.empty())
      {
        const CellId id = open.back();
        open.pop_back();
        if (const unsigned int axes = known_cuts(id))
          {
            record.bisections[id] = axes;
            for (const CellId &child : children(id, axes))
              open.push_back(child);
          }
      }
  }

  /// Lists the root cells that a surface touches, within a range of them.
  void
  SurfaceCells::find_roots(const Span                       &roots,
                           const std::vector<std::uint32_t> &objects,
                           std::vector<CellId>              &found)
  {
    Box          box;
    unsigned int longest = 0;
    for (unsigned int d = 0; d < grid.dim; ++d)
      {
        box.lower[d] = grid.lines(d)[roots.begin[d]];
        box.upper[d] = grid.lines(d)[roots.end[d]];
        if (roots.end[d] - roots.begin[d] >
            roots.end[longest] - roots.begin[longest])
          longest = d;
      }
    const std::vector<std::uint32_t> near = scene.surfaces_near(box, objects);
    if (near.empty())
      return add_volume(box);
    if (roots.end[longest] - roots.begin[longest] == 1)
      {
        std::copy(roots.begin.begin(),
                  roots.begin.end(),
                  found.emplace_back().index.begin());
        return;
      }
    Span lower = roots, upper = roots;
    lower.end[longest] = upper.begin[longest] =
      (roots.begin[longest] + roots.end[longest]) / 2;
    find_roots(lower, near, found);
    find_roots(upper, near, found);
  }

  /// Counts a box that no surface touches.
  void
  SurfaceCells::add_volume(const Box &box)
  {
    const Point size   = box.intersection(grid.model.domain.box).size();
    double      volume = 1;
    for (unsigned int d = 0; d < grid.dim; ++d)
      volume *= std::max(0.0, size[d]);
    if (const std::uint32_t object = scene.object_in(box); object != none)
      coverage[object].volume += volume;
  }

  /// The level that a cut cell needs along each axis.
  std::array<unsigned int, 3>
  SurfaceCells::least_levels_of(const CellId &id) const
  {
    // The field is nearly singular within half a cell of an edge, and pieces
    // from that far may join it.
    const Box cell = grid.box(id), box = surroundings(cell);
    double    size = HUGE_VAL; // That the mouths of gaps ask for.
    for (const unsigned int m : mouth_index.meeting(box))
      size = std::min(size, mouths[m].cell_size());
    const unsigned int grading =
      (edge_level > least_level || size < HUGE_VAL) && edges.meet(box) ?
        edge_level :
        0;

    // The edges of a mouth are graded from its size on, so that each pass of an
    // accuracy refines it too.
    std::array<unsigned int, 3> levels{};
    for (unsigned int d = 0; d < grid.dim; ++d)
      levels[d] =
        std::clamp<double>(id.level[d] + grading +
                             std::ceil(std::log2(cell.size()[d] / size)),
                           std::max(least_level, grading),
                           max_level);
    return levels;
  }

  bool
  SurfaceCells::is_too_coarse(const CellId &id) const
  {
    const std::array<unsigned int, 3> least = least_levels_of(id);
    for (unsigned int d = 0; d < grid.dim; ++d)
      if (id.level[d] < least[d])
        return true;
    return near_wires.count(id) > 0;
  }

  /// Most of a wire's field lies within its @p width, in cells, and along a
  /// line the error adds up. Whole cells hold that field, but elements have far
  /// fewer polynomials: a coaxial line errs 15 times more if the outer ones
  /// stay.
  void
  SurfaceCells::add_wire_surroundings(const CellId &id, const double width)
  {
    const std::uint64_t          reach = std::max(std::ceil(width), 1.0);
    std::array<std::uint64_t, 3> first{}, last{};
    for (unsigned int d = 0; d < grid.dim; ++d)
      {
        first[d] = id.index[d] - std::min(id.index[d], reach);
        last[d]  = id.index[d] + reach;
      }
    CellId near     = id;
    auto &[x, y, z] = near.index;
    for (x = first[0]; x <= last[0]; ++x)
      for (y = first[1]; y <= last[1]; ++y)
        for (z = first[2]; z <= last[2]; ++z)
          near_wires.insert(near);
  }

  unsigned int
  SurfaceCells::known_cuts(const CellId &id) const
  {
    if (const auto known = cuts.find(id); known != cuts.end())
      return known->second;
    unsigned int axes = 0;
    for (const auto &[span, levels] : regions)
      for (unsigned int d = 0; d < grid.dim; ++d)
        axes |= (levels[d] > id.level[d] && span.overlaps(id.span())) << d;
    if (mouths.empty())
      return axes;

    // Outside a mouth the field falls as the inverse of the distance, so every
    // cell must be about as far from it as it is large. That goes on with the
    // grading of edges, down to the width of the gap.
    const Box cell = grid.box(id);
    for (const unsigned int m : mouth_index.meeting(surroundings(cell)))
      {
        const double size =
          std::max(std::ldexp(mouths[m].cell_size(), -int(edge_level)),
                   std::max(mouths[m].width, mouths[m].length));
        for (unsigned int d = 0; d < grid.dim; ++d)
          axes |= (cell.size()[d] > size) << d;
      }
    return axes;
  }

  /// What becomes of one cell, unless a wire nearby asks for more.
  struct SurfaceCells::Outcome
  {
    bool
    is_cut() const
    {
      return cell && cell->is_cut();
    }

    unsigned int                axes = 0; ///< Along which to bisect it.
    std::unique_ptr<CellPieces> cell;     ///< If it is kept, and has surfaces.

    /// By object: the volume in the cell, and the least width in cells.
    std::vector<std::pair<std::uint32_t, double>> volumes;
    std::map<std::uint32_t, double>               widths;
  };

  SurfaceCells::Outcome
  SurfaceCells::examine(const CellId &id) const
  {
    Outcome outcome;
    if ((outcome.axes = known_cuts(id)))
      return outcome;
    auto   cell      = make_cell(id);
    double narrowest = HUGE_VAL;
    for (const Fragment &fragment :
         std::vector(std::move(cell->convex.samples)))
      if (cell->is_cut())
        {
          double &width =
            outcome.widths.try_emplace(fragment.object, HUGE_VAL).first->second;
          width     = std::min(width, relative_width(scene, id, fragment));
          narrowest = std::min(narrowest, width);
        }
    const unsigned int for_wires = narrowest < cells_across ? most_level : 0;
    const std::array<unsigned int, 3> least =
      cell->is_cut() ? least_levels_of(id) : std::array<unsigned int, 3>{};
    bool is_needed = cell->is_cut();
    for (unsigned int d = 0; d < grid.dim; ++d)
      {
        outcome.axes |= (id.level[d] < std::max(for_wires, least[d])) << d;
        is_needed = is_needed || cell->convex.may_have_sheet(2 * d) ||
                    cell->convex.may_have_sheet(2 * d + 1);
      }
    outcome.volumes = std::move(cell->volumes);
    if (is_needed && !outcome.axes)
      outcome.cell = std::move(cell);
    return outcome;
  }

  /**
   * Refuses a scene whose cut cells would not fit into the memory, by a sample
   * of the @p ids that are yet to be divided. To count them all can take
   * minutes.
   *
   * Each sample follows one random child through the bisections. If it ends in
   * a cut cell, that stands for as many as the product of the numbers of
   * choices on its way. The mean of these weights is the number of cut cells,
   * without bias: this is Knuth's estimate of the size of a tree.
   */
  void
  SurfaceCells::refuse_too_many(const std::vector<CellId> &ids) const
  {
    // So the samples add a sixteenth to the work at most.
    constexpr std::size_t n_samples = 256;
    if (ids.size() < 16 * n_samples)
      return;

    std::vector<double> weights(n_samples);
    communicator.in_parallel(
      n_samples, 1, [&](const std::size_t sample, std::size_t) {
        std::mt19937 random(sample);
        double       weight  = ids.size();
        CellId       id      = ids[random() % ids.size()];
        Outcome      outcome = examine(id);
        while (outcome.axes != 0)
          {
            const std::vector<std::uint32_t> objects =
              scene.objects_near(grid.box(id));
            std::vector<CellId> touched;
            for (const CellId &child : children(id, outcome.axes))
              if (!scene.surfaces_near(grid.box(child), objects).empty())
                touched.push_back(child);
            if (touched.empty())
              return;
            weight *= touched.size();
            id      = touched[random() % touched.size()];
            outcome = examine(id);
          }
        weights[sample] = outcome.is_cut() ? weight : 0;
      });

    // Three standard errors below the mean, chance refuses no scene that fits.
    double mean = 0, variance = 0;
    for (const double weight : weights)
      mean += weight / n_samples;
    for (const double weight : weights)
      variance += std::pow(weight - mean, 2) / (n_samples - 1);
    check_cut_cells(grid,
                    cells.size() + mean - 3 * std::sqrt(variance / n_samples),
                    memory);
  }

  /// Keeps or bisects each of some cells that surfaces touch. Returns the
  /// children that surfaces touch.
  std::vector<CellId>
  SurfaceCells::divide(const std::vector<CellId> &ids)
  {
    // One round alone may fill the memory, so the cells count as they come.
    // Other threads go on after a refusal, so it is due before each cell.
    std::vector<Outcome>     outcomes(ids.size());
    std::atomic<std::size_t> n_kept = cells.size();
    const auto               take   = [&](const std::size_t i, std::size_t) {
      check_cut_cells(grid, n_kept, memory);
      outcomes[i] = examine(ids[i]);
      n_kept += outcomes[i].is_cut();
    };
    communicator.in_parallel(ids.size(), 1, take);

    for (std::size_t i = 0; i < ids.size(); ++i)
      for (const auto &[object, width] : outcomes[i].widths)
        if (width < cells_across && width <= widest_wire &&
            scene.is_metal(object) && ids[i].level[0] < most_level &&
            least_level < most_level)
          add_wire_surroundings(ids[i], width);
    for (std::size_t i = 0; i < ids.size(); ++i)
      if (Outcome &outcome = outcomes[i]; outcome.cell &&
                                          outcome.cell->is_cut() &&
                                          near_wires.count(ids[i]) > 0)
        outcome.axes = (1U << grid.dim) - 1;

    std::vector<CellId> next;
    double              n_crossed = cells.size();
    for (std::size_t i = 0; i < ids.size(); ++i)
      if (Outcome &outcome = outcomes[i]; outcome.axes)
        {
          cuts[ids[i]] = outcome.axes;
          const std::vector<std::uint32_t> objects =
            scene.objects_near(grid.box(ids[i]));
          for (const CellId &child : children(ids[i], outcome.axes))
            if (scene.surfaces_near(grid.box(child), objects).empty())
              add_volume(grid.box(child));
            else
              next.push_back(child);
          is_bisected = is_bisected || !outcome.widths.empty();
          n_crossed += outcome.widths.empty() ? 0 : 1U << (grid.dim - 1);
        }
      else
        {
          if (ids[i].level != CellId().level)
            finest.insert(ids[i]);
          for (const auto &[object, volume] : outcome.volumes)
            coverage[object].volume +=
              grid.n_absorbing_axes(ids[i]) == 0 ? volume : 0;
          for (const auto &[object, width] : outcome.widths)
            {
              ++coverage[object].n_cut;
              coverage[object].level =
                std::max<unsigned int>(coverage[object].level, ids[i].level[0]);
              coverage[object].n_coarse += width < cells_across / 2;
              coverage[object].narrowest =
                std::min(coverage[object].narrowest, width);
            }
          if (outcome.cell)
            {
              n_crossed += outcome.cell->is_cut();
              numbers[ids[i]] = cells.size();
              cells.push_back(std::move(outcome.cell));
            }
        }
    check_cut_cells(grid, n_crossed, memory);
    return next;
  }

  void
  SurfaceCells::for_each_leaf(
    const CellId                              &id,
    const Span                                &span,
    const std::function<void(const CellId &)> &visit) const
  {
    if (!id.span().overlaps(span))
      return;
    const unsigned int axes = known_cuts(id);
    if (!axes)
      return visit(id);
    for (const CellId &child : children(id, axes))
      for_each_leaf(child, span, visit);
  }

  bool
  SurfaceCells::is_barrier(const CellId      &a,
                           const unsigned int face,
                           const CellId      &b) const
  {
    const unsigned int d = face / 2;
    if (a.root(d) == b.root(d))
      return false;
    bool found = grid.absorption(a, d) > 0 || grid.absorption(b, d) > 0 ||
                 FaceFilms::may_lie_on(grid, a, face);
    for (const Port &port : grid.model.ports)
      found = found || (port.axis == d &&
                        RootRange(grid, port.rectangle).has_face(a, face));
    for (const auto &source : grid.model.sources)
      if (const RootRange range(grid, source->region()); source->plane_wave())
        found = found || range.contains(a) != range.contains(b);
    return found;
  }

  /// Adds the contacts on a face, without their portals.
  void
  SurfaceCells::list_contacts(const std::uint32_t cell, const unsigned int face)
  {
    const CellId       id     = cells[cell]->id;
    const unsigned int d      = face / 2;
    const std::int64_t period = std::int64_t(grid.n_roots(d)) << max_level;
    Span               beyond = id.span();
    const std::int64_t next   = face % 2 ? beyond.end[d] : beyond.begin[d] - 1;
    const bool         leaves = next < 0 || next >= period;
    if (leaves && !grid.model.domain.is_periodic(d))
      {
        if (listed.insert({cell, none, face}).second)
          contacts.push_back({{cell, none}, face, {id, id}, {}, true, {}});
        return;
      }

    beyond.begin[d] = (next + period) % period;
    beyond.end[d]   = beyond.begin[d] + 1;
    CellId root;
    for (unsigned int a = 0; a < 3; ++a)
      root.index[a] = beyond.begin[a] >> max_level;
    for_each_leaf(root, beyond, [&](const CellId &other) {
      const auto [place, is_new] = numbers.try_emplace(other, cells.size());
      if (is_new)
        cells.push_back(make_cell(other));
      if (!listed
             .insert({face % 2 ? cell : place->second,
                      face % 2 ? place->second : cell,
                      d})
             .second)
        return;

      Contact contact{{cell, place->second},
                      face,
                      {id, other},
                      {},
                      leaves || is_barrier(id, face, other),
                      {}};
      contact.shift[d] =
        leaves * (face % 2 ? 1 : -1) * grid.model.domain.box.size()[d];
      for (unsigned int a = 0; a < 3; ++a)
        for (CellId &patch : contact.patches)
          if (const CellId &finer = id.level[a] > other.level[a] ? id : other;
              a != d)
            std::tie(patch.index[a], patch.level[a]) =
              std::pair(finer.index[a], finer.level[a]);
      contacts.push_back(std::move(contact));
    });
  }

  void
  SurfaceCells::add_cut_cells(std::vector<std::uint32_t> added)
  {
    // Only the constructor leaves contacts without portals behind.
    std::size_t first = is_cut.empty() ? 0 : contacts.size();
    while (!added.empty() || first < contacts.size())
      {
        for (const std::uint32_t cell : added)
          for (unsigned int face = 0; face < 2 * grid.dim; ++face)
            list_contacts(cell, face);
        is_cut.resize(cells.size());
        for (const std::uint32_t cell : added)
          {
            is_cut[cell] = true;
            if (cells[cell]->id.level != CellId().level)
              finest.insert(cells[cell]->id);
          }

        communicator.in_parallel(
          contacts.size() - first, 1, [&](const std::size_t i, std::size_t) {
            Contact          &contact = contacts[first + i];
            const CellPieces &own     = *cells[contact.cells[0]],
                             *other   = contact.cells[1] == none ?
                                          nullptr :
                                          cells[contact.cells[1]].get();
            own.convex.for_each_portal(
              contact.face,
              face_polygon(scene.solid(grid.box(contact.patches[0])),
                           contact.face),
              other ? &other->convex : nullptr,
              contact.shift,
              [&](Portal &&portal, bool) {
                portal.regions = {own.piece_of(portal.regions[0]),
                                  other ? other->piece_of(portal.regions[1]) :
                                          none};
                contact.portals.push_back(std::move(portal));
              });
          });

        added.clear();
        for (; first < contacts.size(); ++first)
          for (const unsigned int side : {0, 1})
            if (const std::uint32_t cell = contacts[first].cells[side];
                cell != none && !is_cut[cell] &&
                !is_uniform(contacts[first], side))
              {
                is_cut[cell] = true;
                added.push_back(cell);
              }
      }
  }
} // namespace hpmaxwell
