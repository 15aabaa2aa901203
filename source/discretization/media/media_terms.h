#pragma once

#include <hpmaxwell/discretization/field.h>

#include "layer_damping.h"
#include "wall_traces.h"

namespace hpmaxwell
{
  /**
   * What dispersive media and lossy walls add to a stage, on one Space.
   *
   * The states of a medium are scaled so that their squares are the energy that
   * it stores. Those of walls are low-passed copies \f$y_k\f$ of H in the cell,
   * which a transfer treats as any field. On a wall, E is
   * \f$r_0 H + \sum r_k (H - y_k)\f$, turned about the normal, with the weights
   * of Scene::surface_impedance().
   */
  class MediaTerms
  {
  public:
    /// All processes must call it.
    explicit MediaTerms(const Space &space);

    /// Whether a cell has any.
    static bool
    act_on(const CellLayout &layout)
    {
      return layout.n_pole_blocks + layout.n_wall_blocks > 0;
    }

    /// Completes `result = base + step * L source` on an own cell.
    void
    add_stage(std::uint32_t cell,
              const Field  &source,
              const Field  &base,
              Field        &result,
              double        step) const;

    /// Bounds on the frequency and the damping that they add to an own cell.
    std::array<double, 2>
    rates(std::uint32_t cell) const;

    /// What the walls of the own cells store, as Field::norm_square() counts.
    double
    stored_in_walls(const Field &field) const;

    /// Adds the rates at which an own cell loses that, by material.
    void
    add_losses(const Field         &field,
               std::uint32_t        cell,
               std::vector<double> &losses) const;

    struct LossyWall
    {
      WallFace     face;
      WallTrace    trace;
      unsigned int material; ///< At the surface. It is charged with the loss.

      const SkinEffect *impedance; ///< Of all its layers.

      /// Whether these end in a dielectric, within three skin depths. A thicker
      /// plate has the resistance of a half space to 1%.
      bool is_thin;
    };

    std::vector<std::vector<LossyWall>> walls; ///< By own cell.

  private:
    /// A StatePair loses twice the squares of `state x + field E`.
    struct Pair : kernels::StatePair
    {
      double loss_of_state[2], loss_of_field[2];
    };

    static std::vector<Pair>
    pairs_of(const Material &material);

    /// Writes, in the places of H, `factor H + sum of weights[k] y_k`.
    template <typename Number>
    void
    combine(std::uint32_t              cell,
            const Number              *numbers,
            double                     factor,
            const std::vector<double> &weights,
            std::vector<double>       &sums) const;

    /// Calls @p visit with each wall and its integral of the square
    /// of `factor H + weight y_k`.
    void
    wall_squares(
      const Field                                          &field,
      std::uint32_t                                         cell,
      double                                                factor,
      unsigned int                                          k,
      double                                                weight,
      const std::function<void(const LossyWall &, double)> &visit) const;

    const Space                    &space;
    const SkinEffect               &skin;
    std::vector<std::vector<Pair>>  poles; ///< By material.
    std::vector<kernels::StatePair> low_passes;
    const LayerDamping              layer_damping;
  };
} // namespace hpmaxwell
