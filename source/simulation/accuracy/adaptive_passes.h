#pragma once

#include "passes.h"
#include "simulation/setup/case_description.h"

namespace hpmaxwell
{
  /// The adaptivity of a pass. It is that of the case unless the mesh follows
  /// the wave under an accuracy: because the user asks for "hp", or because the
  /// pulses are short for the domain. Each pass then tightens the tolerance.
  /// That is relative to the whole field, so the program gives up its own
  /// choice for a result that proves too weak for it, such as a faint echo.
  AdaptivitySettings
  adaptivity_of_pass(const CaseDescription &description,
                     const Model           &model,
                     const Pass            &pass);
} // namespace hpmaxwell
