#include "metal_gaps.h"

#include "discretization/pieces/piece_groups.h"
#include "model/cleaning/sensitivity.h"
#include "model/sides.h"
#include "wall_polygons.h"

namespace hpmaxwell
{
  namespace
  {
    /// A gap is narrow if a root cell spans more of its widths than the first
    /// number, and the cells at its mouth then span no more than the second.
    /// The edges there are graded as any others are. At degree 3, a slit
    /// transmits half of what it should through cells of 8 widths, 82% at 4 and
    /// 92% at 2, so from there on each bisection shows how much is still
    /// missing.
    constexpr double narrow_ratio = 8, widths_per_cell = 4;

    /// A gap is not kept if a cell would be bisected more often than this, or
    /// if its mouths would pass through more cells. Each of those has some
    /// twenty cut cells around it, and each bisection halves the time step.
    constexpr double most_bisections = 12, most_cells_along_mouths = 256;

    /// The size of a cell along a unit vector.
    double
    size_along(const Grid &grid, const CellId &id, const Point &direction)
    {
      double size = 0;
      for (unsigned int d = 0; d < grid.dim; ++d)
        size += direction[d] * direction[d] * grid.size(id, d);
      return size;
    }

    double
    longest_side(const Grid &grid, const CellId &id)
    {
      const Point size = grid.box(id).size();
      return std::max({size[0], size[1], size[2]});
    }

    /// A vector without the round-off along an axis that the case lacks, which
    /// would lead out of the domain.
    Point
    flattened(Point vector, const unsigned int dim)
    {
      vector[2] *= dim == 3;
      return vector;
    }

    /// Unit vectors at right angles to another, within the case's dimensions.
    std::vector<Point>
    tangents_of(const Point &across, const unsigned int dim)
    {
      Point first =
        cross(across, std::abs(across[2]) < 0.8 ? Point(0, 0, 1) : Point(1));
      first = 1 / norm(first) * first;
      std::vector<Point> all;
      const unsigned int n = dim == 2 ? 2 : 8;
      for (unsigned int k = 0; k < n; ++k)
        all.push_back(
          flattened(std::cos(2 * pi * k / n) * first +
                      std::sin(2 * pi * k / n) * cross(across, first),
                    dim));
      return all;
    }

    /// The shift by whole periods that takes a point into the domain.
    Point
    shift_into(const Domain &domain, const Point &point)
    {
      Point shift;
      for (unsigned int d = 0; d < 3; ++d)
        if (const double period = domain.box.size()[d];
            domain.is_periodic(d) && period > 0)
          shift[d] =
            -period * std::floor((point[d] - domain.box.lower[d]) / period);
      return shift;
    }

    /// The length of the stretch without metal that lies nearest to a point, on
    /// the line along @p across through the true scene. It is infinite unless
    /// metal ends it on both sides within @p reach.
    double
    true_width(const Model &model,
               const Point &point,
               const Point &across,
               const double reach)
    {
      const Point from = point - reach * across, to = point + reach * across;
      const auto  at = [&](const double t) { return from + t * (to - from); };

      // The line may go on in the next period.
      const auto shift = [&](const Point &p) {
        return shift_into(model.domain, p);
      };
      std::vector<double> ends =
        model.scene.crossings(from + shift(from), to + shift(from));
      if (shift(to) != shift(from))
        for (const double t :
             model.scene.crossings(from + shift(to), to + shift(to)))
          ends.push_back(t);
      for (unsigned int side = 0; side < 2 * model.dim; ++side)
        if (const double step = (to - from)[side / 2]; step != 0)
          ends.push_back((side_plane(model.domain, side) - from[side / 2]) /
                         step);
      ends.insert(ends.end(), {0, 1});
      for (double &t : ends)
        t = std::clamp(t, 0.0, 1.0);
      std::sort(ends.begin(), ends.end());

      // Surfaces that coincide leave intervals of round-off between them.
      ends.erase(std::unique(ends.begin(),
                             ends.end(),
                             [](const double a, const double b) {
                               return b - a < 1e-9;
                             }),
                 ends.end());

      const auto middle = [&](const std::size_t i) {
        return at((ends[i] + ends[i + 1]) / 2);
      };
      const auto is_sheet_after = [&](const std::size_t i) {
        const Point here = middle(i), next = middle(i + 1);
        return shift(here) == shift(next) &&
               model.scene.blocks(here + shift(here), next + shift(next));
      };
      const auto is_open = [&](const std::size_t i) {
        if (i + 1 >= ends.size())
          return false;
        const Point inside = middle(i) + shift(middle(i));
        return model.domain.box.contains(inside) &&
               !model.scene.materials()[model.scene.material_at(inside)].metal;
      };
      double width = HUGE_VAL, nearest = HUGE_VAL;
      for (std::size_t i = 0; i + 1 < ends.size(); ++i)
        if (is_open(i))
          {
            const std::size_t first = i;
            while (is_open(i + 1) && !is_sheet_after(i))
              ++i;
            const double way = std::max(ends[first] - 0.5, 0.5 - ends[i + 1]);
            if (first > 0 && i + 2 < ends.size() && way < nearest)
              std::tie(nearest, width) =
                std::pair(way, 2 * reach * (ends[i + 1] - ends[first]));
          }
      return width;
    }

    /// Where the true surfaces are nearest within @p reach of a mouth, and
    /// their distance there, by a compass search. It ends once they are @p
    /// touching.
    std::pair<Point, double>
    true_neck(const Model    &model,
              const GapMouth &mouth,
              const double    reach,
              const double    touching)
    {
      const std::vector<Point> tangents = tangents_of(mouth.across, model.dim);
      Point                    best     = mouth.position;
      double       width    = true_width(model, best, mouth.across, reach);
      const double at_mouth = width;
      for (double step = reach / 2; step > touching && width > touching;)
        {
          const Point center = best;
          for (const Point &tangent : tangents)
            if (const Point trial = center + step * tangent;
                norm(trial - mouth.position) <= reach)
              if (const double own =
                    true_width(model, trial, mouth.across, reach);
                  own < 0.999 * width)
                std::tie(best, width) = std::pair(trial, own);
          if (best == center)
            step /= 2;
        }

      // In a hollow of radius R, a chord at the depth h is sqrt(8 R h) long. So
      // it is still far longer than `touching` where the search ends, though it
      // vanishes one step further on, and grows by half one step back. Either
      // counts as wider. Beside a true neck the width stays as it is, on one
      // side at least.
      const auto is_far_wider = [&](const Point &step) {
        return true_width(model, best + step, mouth.across, reach) >
               1.5 * width;
      };
      const auto ends_chord = [&](const Point &tangent) {
        return is_far_wider(4 * touching * tangent) &&
               is_far_wider(-4 * touching * tangent);
      };
      if (width < at_mouth / 2 &&
          std::any_of(tangents.begin(), tangents.end(), ends_chord))
        width = 0;
      return {best, width};
    }

    /// What one wall bounds of a gap.
    struct GapSide
    {
      Box    bounds;
      double reach;           ///< Of the search from it.
      double area        = 0; ///< If its middle lies in the gap.
      double capacitance = 0; ///< That area over the width there.

      std::vector<GapMouth> mouths;     ///< At its vertices and in its middle.
      double                excess = 0; ///< The largest of theirs.

      /// Whether the cell is too large for one of them, as it is.
      bool is_closed = false;

      /// Its edges that run along a mouth, by their ends.
      std::vector<std::array<GapMouth, 2>> lips;
    };

    /// Looks from one wall for other metal that is very near.
    class GapSearch
    {
    public:
      GapSearch(const SurfaceCells &surface,
                const SharpEdges   &edges,
                const WallPolygons &all,
                const unsigned int  number)
        : scene(surface.scene)
        , edges(edges)
        , all(all)
        , wall(all.walls[number])
        , cell(surface.cells[wall.cell]->id)
        , id{{cell.root(0), cell.root(1), cell.root(2)}, {}}
        , reach(longest_side(scene.grid, id) / narrow_ratio)
      {
        // Only walls that look at each other can form a gap, which spares the
        // neighbours on a smooth solid any further test.
        if (surface.is_cut[wall.cell] && scene.grid.n_absorbing_axes(id) == 0)
          for (const unsigned int w : all.near(wall.bounds.grown(reach)))
            if (w != number &&
                (wall.is_sheet || all.walls[w].is_sheet ||
                 dot(wall.outwards, all.walls[w].outwards) < -0.1))
              opposite.push_back(w);
      }

      std::optional<GapSide>
      side() const
      {
        if (opposite.empty())
          return std::nullopt;

        // The vertices come first, and the middle last.
        Polygon points = *wall.polygon;
        points.push_back(centroid(*wall.polygon));
        std::vector<std::optional<GapMouth>> found;
        std::optional<GapSide>               side;
        for (Point &point : points)
          {
            point = flattened(point, scene.grid.dim);
            const std::optional<GapMouth> &gap =
              found.emplace_back(gap_at(point));
            if (!gap)
              continue;
            const Box around =
              Box{gap->position, gap->position}.grown(gap->width);
            if (!side)
              side = GapSide{around, reach, 0, 0, {}, 0, false, {}};
            side->bounds = side->bounds.hull(around);
            if (is_mouth(gap))
              {
                side->mouths.push_back(*gap);
                side->excess =
                  std::max(side->excess, gap->excess(scene.grid, id));
                side->is_closed =
                  side->is_closed || gap->excess(scene.grid, cell) > 1;
              }
          }
        if (!side)
          return side;

        if (const std::optional<GapMouth> &middle = found.back())
          {
            side->area = std::abs(dot(area_vector(*wall.polygon), //
                                      middle->across)) /
                         scene.depth;
            side->capacitance = side->area / middle->width;
          }
        const std::size_t n = wall.polygon->size();
        for (std::size_t i = 0; i < n && scene.grid.dim == 3; ++i)
          if (const auto &a = found[i], &b = found[(i + 1) % n];
              a && b && is_mouth(a) && is_mouth(b))
            {
              // An edge may also lead through the gap, from mouth to mouth.
              const std::optional<GapMouth> between =
                gap_at(0.5 * (points[i] + points[(i + 1) % n]));
              if (between && between->cell_size() <
                               2 * std::max(a->cell_size(), b->cell_size()))
                side->lips.push_back({*a, *b});
            }
        return side;
      }

      /// The reverse of a gap that facets make: a true one between curved
      /// bodies, so narrow that their facets meet. No cells can open it again.
      std::optional<MetalGap>
      bridged_gap() const
      {
        const std::optional<Point> contact = flat_contact();
        if (!contact)
          return std::nullopt;
        const Model &model  = scene.grid.model;
        const Point  across = flattened(wall.outwards, model.dim);
        const auto [neck, width] =
          true_neck(model, {*contact, across, 0, 0}, 2 * reach, all.touching);

        // A search that runs to its limit is on its way into a wedge.
        if (width <= all.touching || width == HUGE_VAL ||
            norm(neck - *contact) > 1.5 * reach)
          return std::nullopt;

        // If the width doubles at a distance s from the neck, the capacitance
        // is that of flat plates of the depth pi s.
        const std::vector<Point> tangents = tangents_of(across, model.dim);
        const auto               is_wide_at =
          [&, center = neck, least = width](const double s) {
            return std::any_of(tangents.begin(),
                               tangents.end(),
                               [&](const Point &tangent) {
                                 return true_width(model,
                                                   center + s * tangent,
                                                   across,
                                                   2 * reach) > 2 * least;
                               });
          };
        double s = width;
        while (s < reach && !is_wide_at(2 * s))
          s *= 2;
        return MetalGap{
          Box{neck, neck}.grown(reach),
          neck,
          width,
          std::min(1.0, width * Sensitivity(model).of_gap(pi * s, HUGE_VAL)),
          false,
          {}};
      }

    private:
      /// A vertex at which the wall meets one that all but faces it.
      std::optional<Point>
      flat_contact() const
      {
        for (const unsigned int w : opposite)
          if (const WallPolygons::Wall &other = all.walls[w];
              !wall.is_sheet && !other.is_sheet &&
              dot(wall.outwards, other.outwards) < -0.9)
            for (Point point : *wall.polygon)
              {
                point = flattened(point, scene.grid.dim);
                if (norm(nearest_point(*other.polygon, point) - point) <=
                    all.touching)
                  return point;
              }
        return std::nullopt;
      }

      bool
      is_mouth(const std::optional<GapMouth> &gap) const
      {
        return gap && gap->excess(scene.grid, id) > 1;
      }

      /// The gap at a point of the wall. Its length is infinite if it stays
      /// narrow all around.
      std::optional<GapMouth>
      gap_at(const Point &point) const
      {
        // A sheet meets metal beside it only from its rim. Anywhere else, that
        // is the sheet itself.
        const bool is_on_rim =
          wall.is_sheet && edges.meet(Box{point, point}.grown(reach / 10));

        std::vector<std::tuple<double, unsigned int, Point>> near;
        for (const unsigned int w : opposite)
          {
            const WallPolygons::Wall &other = all.walls[w];
            const Point               step =
              flattened(nearest_point(*other.polygon, point) - point,
                        scene.grid.dim);
            const double width = norm(step);
            if (width > all.touching && wall.faces(step) &&
                other.faces(-1 * step) &&
                (is_on_rim || !wall.is_sheet ||
                 std::abs(dot(step, wall.outwards)) > width / 2) &&
                narrow_ratio * width <
                  size_along(scene.grid, id, 1 / width * step))
              near.emplace_back(width, w, step);
          }
        if (near.empty())
          return std::nullopt;
        std::sort(near.begin(), near.end());

        // Metal that a current reaches by a short way has the same potential.
        const std::set<unsigned int> own = all.connected(point, 2 * reach);
        for (const auto &[width, w, step] : near)
          if (own.count(w) == 0)
            {
              GapMouth gap{point + 0.5 * step, 1 / width * step, width, 0};
              gap.length = widening(gap);

              // So has the other face of a slender wedge, whose tip is about as
              // far away as it takes to widen.
              if (is_mouth(gap) && 3 * gap.length > 2 * reach &&
                  all.connected(point, 3 * gap.length).count(w) > 0)
                return std::nullopt;
              return gap;
            }
        return std::nullopt;
      }

      /// How far one must go sideways from the middle of a gap until it is two
      /// or three times as wide. It is infinite beyond half a cell.
      double
      widening(const GapMouth &gap) const
      {
        const Domain            &domain = scene.grid.model.domain;
        const double             limit  = longest_side(scene.grid, id) / 2;
        const Point              half   = 1.25 * gap.width * gap.across;
        const std::vector<Point> tangents =
          tangents_of(gap.across, scene.grid.dim);
        for (int k = 0; std::ldexp(gap.width, k) < limit; ++k)
          for (const Point &tangent : tangents)
            if (const Point at =
                  gap.position + std::ldexp(gap.width, k) * tangent;
                domain.box.contains(at + shift_into(domain, at)) &&
                !blocks(gap.position, at) &&
                !(blocks(at, at + half) && blocks(at, at - half)))
              return std::ldexp(gap.width, k);
        return HUGE_VAL;
      }

      /// Whether metal lies between two points, in the period of either.
      bool
      blocks(const Point &from, const Point &to) const
      {
        const auto blocks_shifted = [&](const Point &shift) {
          const Point a = from + shift, b = to + shift;
          return scene.blocks(a,
                              b,
                              scene.objects_near(
                                Box{a, a}.hull({b, b}).grown(all.touching)));
        };
        const Domain &domain = scene.grid.model.domain;
        const Point   first  = shift_into(domain, from),
                    last     = shift_into(domain, to);
        return blocks_shifted(first) || (last != first && blocks_shifted(last));
      }

      const FacetedScene       &scene;
      const SharpEdges         &edges;
      const WallPolygons       &all;
      const WallPolygons::Wall &wall;
      const CellId              cell; ///< That of the wall.

      /// Its root cell, against which gaps are measured. Bisections for other
      /// reasons do not grade the cells around a mouth, nor follow the passes.
      const CellId id;

      const double              reach; ///< The widest gap that counts there.
      std::vector<unsigned int> opposite;
    };

    /// The sides that hang together, by gap.
    std::vector<std::vector<const GapSide *>>
    group_sides(const std::vector<std::optional<GapSide>> &by_wall)
    {
      std::vector<const GapSide *> sides;
      std::vector<Box>             bounds;
      for (const std::optional<GapSide> &side : by_wall)
        if (side)
          {
            sides.push_back(&*side);
            bounds.push_back(side->bounds);
          }
      const BoxIndex index(bounds);
      PieceGroups    groups(sides.size());
      for (std::uint32_t s = 0; s < sides.size(); ++s)
        for (const unsigned int other : index.meeting(bounds[s]))
          groups.join(groups.find(s), groups.find(other));

      std::map<std::uint32_t, std::vector<const GapSide *>> by_gap;
      for (std::uint32_t s = 0; s < sides.size(); ++s)
        by_gap[groups.find(s)].push_back(sides[s]);
      std::vector<std::vector<const GapSide *>> all;
      all.reserve(by_gap.size());
      for (auto &[first, members] : by_gap)
        all.push_back(std::move(members));
      return all;
    }

    /// The number of cells that a lip will pass through.
    double
    n_cells_along(const std::array<GapMouth, 2> &lip)
    {
      return norm(lip[1].position - lip[0].position) /
             std::max(lip[0].cell_size(), lip[1].cell_size());
    }

    /// The mouths of some sides, with one for each cell along their lips.
    /// Each is repeated beyond the nearer of two periodic sides, where the
    /// cells may border on it too.
    std::vector<GapMouth>
    list_mouths(const std::vector<const GapSide *> &sides, const Model &model)
    {
      std::vector<GapMouth> all;
      for (const GapSide *side : sides)
        {
          all.insert(all.end(), side->mouths.begin(), side->mouths.end());
          for (const auto &lip : side->lips)
            {
              const auto &[a, b]   = lip;
              const unsigned int n = std::ceil(2 * n_cells_along(lip));
              for (unsigned int i = 1; i < n; ++i)
                all.emplace_back(a.cell_size() > b.cell_size() ? a : b)
                  .position =
                  a.position + double(i) / n * (b.position - a.position);
            }
        }
      const Box &box = model.domain.box;
      for (unsigned int d = 0; d < model.dim; ++d)
        if (model.domain.is_periodic(d))
          for (std::size_t m = 0, n = all.size(); m < n; ++m)
            {
              GapMouth image = all[m];
              image.position[d] +=
                std::copysign(box.size()[d],
                              box.center()[d] - image.position[d]);
              all.push_back(image);
            }
      return all;
    }

    /// The gap between some sides, unless it has no mouth or is not meant.
    std::optional<MetalGap>
    make_gap(const std::vector<const GapSide *> &sides,
             const Model                        &model,
             const double                        touching,
             const bool                          may_be_bisected)
    {
      // Each sum takes in both sides of the gap, so half of it counts.
      Box             bounds = sides[0]->bounds;
      double          area = 0, capacitance = 0, n_cells = 0, excess = 0;
      const GapMouth *narrowest = nullptr;
      double          reach     = 0;
      for (const GapSide *side : sides)
        {
          bounds = bounds.hull(side->bounds);
          area += side->area / 2;
          capacitance += side->capacitance / 2;
          excess = std::max(excess, side->excess);
          for (const auto &lip : side->lips)
            n_cells += n_cells_along(lip) / 2;
          for (const GapMouth &mouth : side->mouths)
            if (!narrowest || mouth.width < (1 - 1e-6) * narrowest->width)
              std::tie(narrowest, reach) = std::pair(&mouth, side->reach);
        }
      // The facets of a curved body may leave a gap where the body does not.
      if (!narrowest ||
          true_neck(model, *narrowest, 2 * reach, touching).second <= touching)
        return std::nullopt;

      // Parallel plates of the same area and capacitance stand in for it.
      // Between rims there is no area, and then the whole result is at stake.
      const double depth = model.dim == 2 ? area : area / norm(bounds.size());
      const double effect =
        area > 0 ? std::min(1.0,
                            area / capacitance *
                              Sensitivity(model).of_gap(depth, HUGE_VAL)) :
                   1;
      const bool is_kept = effect > model.domain.geometry_tolerance &&
                           may_be_bisected &&
                           std::log2(excess) <= most_bisections &&
                           n_cells <= most_cells_along_mouths;
      if (!is_kept && std::none_of(sides.begin(),
                                   sides.end(),
                                   std::mem_fn(&GapSide::is_closed)))
        return std::nullopt;
      return MetalGap{bounds,
                      narrowest->position,
                      narrowest->width,
                      effect,
                      is_kept,
                      is_kept ? list_mouths(sides, model) :
                                std::vector<GapMouth>()};
    }
  } // namespace

  double
  GapMouth::cell_size() const
  {
    return std::max(widths_per_cell * width, 2 * length);
  }

  double
  GapMouth::excess(const Grid &grid, const CellId &id) const
  {
    // A gap that widens slowly needs no cells shorter than that takes.
    return std::min(size_along(grid, id, across) / (narrow_ratio * width),
                    longest_side(grid, id) / (2 * length));
  }

  std::vector<MetalGap>
  MetalGap::find(const SurfaceCells &surface,
                 const SharpEdges   &edges,
                 const Communicator &communicator,
                 const bool          may_be_bisected)
  {
    const WallPolygons                   all(surface);
    std::vector<std::optional<GapSide>>  sides(all.n_originals);
    std::vector<std::optional<MetalGap>> bridged(sides.size());
    communicator.in_parallel(
      sides.size(), 64, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t w = begin; w < end; ++w)
          {
            const GapSearch search(surface, edges, all, w);
            sides[w]   = search.side();
            bridged[w] = search.bridged_gap();
          }
      });

    // Several walls lead to each gap that is bridged.
    std::vector<MetalGap> gaps;
    for (const std::optional<MetalGap> &gap : bridged)
      if (gap &&
          std::none_of(gaps.begin(), gaps.end(), [&](const MetalGap &other) {
            return other.bounds.meets(gap->bounds);
          }))
        gaps.push_back(*gap);
    for (const std::vector<const GapSide *> &members : group_sides(sides))
      if (std::optional<MetalGap> gap = make_gap(
            members, surface.scene.grid.model, all.touching, may_be_bisected))
        gaps.push_back(std::move(*gap));
    return gaps;
  }
} // namespace hpmaxwell
