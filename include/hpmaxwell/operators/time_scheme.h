#pragma once

#include <array>
#include <string>
#include <vector>

namespace hpmaxwell
{
  /// The explicit integrators. Checkpoints store these numbers.
  enum class Integrator
  {
    order_4,      ///< Runge-Kutta, five stages.
    order_8,      ///< Runge-Kutta, nine stages.
    leapfrog,     ///< Symplectic, of order 2.
    symplectic_4, ///< Omelyan, Mryglod and Folk's extended Forest-Ruth scheme.
    order_6 ///< Runge-Kutta, 16 stages. For the upwind flux and one step size.
  };

  /**
   * One step of \f$u' = Lu + f\f$ as a list of stages
   * \f$v_{i+1} = b + a_i \Delta t\, (L v_i + f_i)\f$, from \f$v_0 = u\f$.
   *
   * The equation is linear, so a Runge-Kutta method is a polynomial in L, which
   * Horner's rule evaluates with b = u and no further storage. Terms beyond its
   * order are chosen for the longest step. Order 6 has so many that round-off
   * would grow, so it is split into factors, each of which replaces u. A
   * symplectic scheme has \f$b = v_i\f$, and moves E and H in turn.
   *
   * A scheme is plain data. Code that uses one asks for its traits, and never
   * which one it is.
   */
  struct TimeScheme
  {
    /// All schemes, in the order of the Integrators.
    static const std::vector<TimeScheme> &
    all();

    /// The scheme of an integrator.
    static const TimeScheme &
    of(Integrator integrator);

    /// The longest stable step (the CFL limit) of a cell that has the rates
    /// \f$c\,(p_d+1)(p_d+2)/h_d\f$, and whose medium adds @p damping and has
    /// the angular frequency @p oscillation.
    double
    stable_step(std::array<double, 3> rates,
                double                damping,
                double                oscillation = 0) const;

    /// The relative error that one radian of a wave gathers, if a step covers
    /// @p angle of it.
    double
    error_per_radian(double angle) const;

    /// The most stages of a factor, and the most sample times.
    static constexpr unsigned int max_stages = 9;

    /// Weights of sample times, or of the vectors of a step.
    using Weights = std::array<double, max_stages + 1>;

    /// One sweep over the cells.
    struct Stage
    {
      double  step[2]; ///< a for E and for H.
      Weights samples; ///< Form \f$f_i\f$ from f at the sample times.

      /// With local steps, these form \f$v_i\f$ of the first and of the second
      /// half step from \f$v_0 \dots v_s\f$ of the whole one.
      Weights halves[2];

      /// The reverse: these form \f$v_i\f$ of a step from \f$v_0 \dots v_i\f$
      /// of its first half.
      Weights doubled;
    };

    /// The region of stability, as the largest products of the step with the
    /// eigenvalues that a cell can have.
    struct Reach
    {
      double one_axis; ///< The damping of a mode that jumps along one axis.
      double two_axes; ///< That of a mode that jumps along two.
      double waves;    ///< The angular frequency of the finest wave.

      /// That of an oscillation which no flux damps, if the scheme
      /// needs_upwind_flux. Otherwise `waves` holds for it too.
      double undamped;
    };

    Integrator   integrator{}; ///< Which one it is.
    std::string  name;         ///< As in a parameter file.
    unsigned int order = 0;    ///< Of accuracy.

    std::vector<Stage>  stages; ///< In order.
    std::vector<double> times;  ///< Of the samples of f, as parts of the step.

    /// The number of stages after which the result replaces u.
    unsigned int stages_per_factor = 0;

    Reach  reach{};            ///< See above.
    double error_constant = 0; ///< error_per_radian() at the angle one.

    /// Whether it keeps a discrete energy. It then suits lossless cases with
    /// the centered flux only.
    bool is_symplectic = false;

    /// Whether it is stable only if the flux damps the finest waves.
    bool needs_upwind_flux = false;

    /// Whether neighbours may take steps of different sizes.
    bool has_local_steps = false;

    /// With local steps, how fast the step may rise from cell to cell: in
    /// octaves, across a cell that passes all of a value on in one step.
    double steepest_rise = 0;

    /// The factor by which the energy of a field without sources may exceed its
    /// earlier values. A symplectic scheme keeps a nearby energy, which is far
    /// off for rough fields.
    double energy_slack = 1.05;

    /// The number of ordinary steps that one step stands for. What is done
    /// every so many steps then comes as often with any scheme.
    unsigned int counts_as = 1;
  };
} // namespace hpmaxwell
