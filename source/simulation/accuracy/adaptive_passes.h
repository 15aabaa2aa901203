#pragma once

#include <hpmaxwell/output/monitor.h>

namespace hpmaxwell
{
  /// The entries of "Adaptivity" by which a pass differs from the case, as
  /// assignments. There are none unless its mesh follows the wave: because the
  /// user says so, or because the pulses are short for the domain.
  std::vector<std::string>
  adaptivity_of_pass(const Section &root,
                     const Model   &model,
                     const Goal    &goal,
                     unsigned int   pass);
} // namespace hpmaxwell
