#pragma once

#include <hpmaxwell/adaptivity/indicators.h>
#include <hpmaxwell/operators/maxwell_operator.h>

namespace hpmaxwell
{
  /// What the estimator finds along one axis of a cell. Energies are squared
  /// norms, as in Field::norm_square().
  struct AxisEstimate
  {
    /// The energy in the modes of each degree along the axis. The entry after
    /// the cell's degree is the missing mode that the jumps reveal.
    std::array<double, max_degree + 2> spectrum{};

    /// The Poynting indicator. Above 1 the field is not smooth.
    double smoothness = 0;

    /// How far the finest detail travels with the light, from 0 for the static
    /// field of an edge to 1 for a wave.
    double mobility = 1;

    /// The part of the finest detail's errors that is carried along and adds
    /// up.
    double
    carried() const;

    /// The jump of the Poynting flux on the faces through which it enters,
    /// over c times the geometric mean of the cell's and the largest energy
    /// density. `smoothness` is this times \f$2^{p+1}\f$.
    double poynting_jump = 0;
  };

  /// A sinusoid that explains a spectrum around one degree.
  struct Sinusoid
  {
    /// Fits it to the entries up to `degree + 1`.
    Sinusoid(const AxisEstimate &estimate, unsigned int degree);

    /// The part of a sinusoid's energy that lies in mode @p n.
    static double
    share(const unsigned int n, const double kh_square)
    {
      const double x = kh_square, x2 = x * x, x4 = x2 * x2;
      return std::min(0.5,
                      factors[n] * (n & 1 ? x : 1) * (n & 2 ? x2 : 1) *
                        (n & 4 ? x4 : 1) * (n & 8 ? x4 * x4 : 1));
    }

    /// A travelling wave's squared error in a cell of @p degree, over its first
    /// missing mode. The upwind scheme errs by a Radau polynomial, which has
    /// that mode and (2p + 3) / (2p + 1) times its energy in the last one.
    static constexpr double
    error_factor(const unsigned int degree)
    {
      return 2 + 2.0 / (2 * degree + 1);
    }

    /// Its amplitude's rate of error in a cell of @p degree that light crosses
    /// in unit time: damping for the upwind flux, phase for the centered one.
    static double
    error_rate(const unsigned int degree,
               const double       kh_square,
               const Flux         flux)
    {
      // The leading terms of the numerical dispersion relation.
      const double damping =
        2 * (2 * degree + 3) * share(degree + 1, kh_square);
      if (flux == Flux::upwind || damping == 0)
        return damping;
      const double kh = std::sqrt(kh_square);
      return damping * (degree % 2 ? (2 * degree + 1.0) / (degree + 1) / kh :
                                     (degree + 1.0) / (2 * degree + 3) * kh);
    }

    /// How much more is lost than this sinusoid tells. Where the modes up to
    /// @p degree fall slowly, as at a kink, it stands for a whole range of
    /// waves.
    double
    breadth(unsigned int degree) const;

    double energy    = 0; ///< In the cell.
    double kh_square = 0; ///< The square of wave number times cell size.

  private:
    /// Mode n of a long wave holds this part of its energy, times (kh)^2n.
    static constexpr std::array<double, max_degree + 2> factors = [] {
      std::array<double, max_degree + 2> all{1};
      for (unsigned int n = 1; n < all.size(); ++n)
        all[n] = all[n - 1] / (4 * (2 * n - 1) * (2 * n + 1));
      return all;
    }();
  };

  /// The residual that the jump estimator measures.
  enum class Residual
  {
    both_laws, ///< The energy of the upwind flux corrections of E and H.
    paper      ///< Schnepp and Weiland's mean of \f$n \times (E - E^*)\f$.
  };

  /**
   * The jump estimator and the smoothness indicator, by own cell and axis.
   *
   * With the corrections \f$\delta = u^* - u\f$ of the upwind flux on an axis's
   * two faces, the cell loses energy at the rate \f$D = c \oint \epsilon
   * |\delta_E|^2 + \mu |\delta_H|^2\f$, and the first mode that it lacks holds
   * \f$D h / (4 c (2p + 3))\f$. Normal components, which jump between
   * materials, do not enter.
   */
  class Estimate
  {
  public:
    /// Examines the field of @p state at @p time. If it is known to have no
    /// angular frequency above @p band_limit, finer detail counts as static.
    /// All processes must call it.
    Estimate(const MaxwellOperator &maxwell,
             const SystemState     &state,
             double                 time,
             Residual               residual   = Residual::both_laws,
             double                 band_limit = HUGE_VAL);

    /// One axis of an own cell.
    const AxisEstimate &
    operator()(const std::uint32_t cell, const unsigned int axis) const
    {
      return axes[std::size_t(cell) * dim + axis];
    }

    /// The squared error with which an own cell represents the field.
    double
    error_square(std::uint32_t cell) const;

    /// Its sum over all cells of all processes.
    double
    error_square() const;

    /// The rate at which the squared error of the whole field grows, if it has
    /// been growing for the time @p age. All processes must call it.
    double
    growth(double age) const;

    /// For pictures, relative to a squared norm.
    Indicators
    indicators(double reference) const;

    const std::shared_ptr<const Space> space; ///< The field's.

    /// As given.
    const double band_limit;

  private:
    const unsigned int        dim;
    const Flux                flux;
    std::vector<AxisEstimate> axes;
  };
} // namespace hpmaxwell
