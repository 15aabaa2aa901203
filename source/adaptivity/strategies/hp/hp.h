#pragma once

#include <hpmaxwell/adaptivity/strategy.h>

namespace hpmaxwell
{
  /// The strategy "hp" with a @p tolerance of the caller's choice. Its other
  /// entries are those of the subsection @p adaptivity.
  std::unique_ptr<Strategy>
  make_hp_strategy(const Section &adaptivity, double tolerance);
} // namespace hpmaxwell
