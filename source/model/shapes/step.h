#pragma once

#include <hpmaxwell/model/model_description.h>

namespace hpmaxwell
{
  /**
   * Replaces the shapes of those @p objects that come from STEP files and
   * touch by ones that share the facets of their common faces. Returns a note
   * for each object in which that has failed.
   */
  std::vector<std::string>
  join_step_shapes(std::vector<ObjectDescription> &objects);
} // namespace hpmaxwell
