#pragma once

#include <array>
#include <vector>

namespace hpmaxwell
{
  /// The explicit integrators.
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
   */
  class TimeScheme
  {
  public:
    /// The most stages of a factor, and the most sample times.
    static constexpr unsigned int max_stages = 9;

    /// Weights of sample times, or of the vectors of a step.
    using Weights = std::array<double, max_stages + 1>;

    /// One sweep over the cells.
    struct Stage
    {
      double  step[2]; ///< a for E and for H.
      Weights samples; ///< Form \f$f_i\f$ from f at the sample times.

      /// Form \f$v_i\f$ of the first and of the second half step from
      /// \f$v_0 \dots v_s\f$ of the whole one, if has_local_steps().
      Weights halves[2];
    };

    /// The scheme of an integrator.
    static const TimeScheme &
    of(Integrator integrator);

    /// Of accuracy.
    unsigned int
    order() const
    {
      return integrator == Integrator::leapfrog ? 2 :
             integrator == Integrator::order_6  ? 6 :
             integrator == Integrator::order_8  ? 8 :
                                                  4;
    }

    /// Whether it keeps a discrete energy. It then suits lossless cases only.
    bool
    is_symplectic() const
    {
      return integrator == Integrator::leapfrog ||
             integrator == Integrator::symplectic_4;
    }

    /// Whether neighbours may take steps of different sizes.
    bool
    has_local_steps() const
    {
      return integrator == Integrator::order_4 ||
             integrator == Integrator::order_8;
    }

    /// The number of stages after which the result replaces u.
    unsigned int
    stages_per_factor() const
    {
      return integrator == Integrator::order_6 ? 2 : stages.size();
    }

    /// The longest stable step of a cell that has the rates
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

    Integrator          integrator; ///< Which one it is.
    std::vector<Stage>  stages;     ///< In order.
    std::vector<double> times;      ///< Of the samples, as parts of the step.

  private:
    explicit TimeScheme(Integrator integrator);
    void
    make_polynomial(unsigned int order, double last_term);
    void
    make_product(const std::vector<std::array<double, 2>> &factors);
    void
    make_splitting(const std::vector<double> &parts);
  };
} // namespace hpmaxwell
