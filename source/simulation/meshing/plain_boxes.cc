#include "plain_boxes.h"

namespace hpmaxwell
{
  namespace
  {
    bool
    fills_its_bounds(const Shape &shape, const unsigned int dim)
    {
      const Box    bounds = shape.bounds();
      const Point  size   = bounds.size();
      const double volume = shape.volume().value_or(-1);

      // A sheet does if it is flat, and its rim keeps clear of the inside.
      if (volume == 0)
        return std::count(size.begin(), size.begin() + dim, 0.0) == 1 &&
               !shape.rim_meets(
                 {bounds.lower + 1e-6 * size, bounds.upper - 1e-6 * size});

      // A solid does if it has their volume, but for round-off.
      double of_bounds = 1;
      for (unsigned int d = 0; d < dim; ++d)
        of_bounds *= size[d];
      return volume >= (1 - 1e-9) * of_bounds;
    }
  } // namespace

  std::vector<PlainBox>
  list_plain_boxes(const SceneDescription &scene)
  {
    std::vector<PlainBox> all;
    for (std::size_t rank = 0; rank < scene.objects.size(); ++rank)
      if (const ObjectDescription &object = scene.objects[rank];
          fills_its_bounds(*object.shape, scene.dim))
        all.push_back({rank, object.bounds.value_or(object.shape->bounds())});
    return all;
  }
} // namespace hpmaxwell
