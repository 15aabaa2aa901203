#pragma once

#include <hpmaxwell/model/box.h>

namespace hpmaxwell
{
  /// The least distance between the points of two boxes.
  inline double
  distance(const Box &a, const Box &b)
  {
    Point gap;
    for (unsigned int d = 0; d < 3; ++d)
      gap[d] =
        std::max({0.0, a.lower[d] - b.upper[d], b.lower[d] - a.upper[d]});
    return norm(gap);
  }
} // namespace hpmaxwell
