#include "object_forms.h"

#include <hpmaxwell/model/shape.h>

namespace hpmaxwell
{
  namespace
  {
    /// A facet's normal, with the length of its area.
    Point
    normal_of(const Facet &facet, const unsigned int dim)
    {
      return dim == 2 ? cross(facet[1] - facet[0], {0, 0, 1}) :
                        0.5 * cross(facet[1] - facet[0], facet[2] - facet[0]);
    }

    std::array<bool, 3>
    find_slants(const Shape &shape, const Domain &domain)
    {
      const Point margin(domain.uncertainty(0),
                         domain.uncertainty(1),
                         domain.uncertainty(2));
      const Box   inside{domain.box.lower + margin, domain.box.upper - margin};
      const auto  facets = shape.facets(
        {domain.box.grown(norm(domain.box.size()) / 16), 0.7, HUGE_VAL});
      if (!facets)
        return {true, true, domain.dim == 3};

      std::array<bool, 3> is_slanted{};
      std::optional<Box>  all;
      double              area = 0;
      for (const Facet &facet : *facets)
        {
          Box box{facet[0], facet[0]};
          for (unsigned int v = 1; v < domain.dim; ++v)
            box = box.hull({facet[v], facet[v]});
          all = all.value_or(box).hull(box);

          const Point normal = normal_of(facet, domain.dim);
          area += norm(normal);
          for (unsigned int d = 0; d < 3 && box.meets(inside); ++d)
            is_slanted[d] =
              is_slanted[d] ||
              std::min(std::abs(normal[d]),
                       std::hypot(normal[(d + 1) % 3], normal[(d + 2) % 3])) >
                1e-4 * norm(normal);
        }

      // A flat sheet that is no rectangle may have a slanted rim.
      for (unsigned int d = 0; d < 3 && all && domain.dim == 3; ++d)
        if (const Point size = all->size();
            size[d] <= margin[d] &&
            area < (1 - 1e-6) * size[(d + 1) % 3] * size[(d + 2) % 3])
          is_slanted[(d + 1) % 3] = is_slanted[(d + 2) % 3] = true;
      return is_slanted;
    }
  } // namespace

  ObjectForm::ObjectForm(const Model &model, const unsigned int object)
    : material(model.scene.objects()[object].material)
    , is_metal(model.scene.materials()[material].metal)
    , bounds(
        model.scene.objects()[object].bounds.intersection(model.domain.box))
    , size(model.scene.objects()[object].bounds.size())
    , shapes_metal(is_metal)
  {
    const Domain &domain = model.domain;
    const Shape  &shape  = model.scene.shape(object);
    for (unsigned int d = 0; d < model.dim; ++d)
      for (const double plane : shape.planes(d))
        if (plane > domain.box.lower[d] + domain.uncertainty(d) &&
            plane < domain.box.upper[d] - domain.uncertainty(d))
          planes[d].push_back(plane);
    if (model.dim > 1)
      is_slanted = find_slants(shape, domain);

    Box inside = bounds;
    for (unsigned int d = 0; d < model.dim; ++d)
      {
        inside.lower[d] += domain.uncertainty(d);
        inside.upper[d] -= domain.uncertainty(d);
      }
    for (const unsigned int o : model.scene.objects_near(bounds))
      if (const Scene::ObjectInfo &earlier = model.scene.objects()[o];
          o < object && model.scene.materials()[earlier.material].metal)
        shapes_metal = shapes_metal || earlier.bounds.meets(inside);
  }

  std::vector<ObjectForm>
  ObjectForm::list(const Model &model)
  {
    std::vector<ObjectForm> all;
    for (unsigned int o = 0; o < model.scene.objects().size(); ++o)
      if (model.scene.objects()[o].bounds.meets(model.domain.box))
        all.emplace_back(model, o);
    return all;
  }
} // namespace hpmaxwell
