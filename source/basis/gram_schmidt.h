#pragma once

#include <functional>

#include "matrix.h"

namespace hpmaxwell
{
  /**
   * The orthonormal functions \f$q_k = \sum_{i \le k} C_{ki} f_i\f$ that
   * Gram-Schmidt's process makes of functions with the Gram matrix
   * \f$G_{ij} = (f_i, f_j)\f$. So \f$C G C^T = I\f$, and C is the inverse of
   * the Cholesky factor of G.
   *
   * A library's Cholesky decomposition cannot take its place. On a sliver of a
   * cell G is singular to round-off, and functions must be left out without
   * reordering the rest. And the result for the leading part of G must be the
   * leading part of the result to the last digit, since a field keeps its
   * coefficients in this basis when its degree changes, and in a checkpoint.
   */
  struct Orthonormal
  {
    /// Takes the functions in order, if @p is_wanted does. One that the earlier
    /// ones all but span would be round-off, and is left zero.
    explicit Orthonormal(
      const Matrix                            &gram,
      const std::function<bool(unsigned int)> &is_wanted = [](unsigned int) {
        return true;
      });

    /// \f$C^T C\f$, which inverts G on the functions that were taken.
    Matrix
    inverse_gram() const;

    /// That inverse times the @p loads, which are the products of some targets
    /// with the functions. It gives the coefficients of their best fits.
    Matrix
    solve(const Matrix &loads) const;

    Matrix coefficients; ///< C, which is lower triangular.
    Matrix products;     ///< C G: those of each q_k with each f_i.
  };
} // namespace hpmaxwell
