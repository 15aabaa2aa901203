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

    /// The peak of that detail's energy in time, over its present value.
    double swing = 1;
  };

  /// A sinusoid that explains a spectrum around one degree.
  struct Sinusoid
  {
    /// Fits it to the entries up to `degree + 1`.
    Sinusoid(const AxisEstimate &estimate, unsigned int degree);

    /// The part of a sinusoid's energy that lies in mode @p n.
    static double
    share(unsigned int n, double kh_square);

    /// Its amplitude's rate of error in a cell of @p degree that light crosses
    /// in unit time: damping for the upwind flux, phase for the centered one.
    static double
    error_rate(unsigned int degree, double kh_square, Flux flux);

    double energy    = 0; ///< In the cell.
    double kh_square = 0; ///< The square of wave number times cell size.
  };

  /// The residual that the jump estimator measures.
  enum class Residual
  {
    both_laws, ///< The energy of the upwind defects of E and H.
    paper      ///< Schnepp and Weiland's mean of \f$n \times (E - E^*)\f$.
  };

  /**
   * The jump estimator and the smoothness indicator, by own cell and axis.
   *
   * With the defects \f$\delta\f$ of the upwind flux on an axis's two faces,
   * the cell loses energy at the rate \f$D = c \oint \epsilon |\delta_E|^2 +
   * \mu
   * |\delta_H|^2\f$, and the first mode that it lacks holds
   * \f$D h / (4 c (2p + 3))\f$. Normal components, which jump between
   * materials, do not enter.
   */
  class Estimate
  {
  public:
    /// Examines @p field at @p time. All processes must call it.
    Estimate(const MaxwellOperator &maxwell,
             Field                 &field,
             double                 time,
             Residual               residual = Residual::both_laws);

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

    /// The root mean square of the field's angular frequency.
    double frequency = 0;

  private:
    const unsigned int        dim;
    const Flux                flux;
    std::vector<AxisEstimate> axes;
  };
} // namespace hpmaxwell
