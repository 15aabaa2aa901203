#pragma once

#include <hpmaxwell/model/parameters.h>

namespace hpmaxwell
{
  /// Declares the subsections "Plugin NAME" of @p root, and loads the shared
  /// libraries that they name, whose plugins register themselves. A library
  /// that was built for another version of hpmaxwell is refused.
  void
  load_plugin_libraries(const Section &root);
} // namespace hpmaxwell
