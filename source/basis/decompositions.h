#pragma once

#include <Eigen/Core>

#include <vector>

#include "matrix.h"

/**
 * @file
 * The decompositions of dense matrices, as functions of Eigen's types. Eigen's
 * own are templates that take up to a minute each to compile, in every file
 * that uses one. So other files include only Eigen/Core, and call these.
 *
 * Where a decomposition does not exist, as for a matrix that is singular or not
 * finite, the result is not finite either.
 */
namespace hpmaxwell
{
  /// Eigen's matrix with the order of entries that a Matrix has.
  using RowMajorMatrix =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  /// A view of the entries of @p matrix, for Eigen's algebra.
  inline Eigen::Map<RowMajorMatrix>
  as_eigen(Matrix &matrix)
  {
    return {matrix.entries.data(), matrix.n_rows, matrix.n_columns};
  }

  inline Eigen::Map<const RowMajorMatrix>
  as_eigen(const Matrix &matrix)
  {
    return {matrix.entries.data(), matrix.n_rows, matrix.n_columns};
  }

  /// The decomposition A = P L U of a real matrix, for many systems.
  class PivotedLU
  {
  public:
    explicit PivotedLU(Eigen::MatrixXd a);

    /// Replaces the @p values b by the x with A x = b. It allocates nothing.
    void
    solve(double *values) const;

  private:
    Eigen::MatrixXd  factors; ///< L below the diagonal, and U.
    std::vector<int> pivots;  ///< The exchanges of rows, as LAPACK lists them.
  };

  /// The X with A X = B, by Gaussian elimination with partial pivoting.
  Eigen::MatrixXcd
  solve_linear(Eigen::MatrixXcd a, Eigen::MatrixXcd b);

  /// The inverse of a square matrix.
  Eigen::MatrixXcd
  inverse_of(const Eigen::MatrixXcd &a);

  /// The X with A X = B for a symmetric and positive definite A, by Cholesky's
  /// decomposition.
  Eigen::MatrixXd
  solve_positive_definite(const Eigen::MatrixXd &a, const Eigen::MatrixXd &b);

  /// The X that minimises |A X - B|. The columns of A must be independent.
  Eigen::MatrixXd
  least_squares(const Eigen::MatrixXd &a, const Eigen::MatrixXd &b);

  /// The x that minimises |A x - b| among those without a negative entry.
  Eigen::VectorXd
  non_negative_least_squares(const Eigen::MatrixXd &a,
                             const Eigen::VectorXd &b);

  /// The pseudo-inverse of Moore and Penrose. It gives the shortest of the
  /// vectors x that minimise |A x - b|.
  Eigen::MatrixXd
  pseudo_inverse(Eigen::MatrixXd a);

  /// The first @p n_columns of the unitary Q in A = Q R. The leading ones are
  /// an orthonormal basis of A's columns, and any others of their complement.
  Eigen::MatrixXcd
  orthonormal_columns(const Eigen::MatrixXcd &a, Eigen::Index n_columns);

  /// The numbers of some columns that span all others, but for a part
  /// @p tolerance of the longest.
  std::vector<Eigen::Index>
  independent_columns(Eigen::MatrixXd a, double tolerance);

  /**
   * The decomposition A P = Q R of a tall complex matrix, for several problems
   * of least squares. The permutation P brings the most independent columns
   * first. Those that the others span to round-off are left out, so that their
   * unknowns are zero.
   */
  class PivotedQR
  {
  public:
    explicit PivotedQR(Eigen::MatrixXcd a);

    /// The X that minimises |A X - B|.
    Eigen::MatrixXcd
    solve(Eigen::MatrixXcd b) const;

    /// The weights w for which \f$w^T b = c^T \mathrm{solve}(b)\f$ for any b.
    /// They are the shortest solution of \f$A^T w = c\f$.
    Eigen::VectorXcd
    solve_transposed(const Eigen::VectorXcd &c) const;

  private:
    /// Replaces B by Q B for the @p operation 'N', and by Q^H B for 'C'.
    void
    apply_q(char operation, Eigen::MatrixXcd &b) const;

    /// R on and above the diagonal, and Q's Householder vectors below it.
    Eigen::MatrixXcd factors;

    /// The scalar factor of each Householder reflection.
    Eigen::VectorXcd scales;

    /// The columns of A that are kept, in the order of those of R.
    std::vector<Eigen::Index> columns;
  };

  /// Eigenvalues or singular values, and a column of length one for each.
  template <typename Values, typename Vectors>
  struct SpectralPairs
  {
    Values  values;
    Vectors vectors;
  };

  /// The eigenpairs of a symmetric matrix, by rising eigenvalue.
  SpectralPairs<Eigen::VectorXd, Eigen::MatrixXd>
  symmetric_eigenpairs(const Eigen::MatrixXd &a);

  /// The eigenpairs of a Hermitian matrix, by rising eigenvalue.
  SpectralPairs<Eigen::VectorXd, Eigen::MatrixXcd>
  hermitian_eigenpairs(Eigen::MatrixXcd a);

  /// The eigenpairs of any complex matrix, in no particular order.
  SpectralPairs<Eigen::VectorXcd, Eigen::MatrixXcd>
  complex_eigenpairs(Eigen::MatrixXcd a);

  /// The eigenvalues of a real matrix, in no particular order.
  Eigen::VectorXcd
  eigenvalues_of(Eigen::MatrixXd a);

  /// The falling diagonal of S, and V, in \f$A = U S V^T\f$. A has no more
  /// columns than rows.
  SpectralPairs<Eigen::VectorXd, Eigen::MatrixXd>
  right_singular_pairs(const Eigen::MatrixXd &a);
} // namespace hpmaxwell
