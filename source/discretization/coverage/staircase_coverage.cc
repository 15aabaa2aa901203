#include "staircase_coverage.h"

#include "hidden_objects.h"
#include "model/sample_points.h"
#include "model/sides.h"

namespace hpmaxwell
{
  namespace
  {
    /// The part of its volume that a staircase may misplace. A metal sphere's
    /// back-scatter errs by 0.6 dB at 6%, and by 2.3 dB at 12%.
    constexpr double volume_limit = 0.1;

    /// The same for the outline of a sheet, whose errors cancel more.
    constexpr double outline_limit = 0.2;

    /// Pairs of coordinates along a line, ascending.
    using Intervals = std::vector<std::array<double, 2>>;

    double
    length(const Intervals &intervals)
    {
      double sum = 0;
      for (const auto &[from, to] : intervals)
        sum += to - from;
      return sum;
    }

    double
    common_length(const Intervals &some, const Intervals &others)
    {
      double sum = 0;
      for (const auto &a : some)
        for (const auto &b : others)
          sum += std::max(0.0, std::min(a[1], b[1]) - std::max(a[0], b[0]));
      return sum;
    }

    /// A measure of an object, and what its staircase lacks of it or adds.
    struct Comparison
    {
      double truth = 0, lacking = 0, excess = 0;

      double
      error() const
      {
        return (lacking + excess) / truth;
      }
    };

    /**
     * Compares an object with its staircase along lines through it. On a line,
     * the crossings with the surface are exact however thin a wall is, and the
     * staircase is what the line through the voxels' centres meets.
     */
    class LineSurvey
    {
    public:
      LineSurvey(const Staircase   &staircase,
                 const unsigned int object,
                 const unsigned int n_lines)
        : staircase(staircase)
        , grid(staircase.grid)
        , scene(grid.model.scene)
        , object(object)
      {
        const Box tight =
          scene.objects()[object].bounds.intersection(grid.model.domain.box);
        for (unsigned int d = 0; d < grid.dim; ++d)
          {
            wide.lower[d] = voxel_line(d, tight.lower[d], -1.5);
            wide.upper[d] = voxel_line(d, tight.upper[d], 1.5);
          }
        wide = wide.intersection(grid.model.domain.box);

        // What is lacking lies within the object's bounds, which may be far
        // smaller than a voxel. What is added may lie anywhere in the voxels.
        for (unsigned int d = 0; d < grid.dim; ++d)
          for (unsigned int i = 0; i < n_lines; ++i)
            {
              measure(sample_point(tight, i),
                      d,
                      area(tight, d) / n_lines,
                      true);
              measure(sample_point(wide, i), d, area(wide, d) / n_lines, false);
            }
      }

      /// The mean length of a line within the object, in voxels.
      double
      thickness() const
      {
        return chords_in_voxels / n_chords;
      }

      Comparison volume;  ///< Times the dimension.
      Comparison outline; ///< The shadows along all axes together.

    private:
      double
      area(const Box &box, const unsigned int axis) const
      {
        double product = 1;
        for (unsigned int d = 0; d < grid.dim; ++d)
          product *= d == axis ? 1 : box.size()[d];
        return product;
      }

      /// A coordinate, counted in voxels.
      double
      in_voxels(const unsigned int axis, const double x) const
      {
        const std::vector<double> &lines = grid.lines(axis);
        const auto                 above =
          std::upper_bound(lines.begin() + 1, lines.end() - 1, x);
        return std::ldexp(above - lines.begin() -
                            (*above - x) / (*above - above[-1]),
                          staircase.level);
      }

      /// The face between voxels that is nearest to @p shift voxels from x.
      double
      voxel_line(const unsigned int axis,
                 const double       x,
                 const double       shift = 0) const
      {
        const std::int64_t index =
          std::clamp<std::int64_t>(std::llround(in_voxels(axis, x) + shift),
                                   0,
                                   std::int64_t(grid.n_roots(axis))
                                     << staircase.level);
        return grid.coordinate(axis, index << (max_level - staircase.level));
      }

      std::pair<Point, Point>
      segment(const Point &through, const unsigned int axis) const
      {
        Point from = through, to = through;
        from[axis] = wide.lower[axis];
        to[axis]   = wide.upper[axis];
        return {from, to};
      }

      /// Where a line lies within the object, and no later one has replaced its
      /// material.
      Intervals
      inside(const Point &through, const unsigned int axis) const
      {
        const auto [from, to]    = segment(through, axis);
        std::vector<double> cuts = scene.crossings(from, to);
        cuts.push_back(1);
        Intervals intervals;
        double    start = 0;
        for (const double end : cuts)
          {
            if (const Point middle = from + (start + end) / 2 * (to - from);
                end > start + 1e-9 && scene.object_contains(object, middle) &&
                scene.material_at(middle) == scene.objects()[object].material)
              intervals.push_back({from[axis] + start * wide.size()[axis],
                                   from[axis] + end * wide.size()[axis]});
            start = end;
          }
        return intervals;
      }

      void
      measure(const Point       &through,
              const unsigned int axis,
              const double       weight,
              const bool         is_in_bounds)
      {
        const Point center =
          staircase.voxel_center(grid.span({through, through}).begin);
        const Intervals truth    = inside(through, axis);
        Intervals       captured = inside(center, axis);
        for (auto &ends : captured)
          ends = {voxel_line(axis, ends[0]), voxel_line(axis, ends[1])};

        const auto is_hit = [&](const Point &point) {
          const auto [from, to] = segment(point, axis);
          return scene.object_crosses(object, from, to);
        };
        const bool   hit = is_hit(through), wall = is_hit(center);
        const double common = common_length(truth, captured);
        if (!is_in_bounds)
          {
            volume.excess += weight * (length(captured) - common);
            outline.excess += weight * (wall && !hit);
            return;
          }
        volume.truth += weight * length(truth);
        volume.lacking += weight * (length(truth) - common);
        outline.truth += weight * hit;
        outline.lacking += weight * (hit && !wall);
        for (const auto &[from, to] : truth)
          {
            n_chords += weight;
            chords_in_voxels +=
              weight * (in_voxels(axis, to) - in_voxels(axis, from));
          }
      }

      const Staircase   &staircase;
      const Grid        &grid;
      const Scene       &scene;
      const unsigned int object;
      Box                wide; ///< Whole voxels around the object.
      double             n_chords = 0, chords_in_voxels = 0;
    };

    std::string
    judge_object(const Staircase   &staircase,
                 const unsigned int index,
                 const unsigned int n_lines)
    {
      const Model             &model  = staircase.grid.model;
      const Scene::ObjectInfo &object = model.scene.objects()[index];
      if (!object.bounds.meets(model.domain.box))
        return {};
      if (is_replaced_sheet(model, index))
        return describe_hidden(object);
      const LineSurvey survey(staircase, index, n_lines);
      const bool       is_sheet = object.volume == 0.0;
      if (!is_sheet && survey.volume.truth == 0)
        return acts_in_side(model, index) ? "" : describe_hidden(object);

      // Metal that is far thinner than a voxel becomes a wall, as a sheet does.
      const bool is_wall =
        is_sheet || (model.scene.materials()[object.material].metal &&
                     survey.thickness() < 0.25);
      const Comparison &found = is_wall ? survey.outline : survey.volume;
      const double      limit = is_wall ? outline_limit : volume_limit;
      if (found.truth == 0 || found.error() <= limit)
        return {};

      // Each level halves the error. The present one may be small by luck, but
      // on average each end of a chord is misplaced by a quarter of a voxel.
      const double excess =
        std::max(found.error(), is_wall ? 0 : 0.5 / survey.thickness()) / limit;
      return message(
        "Object ",
        object.name,
        found.lacking > 0.9 * found.truth ? " is lost" : " is badly captured",
        ": its staircase lacks ",
        std::lround(100 * found.lacking / found.truth),
        is_wall ? "% of its outline" : "% of its volume",
        ", and adds ",
        std::lround(std::min(1e9, 100 * found.excess / found.truth)),
        "% elsewhere. Use Mesh/Surfaces = cut, or raise Geometry level to "
        "about ",
        staircase.level + std::ceil(std::log2(excess)),
        ".");
    }
  } // namespace

  std::vector<double>
  volumes_in_staircase(const Staircase &staircase, const Topology &topology)
  {
    const Grid         &grid  = topology.grid;
    const Scene        &scene = grid.model.scene;
    std::vector<double> volumes;
    for (unsigned int o = 0; o < scene.objects().size(); ++o)
      {
        Span span = grid.span(scene.objects()[o].bounds);
        for (unsigned int d = 0; d < grid.dim; ++d)
          {
            --span.begin[d];
            ++span.end[d];
          }
        std::vector<std::uint32_t> cells;
        topology.index.for_each(span, [&](const std::uint32_t c) {
          if (c < topology.n_owned &&
              grid.n_absorbing_axes(topology.ids[c]) == 0)
            cells.push_back(c);
        });

        volumes.push_back(
          topology.communicator.sum(cells.size(), [&](const std::size_t i) {
            const CellId &id = topology.ids[cells[i]];
            return scene.object_contains(
                     o, staircase.voxel_center(id.span().begin)) ?
                     grid.measure(id) :
                     0;
          }));
        const auto has_wall = [&](const std::uint32_t c) {
          for (unsigned int face = 0; face < 2 * grid.dim; ++face)
            for (const Topology::Neighbor &other : topology.neighbors(c, face))
              if (const auto [from, to] = staircase.crossing(
                    topology.ids[c], face, topology.ids[other.cell]);
                  other.wall && scene.object_crosses(o, from, to))
                return true;
          return false;
        };
        if (volumes.back() == 0 && !acts_in_side(grid.model, o) &&
            !is_replaced_sheet(grid.model, o) &&
            !topology.communicator.any(
              scene.materials()[scene.objects()[o].material].metal &&
              std::any_of(cells.begin(), cells.end(), has_wall)))
          throw InputError(scene.objects()[o].place +
                           ": the mesh misses this object. It lies outside the "
                           "domain, or is too small for Mesh/Geometry level.");
      }
    return volumes;
  }

  std::vector<std::string>
  judge_staircase(const Staircase &staircase, const Communicator &communicator)
  {
    const Model &model = staircase.grid.model;

    // A thousand lines tell a measure to about 1%. Each asks every object, so
    // many objects get fewer.
    const std::size_t  n_objects = model.scene.objects().size();
    const unsigned int n_lines =
      model.dim == 1 ? 1 : std::clamp<double>(2e4 / (n_objects + 1), 64, 1000);

    std::vector<std::string> warnings(n_objects);
    communicator.in_parallel(
      n_objects, 1, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t o = begin; o < end; ++o)
          warnings[o] = judge_object(staircase, o, n_lines);
      });
    warnings.erase(std::remove(warnings.begin(), warnings.end(), ""),
                   warnings.end());
    return warnings;
  }
} // namespace hpmaxwell
