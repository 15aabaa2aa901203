#include "scene_symmetry.h"

#include <hpmaxwell/model/shape.h>



#include "model/sample_points.h"

namespace hpmaxwell
{
  namespace
  {
    /// Of the domain's size. A line that grazes a curved surface crosses it
    /// with the root of the round-off.
    constexpr double relative_tolerance = 1e-7;

    /// Lines that are tried before a shape is asked for its facets.
    constexpr unsigned int n_first_lines = 64;

    /// The distances from its start at which a segment crosses a surface.
    std::vector<double>
    distances(const Shape &shape,
              const Point &from,
              const Point &to,
              const double tolerance)
    {
      std::vector<double> all = shape.crossings(from, to);
      for (double &t : all)
        t *= norm(to - from);
      std::sort(all.begin(), all.end());
      const auto is_same = [&](const double a, const double b) {
        return b - a <= tolerance;
      };
      all.erase(std::unique(all.begin(), all.end(), is_same), all.end());
      return all;
    }
  } // namespace

  Point
  Isometry::of_vector(const Point &vector) const
  {
    Point image;
    for (unsigned int d = 0; d < 3; ++d)
      image[axes[d]] = signs[d] * vector[d];
    return image;
  }

  Box
  Isometry::operator()(const Box &box) const
  {
    const Point a = (*this)(box.lower), b = (*this)(box.upper);
    return Box{a, a}.hull({b, b});
  }

  SceneSymmetry::SceneSymmetry(const Model &model)
    : model(model)
    , tolerance(relative_tolerance * norm(model.domain.box.size()))
  {
    const Scene &scene = model.scene;
    for (unsigned int o = 0; o < scene.objects().size(); ++o)
      items.push_back({&scene.objects()[o], &scene.shape(o)});
    for (const Scene::ObjectInfo &film : scene.films())
      items.push_back({&film, nullptr});

    std::stable_sort(items.begin(),
                     items.end(),
                     [](const Item &a, const Item &b) {
                       return a.info->rank < b.info->rank;
                     });
  }

  bool
  SceneSymmetry::agree(const Box &a, const Box &b) const
  {
    return norm(a.lower - b.lower) + norm(a.upper - b.upper) <= tolerance;
  }

  std::vector<Isometry>
  SceneSymmetry::of_domain() const
  {
    const Domain         &domain = model.domain;
    std::vector<Isometry> all;
    Isometry              map{domain.box.center(), {0, 1, 2}, {1, 1, 1}};
    do
      for (unsigned int reversed = 0; reversed < 1U << model.dim; ++reversed)
        {
          bool keeps_sides = true;
          for (unsigned int side = 0; side < 2 * model.dim; ++side)
            {
              const unsigned int d = side / 2, flip = reversed >> d & 1;
              map.signs[d] = flip ? -1 : 1;
              keeps_sides  = keeps_sides &&
                            domain.sides[side] ==
                              domain.sides[2 * map.axes[d] + (side % 2 ^ flip)];
            }
          if (keeps_sides && agree(map(domain.box), domain.box))
            all.push_back(map);
        }
    while (
      std::next_permutation(map.axes.begin(), map.axes.begin() + model.dim));
    return all;
  }

  bool
  SceneSymmetry::keeps_objects(const Isometry &map) const
  {
    std::vector<std::size_t> images;
    std::vector<bool>        is_taken(items.size());
    for (const Item &item : items)
      {
        const Box  bounds = map(item.info->bounds);
        const auto fits   = [&](const Item &other) {
          return !is_taken[&other - items.data()] &&
                 other.info->material == item.info->material &&
                 agree(bounds, other.info->bounds) &&
                 (item.shape && other.shape ?
                      is_image(*item.shape, *other.shape, map) :
                      item.shape == other.shape);
        };
        const auto image = std::find_if(items.begin(), items.end(), fits);
        if (image == items.end())
          return false;
        is_taken[images.emplace_back(image - items.begin())] = true;
      }

    for (std::size_t later = 0; later < items.size(); ++later)
      for (std::size_t earlier = 0; earlier < later; ++earlier)
        if (images[earlier] > images[later] &&
            items[earlier].info->material != items[later].info->material &&
            overlap(items[earlier], items[later]))
          return false;
    return true;
  }

  /// Solids that only touch do not, but a sheet may lie in another's surface.
  bool
  SceneSymmetry::overlap(const Item &a, const Item &b) const
  {
    const auto is_solid = [](const Item &item) {
      return item.shape && item.shape->volume() != 0.0;
    };
    const double least  = is_solid(a) && is_solid(b) ? tolerance : -tolerance;
    const Point  common = a.info->bounds.intersection(b.info->bounds).size();
    return *std::min_element(common.begin(), common.begin() + model.dim) >
           least;
  }

  /// Lines must cross both alike. One passes each corner of each facet, so that
  /// no feature is too small to be seen. What the image alone has shows when
  /// that is compared with its own.
  bool
  SceneSymmetry::is_image(const Shape    &shape,
                          const Shape    &image,
                          const Isometry &map) const
  {
    const Box    bounds = shape.bounds();
    const double length = norm(bounds.size());
    Box          cube;
    for (unsigned int d = 0; d < model.dim; ++d)
      cube.upper[d] = -(cube.lower[d] = -1);

    std::uint64_t n_lines      = 0;
    const auto    is_met_alike = [&](const Point &point) {
      const Point direction = sample_point(cube, 7 * ++n_lines),
                  reach     = 1.1 * length / norm(direction) * direction;
      const std::vector<double>
        own = distances(shape, point - reach, point + reach, tolerance),
        other =
          distances(image, map(point - reach), map(point + reach), tolerance);
      return std::equal(own.begin(),
                        own.end(),
                        other.begin(),
                        other.end(),
                        [&](const double a, const double b) {
                          return std::abs(a - b) <= tolerance;
                        });
    };
    for (unsigned int i = 1; i <= n_first_lines; ++i)
      if (!is_met_alike(sample_point(bounds, i)))
        return false;

    const std::optional<std::vector<Facet>> facets =
      shape.facets({bounds.grown(length), pi / 8, length});
    if (!facets)
      return false;
    for (const Facet &facet : *facets)
      {
        Point middle;
        for (unsigned int v = 0; v < model.dim; ++v)
          middle = middle + 1.0 / model.dim * facet[v];
        for (unsigned int v = 0; v < model.dim; ++v)
          if (!is_met_alike(facet[v] + 1e-4 * (middle - facet[v])))
            return false;
      }
    return true;
  }
} // namespace hpmaxwell
