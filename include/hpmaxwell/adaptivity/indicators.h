#pragma once

#include <vector>

namespace hpmaxwell
{
  /// What the estimator finds, for each own cell.
  struct Indicators
  {
    std::vector<float> error;      ///< Relative to the field's largest norm.
    std::vector<float> smoothness; ///< Above 1 where the field is not smooth.
  };
} // namespace hpmaxwell
