#pragma once

#include <hpmaxwell/model/model_description.h>

namespace hpmaxwell
{
  /// An object that is a box along the axes.
  struct PlainBox
  {
    std::size_t rank; ///< Its number in the SceneDescription.
    Box         box;
    bool        shapes_metal = true; ///< As in ObjectForm, once filled in.
  };

  /// All objects and films that fill their bounds, however they were drawn.
  std::vector<PlainBox>
  list_plain_boxes(const SceneDescription &scene);
} // namespace hpmaxwell
