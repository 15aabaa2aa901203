#pragma once

#include "mode_choice.h"

namespace hpmaxwell
{
  /**
   * A mode across a band, interpolated between Chebyshev points. Their number
   * doubles until the last coefficients are small.
   *
   * \f$\beta\f$ has a root at the cutoff, but \f$\beta^2\f$, the transverse E
   * and \f$\beta\f$ times the transverse H are smooth there.
   *
   * Conduction gives a line's mode poles on the imaginary axis of k. If they
   * lie too near the band's lower end, the variable is log k, in which they
   * all keep the distance pi / 2.
   */
  class ModeSweep
  {
  public:
    /// Follows a mode over the wavenumbers from @p lowest, or from just above
    /// its cutoff, to @p highest.
    ModeSweep(const Port            &port,
              const SectionMatrices &matrices,
              const GuidedMode      &mode,
              double                 lowest,
              double                 highest);

    /// The mode at one wavenumber. Its fields are factors of the columns of
    /// `fields`, and the integral of their product is one.
    struct Value
    {
      Complex          beta;
      Eigen::VectorXcd electric, magnetic;

      /// From power and current for a line, and else the wave impedance.
      /// It is relative to vacuum.
      Complex impedance;

      /// The integral of \f$E \times H^*\f$. It is one without losses.
      Complex power;
    };

    Value
    operator()(double k) const;

    /// The wavenumber of one of @p n Chebyshev points, which ascend.
    double
    point(Eigen::Index i, Eigen::Index n) const;

    /// The transverse E and the transverse H at the points.
    std::array<Eigen::MatrixXcd, 2> fields;

    const bool is_line;
    double     cutoff = 0; ///< Extrapolated from the lowest point.
    double     lowest, highest;
    double     error = 0; ///< An estimate, relative to the fields.

  private:
    Eigen::VectorXd
    weights(double k) const;

    /// The factor that leaves \f$\beta^2\f$ most nearly a polynomial.
    double
    scale(const double k) const
    {
      return is_line ? 1 / (k * k) : 1;
    }

    bool is_logarithmic = false;

    std::vector<double> points;
    Eigen::VectorXcd    squares, currents; ///< At these.

    /// The integrals of the products of the columns of `fields`.
    Eigen::MatrixXcd                power, complex_power;
    std::array<Eigen::MatrixXcd, 2> grams;
  };
} // namespace hpmaxwell
