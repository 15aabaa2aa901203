#pragma once

#include <hpmaxwell/discretization/space.h>

namespace hpmaxwell
{
  /// The part of @p region that holds a field. All processes must call it.
  double
  open_share(const Space &space, const Box &region);
} // namespace hpmaxwell
