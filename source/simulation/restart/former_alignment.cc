#include "former_alignment.h"

#include "model/geometry/snapping.h"
#include "model/text/strings.h"
#include "simulation/meshing/object_forms.h"
#include "simulation/meshing/plain_boxes.h"
#include "simulation/meshing/wave_resolution.h"

namespace hpmaxwell
{
  namespace
  {
    /// Faces nearly coincide within this part of the smaller box's size.
    constexpr double nearly = 5e-3;

    /// That version knew a box by the way it was written.
    std::vector<PlainBox>
    list_boxes_as_written(const CaseDescription &description)
    {
      const std::vector<Section> objects =
        description.root().named_subsections("Object");
      std::vector<PlainBox> all;
      for (const PlainBox &box : list_plain_boxes(description.model.scene))
        if (const Section &object = objects[box.rank];
            internal::folded(object.text("Shape")) == "box" &&
            !object.is_given("Rotation") && !object.is_given("Translation"))
          all.push_back(box);
      return all;
    }

    /// Calls @p visit with each box, an earlier one, an axis, a face of the
    /// first and the coordinate of one of the second.
    template <typename Visitor>
    void
    for_each_pair(std::vector<PlainBox> &boxes, const Visitor &visit)
    {
      for (PlainBox &own : boxes)
        for (const PlainBox *other = boxes.data(); other < &own; ++other)
          for (unsigned int d = 0; d < 3; ++d)
            for (double *face : {&own.box.lower[d], &own.box.upper[d]})
              for (const double target :
                   {other->box.lower[d], other->box.upper[d]})
                visit(own, *other, d, *face, target);
    }

    bool
    are_near(const Box &a, const Box &b, const double distance)
    {
      return distance < nearly * std::min(norm(a.size()), norm(b.size()));
    }

    /// Whether two boxes hide each other along an axis.
    bool
    face_each_other(const Box &a, const Box &b, const unsigned int axis)
    {
      const Point common = a.intersection(b).size();
      for (unsigned int d = 0; d < 3; ++d)
        if (d != axis && (common[d] < 0 ||
                          (common[d] == 0 && a.size()[d] * b.size()[d] > 0)))
          return false;
      return true;
    }

    /// Of the waves, the objects, and the gaps between those that face each
    /// other.
    double
    shortest_length(const Model &model, std::vector<PlainBox> boxes)
    {
      const double omega = 2 * pi * model.bands.pulses.value().highest;
      double       least = HUGE_VAL;
      for (unsigned int m = 0; m < model.scene.materials().size(); ++m)
        least =
          std::min(least, 1 / std::abs(propagation_constant(model, m, omega)));
      for (const Scene::ObjectInfo &object : model.scene.objects())
        for (const double side : object.bounds.size())
          least = side > 0 ? std::min(least, side) : least;
      for_each_pair(boxes,
                    [&](const PlainBox    &own,
                        const PlainBox    &other,
                        const unsigned int d,
                        const double       face,
                        const double       target) {
                      if (const double gap = std::abs(face - target);
                          gap > 0 && own.shapes_metal && other.shapes_metal &&
                          face_each_other(own.box, other.box, d))
                        least = std::min(least, gap);
                    });
      return least;
    }
  } // namespace

  FormerAlignment::FormerAlignment(const CaseDescription &description,
                                   const Model           &model,
                                   const double           part)
  {
    std::vector<PlainBox> boxes = list_boxes_as_written(description);
    const std::vector<Scene::ObjectInfo> &objects = model.scene.objects();
    for (PlainBox &box : boxes)
      for (unsigned int o = 0; o < objects.size(); ++o)
        if (objects[o].rank == box.rank)
          box.shapes_metal = ObjectForm(model, o).shapes_metal;

    // A gap or a wall between metal is one of these lengths, and so it stays.
    // So does a face in a side of the domain, or one that a port may end on.
    const double                       length = shortest_length(model, boxes);
    const std::vector<PlainBox>        given  = boxes;
    std::array<std::vector<double>, 3> fixed;
    for (unsigned int d = 0; d < 3; ++d)
      {
        fixed[d] = planes_of_terms(model, d);
        fixed[d].insert(fixed[d].end(),
                        {model.domain.box.lower[d], model.domain.box.upper[d]});
      }
    for_each_pair(boxes,
                  [&](const PlainBox    &own,
                      const PlainBox    &other,
                      const unsigned int d,
                      double            &face,
                      const double       target) {
                    const double distance = std::abs(face - target);
                    if (distance < part * length &&
                        are_near(own.box, other.box, distance) &&
                        std::none_of(fixed[d].begin(),
                                     fixed[d].end(),
                                     [&](const double plane) {
                                       return std::abs(plane - face) <
                                              part * length;
                                     }))
                      {
                        error = std::max(error, distance / length);
                        face  = target;
                      }
                  });

    for (std::size_t b = 0; b < boxes.size(); ++b)
      if (const Box &box = boxes[b].box;
          box.lower != given[b].box.lower || box.upper != given[b].box.upper)
        bounds[boxes[b].rank] = box;
  }

  CaseDescription
  FormerAlignment::applied_to(CaseDescription description) const
  {
    for (const auto &[object, box] : bounds)
      description.model.scene.objects.at(object).bounds = box;
    return description;
  }
} // namespace hpmaxwell
