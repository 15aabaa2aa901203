#pragma once

#include "simulation/loops/pass_solver.h"

/// @file
/// Variants of a pass, which tell what the passes alone do not. Each
/// function follows the pass of its `setup`, and enters what it finds in the
/// passes of the `journal`. The `solver` of that pass may be released.
namespace hpmaxwell
{
  /// Solves the case on a mesh that is one step rougher than the first. The
  /// second pass then has two changes to tell its rate of convergence from, for
  /// a small part of what a third pass would cost.
  void
  measure_rate(const PassSetup    &setup,
               PassSolver         &solver,
               Journal            &journal,
               const Interruption &interrupted);

  /// Measures what the edges of LossySheets add to the error of the results.
  void
  measure_lossy_sheets(const PassSetup    &setup,
                       PassSolver         &solver,
                       Journal            &journal,
                       const Interruption &interrupted);

  /**
   * Measures what the RadiationSides of a case add to the error of its results.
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
