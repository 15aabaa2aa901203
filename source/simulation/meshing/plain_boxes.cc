#include "plain_boxes.h"

#include <hpmaxwell/output/files.h>

#include "model/text/strings.h"

namespace hpmaxwell
{
  std::vector<PlainBox>
  list_plain_boxes(const Section &root)
  {
    std::vector<PlainBox> all;
    for (const Section &object : root.named_subsections("Object"))
      if (internal::folded(object.text("Shape")) == "box" &&
          !object.is_given("Rotation") && !object.is_given("Translation") &&
          !object.is_given("Bounds"))
        all.push_back(
          {object.name(), object.box(root.integer("Dimension", 1, 3))});
    return all;
  }

  void
  assign_corners(const std::string        &section,
                 const Box                &before,
                 const Box                &after,
                 const unsigned int        dim,
                 std::vector<std::string> &assignments)
  {
    for (const auto corner : {&Box::lower, &Box::upper})
      if (const Point &point = after.*corner; point != before.*corner)
        {
          std::string &text = assignments.emplace_back(
            section + (corner == &Box::lower ? "/Lower" : "/Upper") +
            " corner=");
          for (unsigned int d = 0; d < dim; ++d)
            text += (d > 0 ? ", " : "") + exact_text(point[d]);
        }
  }
} // namespace hpmaxwell
