#include "root_planes.h"

#include <hpmaxwell/model/shape.h>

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

  std::vector<double>
  inner_planes(const Model       &model,
               const unsigned int axis,
               const double       least_gap)
  {
    const Box          &box    = model.domain.box;
    std::vector<double> planes = fixed_planes(model, axis, least_gap == 0);
    for (unsigned int o = 0; o < model.scene.objects().size() && least_gap > 0;
         ++o)
      if (const Shape &shape = model.scene.shape(o); shape.uncertainty() > 0)
        for (const double plane : shape.planes(axis))
          if (const auto is_near =
                [&](const double other) {
                  return std::abs(other - plane) < least_gap;
                };
              !is_near(box.lower[axis]) && !is_near(box.upper[axis]) &&
              std::none_of(planes.begin(), planes.end(), is_near))
            planes.push_back(plane);
    std::sort(planes.begin(), planes.end());

    const double        same = coincidence(model.domain, axis);
    std::vector<double> inside;
    for (const double plane : planes)
      if (plane > (inside.empty() ? box.lower[axis] : inside.back()) + same &&
          plane < box.upper[axis] - same)
        inside.push_back(plane);
    return inside;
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
