#pragma once

#include "model/tuned_numbers.h"

/**
 * The numbers of the estimator and of the strategy 'hp'.
 *
 * One that is not derived gives the value that switches it off, and a test that
 * then fails: a trial of tests/program/test_tuning.py, by its error or by its
 * work.
 */
namespace hpmaxwell::tuning
{
  /// @name Derived
  /// @{

  /// The parts of the tolerance for the mesh, for coarsening and for the
  /// integrator. Their errors add in squares, to half the tolerance's square.
  /// The other half is the margin for the estimate, which is up to 1.4 too low.
  constexpr double mesh_share = 0.6, discard_share = 0.3, stepping_share = 0.25;

  /// Of the mesh's part, that for what gathers on the way. The error of
  /// representing the last field has the rest: 0.8^2 + 0.6^2 = 1.
  constexpr double propagation_share = 0.8;

  /// What may still gather once that is spent, as a part of its square. It
  /// adds 0.03 of the tolerance's square, a sixteenth of the margin.
  constexpr double propagation_reserve = 0.125;

  /// A cell whose largest mode is worth less than this work asks for nothing,
  /// and is passed over. The cheapest choice, three levels coarser at degree 0,
  /// costs 13 / 1024, and a faint cell has about three such modes.
  constexpr double least_cost = 1.0 / 256;

  /// @}
  /// @name Of the estimator
  /// @{

  /// Detail counts as a wave if this times its speed is that of light, since
  /// a standing one changes slowly at its crests.
  /// Off: 1. Test: centered-packet.
  inline const double speed_margin = tuned("speed_margin", 2);

  /// The power of the propagating fraction that gives the accumulating one.
  /// Off: 1. Test: radiator.
  inline const double carried_power = tuned("carried_power", 4);

  /// A kink loses up to 1 + this times what one sinusoid does.
  /// Off: 0. Test: cusp.
  inline const double breadth_slope = tuned("breadth_slope", 8);

  /// @}
  /// @name Of the choice of sizes and degrees
  /// @{

  /// From this bandwidth factor on, a moving feature is a kink, and its demand
  /// lasts two adaptations.
  /// Off: inf. Test: kink-in-a-face.
  inline const double kink_breadth = tuned("kink_breadth", 4);

  /// Where the limits on level and degree bind, the rest of the mesh may add
  /// this part of the budget, or an eighth of this part of what they cost.
  /// Off: 0. Test: radiator.
  inline const double slack_at_limits = tuned("slack_at_limits", 0.5);

  /// The budget shrinks by up to this factor while errors gather too fast.
  /// Off: 1. Test: noisy-packet.
  inline const double largest_safety = tuned("largest_safety", 128);

  /// The part of its cost that a change of size must save.
  /// Off: 0. Test: Hysteresis.
  inline const double size_margin = tuned("size_margin", 0.3);

  /// A degree is dropped only if that would pay at this part of the multiplier.
  /// Off: 1. Test: noisy-packet.
  inline const double degree_margin = tuned("degree_margin", 0.25);

  /// A cell may exceed a demanded size by this factor. Root cells of other
  /// sizes would otherwise be bisected for a few per cent.
  /// Off: 1. Test: standing-wave.
  inline const double size_slack = tuned("size_slack", 1.2);

  /// A cell that takes a coarsening back within this many adaptations holds its
  /// resolution, hold_growth times as long as it last did and was coarse.
  /// Off: 0. Test: Hysteresis.
  inline const double longest_coarse = tuned("longest_coarse", 8);

  /// Off: 1. Test: Hysteresis.
  inline const double hold_growth = tuned("hold_growth", 4);

  /// @}
  /// @name Of the controller
  /// @{

  /// The parts of the first interval that are tried before the run. A kink that
  /// starts in a face shows best in the first, before the mesh has smoothed it.
  /// Off: 0. Test: cusp.
  inline const double short_trial = tuned("short_trial", 0.125);

  /// Off: 0. Test: cusp.
  inline const double long_trial = tuned("long_trial", 1);


  /// The steps of the penalty that damp the centered flux's noise before an
  /// estimate.
  /// Off: 0. Test: centered-trapezoid.
  inline const double damping_steps = tuned("damping_steps", 8);

  /// @}
} // namespace hpmaxwell::tuning
