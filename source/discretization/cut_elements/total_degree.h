#pragma once

#include <hpmaxwell/basis/legendre.h>
#include <hpmaxwell/model/box.h>

#include <vector>

#include "basis/gram_schmidt.h"

/**
 * @file
 * Polynomials of a total degree, as products of Legendre polynomials on a box.
 * They are listed by rising degree, and every result here for one degree is the
 * leading part of that for the next, to the last digit.
 */
namespace hpmaxwell
{
  /// A box in any position, with coordinates from -1 to 1 along @p dim axes.
  struct Frame
  {
    double
    coordinate(const unsigned int axis, const Point &point) const
    {
      return dot(axes[axis], point - center);
    }

    unsigned int dim;
    Point        center;
    std::array<Point, 3>
      axes; ///< Orthogonal, each over the half-width along it.
  };

  /// The products in some number of variables, up to twice max_degree.
  class TotalDegree
  {
  public:
    static constexpr unsigned int n_degrees = 2 * max_degree + 1;

    /// The degrees of the factors of one product.
    using Mode = std::array<std::uint8_t, 3>;

    static const TotalDegree &
    of(unsigned int dim);

    /// The number of products whose degree is below @p n.
    unsigned int
    size(const unsigned int n) const
    {
      return n_total_modes(dim, n);
    }

    unsigned int
    degree(const unsigned int m) const
    {
      return modes[m][0] + modes[m][1] + modes[m][2];
    }

    /// The first @p n products at a point of a frame.
    void
    evaluate(const Frame &frame,
             const Point &point,
             unsigned int n,
             double      *values) const;

    /// The means of the first @p n times each other, from the means of all
    /// products up to twice their degree.
    Matrix
    gram(const std::vector<double> &moments, unsigned int n) const;

    /// The coefficients of a derivative of the polynomial with the first @p n
    /// @p coefficients. Coordinate a changes at the rate `rates[a]`.
    std::vector<double>
    derivative(const double *coefficients,
               unsigned int  n,
               const Point  &rates) const;

    /// By rows, the products on @p from up to a degree in terms of those on
    /// @p to. Where that has fewer axes, they are restricted to it.
    static Matrix
    change_frame(const Frame &from, const Frame &to, unsigned int degree);

    const unsigned int dim;
    std::vector<Mode>
      modes; ///< Within a degree, the last variable rises slowest.

  private:
    explicit TotalDegree(unsigned int dim);

    unsigned int
    index(const Mode &mode) const
    {
      return indices[mode[0]][mode[1]][mode[2]];
    }

    std::uint16_t indices[n_degrees][n_degrees][n_degrees] = {};
  };

  /// The polynomial of degree @p n with the mean square one on [-1, 1] follows
  /// from \f$x p_{n-1} = a_n p_n + a_{n-1} p_{n-2}\f$. This is \f$a_n\f$.
  double
  legendre_recurrence(unsigned int n);
} // namespace hpmaxwell
