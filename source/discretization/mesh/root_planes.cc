#include "root_planes.h"



#include <set>

#include "model/geometry/snapping.h"
#include "model/sample_points.h"

namespace hpmaxwell
{
  namespace
  {
    /// Whether a current jumps at a face of its box, at some point and time.
    bool
    jumps_at(const Source &source, const unsigned int side)
    {
      const Box box     = source.region();
      double    largest = 0, on_face = 0;
      // Times are tried over many decades, since the case's are not known.
      for (unsigned int i = 1; i <= 2000; ++i)
        {
          const double time  = std::pow(10.0, -16 + 19 * evenly_spread(i, 3));
          Point        point = sample_point(box, i);
          try
            {
              largest = std::max(largest, norm(source.current(point, time)));
              point[side / 2] = (side % 2 ? box.upper : box.lower)[side / 2];
              on_face = std::max(on_face, norm(source.current(point, time)));
            }
          catch (const std::runtime_error &)
            {
              // A formula need not be finite at times that no run reaches.
            }
        }
      return on_face > 1e-2 * largest;
    }
  } // namespace

  double
  stated_cell_size(const Grid::Settings &settings,
                   const Domain         &domain,
                   const unsigned int    axis)
  {
    const std::vector<double> &lines = domain.lines[axis];
    double                     least = domain.box.size()[axis];
    for (std::size_t i = 1; i < lines.size(); ++i)
      least = std::min(least, lines[i] - lines[i - 1]);
    if (!lines.empty())
      return least;
    return least / (settings.root_cells ? (*settings.root_cells)[axis] :
                                          Grid::usual_roots);
  }

  std::vector<double>
  inner_planes(const SceneFaces                                      &scene,
               const unsigned int                                     axis,
               const std::function<double(const SceneFaces::Face &)> &least_gap)
  {
    const Domain &domain = scene.model.domain;
    const double lower = domain.box.lower[axis], upper = domain.box.upper[axis],
                 same = domain.resolution(axis);

    std::set<double> planes = {lower, upper};
    const auto       gap_at = [&](const double plane) {
      if (plane <= lower || plane >= upper)
        return 0.0;
      const auto next = planes.lower_bound(plane);
      return std::min(*next - plane, plane - *std::prev(next));
    };
    for (const double plane : planes_of_terms(scene.model, axis))
      if (gap_at(plane) > same)
        planes.insert(plane);

    std::array<std::vector<SceneFaces::Face>, 3> by_rank;
    for (const SceneFaces::Face &face : scene.faces(axis))
      by_rank[scene.parts[face.part].kind ==
                  SceneFaces::ScenePart::Kind::medium ?
                1 :
              scene.is_buried(face) ? 2 :
                                      0]
        .push_back(face);
    for (const std::vector<SceneFaces::Face> &faces : by_rank)
      for (const SceneFaces::Face &face : faces)
        if (const double gap = gap_at(face.plane); gap > same)
          {
            // A layer would shorten the step of cut cells as much as that of
            // whole ones. Beside it, a sliver is what is far thinner still.
            double least = least_gap(face);
            if (gap <= least)
              if (const double layer = scene.thinnest_layer(face, least);
                  layer < least)
                least = layer / thinnest_cell;
            if (gap > least)
              planes.insert(face.plane);
          }
    return {std::next(planes.begin()), std::prev(planes.end())};
  }

  void
  add_planes_of_currents(const Model         &model,
                         const unsigned int   axis,
                         std::vector<double> &planes)
  {
    const Box &domain = model.domain.box;
    for (const auto &source : model.sources)
      for (const unsigned int upper : {0, 1})
        {
          const Box    box   = source->region();
          const double plane = (upper ? box.upper : box.lower)[axis];
          const auto   next =
            std::lower_bound(planes.begin(), planes.end(), plane);
          const double gap = std::min(
            (next == planes.end() ? domain.upper[axis] : *next) - plane,
            plane - (next == planes.begin() ? domain.lower[axis] : next[-1]));
          if (!source->waveform() &&
              gap > std::min(box.size()[axis], domain.size()[axis] / 8) / 4 &&
              jumps_at(*source, 2 * axis + upper))
            planes.insert(next, plane);
        }
  }
} // namespace hpmaxwell
