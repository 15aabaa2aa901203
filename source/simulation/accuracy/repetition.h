#pragma once

#include "simulation/loops/pass_solver.h"

namespace hpmaxwell
{
  /**
   * Measures what the RadiationSides of a case add to the error of its results,
   * and enters that in the passes of the @p journal. The @p solver has just
   * solved the pass of @p setup, and may be released.
   *
   * The case is solved on the mesh of a first pass with absorbing layers in
   * place of those sides. Both solutions have the same cells within the domain,
   * so the mesh's error drops out of their difference. Sides that count are
   * measured again when a pass has moved them for a port.
   */
  void
  measure_radiation_sides(const PassSetup    &setup,
                          PassSolver         &solver,
                          Journal            &journal,
                          const Interruption &interrupted);
} // namespace hpmaxwell
