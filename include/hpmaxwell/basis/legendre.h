#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace hpmaxwell
{
  /// The highest polynomial degree along an axis.
  constexpr unsigned int max_degree = 7;

  /// The most modes or points along an axis that a Matrix1D can hold.
  constexpr unsigned int max_points = 10;

  /**
   * The trace table: \f$\varphi_n(1) = \sqrt{2n+1}\f$, and \f$\varphi_n(0)\f$
   * is \f$(-1)^n\f$ times that. It is the stiffness table too, because
   * \f$\int_0^1 \varphi_m \varphi_n' = 2 \varphi_m(1) \varphi_n(1)\f$ where
   * \f$n-m\f$ is positive and odd, and zero elsewhere.
   */
  constexpr double legendre_trace[max_degree + 1] = {1.0,
                                                     1.7320508075688772935,
                                                     2.2360679774997896964,
                                                     2.6457513110645905905,
                                                     3.0,
                                                     3.3166247903553998491,
                                                     3.6055512754639892931,
                                                     3.8729833462074168852};

  /// A linear map along one axis, between modes or points.
  struct Matrix1D
  {
    double entries[max_points][max_points] = {}; ///< By row, then column.
  };

  /// The numbers of modes or points along the axes of a tensor-product block.
  /// x runs fastest.
  using Extents = std::array<std::uint8_t, 3>;

  /// The number of entries in a block.
  constexpr unsigned int
  n_entries(const Extents &n)
  {
    return n[0] * n[1] * n[2];
  }

  /// The number of polynomials in @p dim variables whose total degree is below
  /// @p n.
  constexpr unsigned int
  n_total_modes(const unsigned int dim, const unsigned int n)
  {
    return dim == 1 ? n :
           dim == 2 ? n * (n + 1) / 2 :
                      n * (n + 1) * (n + 2) / 6;
  }

  /// The most modes of an element of a cut cell.
  constexpr unsigned int max_element_modes = n_total_modes(3, max_degree + 1);

  /// The Legendre polynomials \f$\varphi_n(x)\f$, orthonormal on [0, 1].
  std::array<double, max_points>
  legendre_values(double x);

  /// A Gauss rule on [0, 1].
  struct GaussRule
  {
    std::array<double, max_points> points;    ///< Ascending.
    std::array<double, max_points> weights;   ///< They sum to one.
    Matrix1D                       to_modes;  ///< Projects point values.
    Matrix1D                       to_points; ///< Evaluates modes.
  };

  /// The rule with 1 to max_points points.
  const GaussRule &
  gauss_rule(unsigned int n_points);
} // namespace hpmaxwell
