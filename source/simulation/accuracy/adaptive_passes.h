#pragma once

#include "passes.h"

namespace hpmaxwell
{
  /// The entries of "Adaptivity" by which a pass differs from the case, as
  /// assignments. There are none unless its mesh follows the wave: because the
  /// user says so, or because the pulses are short for the domain. The
  /// tolerance is relative to the whole field, so that choice is given up for a
  /// result that proves too weak for it, such as a faint echo.
  std::vector<std::string>
  adaptivity_of_pass(const Section &root,
                     const Model   &model,
                     const Goal    &goal,
                     const Pass    &pass);
} // namespace hpmaxwell
