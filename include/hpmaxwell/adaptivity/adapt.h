#pragma once

#include <hpmaxwell/adaptivity/demand.h>
#include <hpmaxwell/discretization/field.h>
#include <hpmaxwell/discretization/mesh.h>

namespace hpmaxwell
{
  /// How adapt() goes about its work.
  struct AdaptationSettings
  {
    Limits limits; ///< For the demands by size, and the lowest degree.

    /// The squared norm that coarsening may discard.
    double allowance = std::numeric_limits<double>::infinity();

    /// Nothing is refined if the run would then need more bytes than this.
    double memory = std::numeric_limits<double>::infinity();

    /// Whether dealii::SolutionTransfer moves the field. The result is the
    /// same.
    bool use_solution_transfer = false;
  };

  /// What adapt() has done. Energies are squared norms.
  struct Adaptation
  {
    bool   changed       = false; ///< Whether the field has a new space.
    bool   refined       = false; ///< Whether that is finer anywhere.
    bool   out_of_memory = false; ///< Whether it should have been finer still.
    double before        = 0;     ///< The energy.
    double after         = 0;     ///< Likewise.
    double discarded     = 0;     ///< As predicted; absorbing layers included.
  };

  /**
   * Changes @p mesh and the degrees to meet this process's @p demands and those
   * of all others, coarsens where they and the allowance permit, and projects
   * @p field. Cells merge by one level at a time, and never across materials.
   * A gain of energy beyond round-off is a RunError.
   *
   * @p release is called before the first change, to free what is tied to the
   * old space. All processes must call this function.
   */
  Adaptation
  adapt(Mesh                        &mesh,
        Field                       &field,
        const std::vector<Demand>   &demands,
        const AdaptationSettings    &settings,
        const std::function<void()> &release = {});
} // namespace hpmaxwell
