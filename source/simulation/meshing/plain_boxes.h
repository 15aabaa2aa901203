#pragma once

#include <hpmaxwell/model/model.h>

namespace hpmaxwell
{
  /// An object that is a box along the axes.
  struct PlainBox
  {
    std::string name;
    Box         box;
    bool        shapes_metal = true; ///< As in ObjectForm, once filled in.
  };

  /// All of them, films too.
  std::vector<PlainBox>
  list_plain_boxes(const Section &root);

  /// Appends the assignments that give the box of a @p section other corners.
  void
  assign_corners(const std::string        &section,
                 const Box                &before,
                 const Box                &after,
                 unsigned int              dim,
                 std::vector<std::string> &assignments);
} // namespace hpmaxwell
