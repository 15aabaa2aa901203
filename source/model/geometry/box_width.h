#pragma once

#include <hpmaxwell/model/box.h>

namespace hpmaxwell
{
  /// Of the @p sizes of a plate, the least apart from its thickness.
  inline double
  width_of(Point sizes, const unsigned int dim)
  {
    std::sort(sizes.begin(), sizes.end());
    return sizes[dim == 3 ? 1 : 2];
  }
} // namespace hpmaxwell
