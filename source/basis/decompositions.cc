#include "decompositions.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/QR>

#include <complex>
#include <limits>

// LAPACKE takes C's complex numbers unless it is given others.
#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <lapacke.h>

// Nearly everything here is LAPACK's. The real QR and Cholesky decompositions
// are Eigen's: they get the largest matrices, on which the reference BLAS that
// most systems have is slow, and they compile quickly.
namespace hpmaxwell
{
  using Eigen::Index;
  using Eigen::MatrixXcd;
  using Eigen::MatrixXd;
  using Eigen::VectorXcd;
  using Eigen::VectorXd;

  namespace
  {
    constexpr int    by_columns = LAPACK_COL_MAJOR;
    constexpr double epsilon    = std::numeric_limits<double>::epsilon();

    /// The distance between columns. LAPACK wants it positive even for a
    /// matrix without rows.
    template <typename Dense>
    lapack_int
    stride(const Dense &matrix)
    {
      return std::max<Index>(1, matrix.rows());
    }

    /// Fills the @p results with NaN if LAPACK's @p status tells of a failure.
    template <typename... Results>
    void
    mark_failure(const lapack_int status, Results &...results)
    {
      if (status != 0)
        (results.fill(std::numeric_limits<double>::quiet_NaN()), ...);
    }

    /// The columns of a pivoted QR decomposition whose entries on the falling
    /// diagonal of R exceed a part @p tolerance of the first. LAPACK's
    /// @p pivots count from one.
    template <typename Dense>
    std::vector<Index>
    leading_columns(const Dense                   &r,
                    const std::vector<lapack_int> &pivots,
                    const double                   tolerance)
    {
      std::vector<Index> columns;
      for (Index i = 0; i < std::min(r.rows(), r.cols()) && pivots[i] > 0 &&
                        std::abs(r(i, i)) > tolerance * std::abs(r(0, 0));
           ++i)
        columns.push_back(pivots[i] - 1);
      return columns;
    }

    /// The least squares of A x = b in which only the @p free unknowns may
    /// differ from zero.
    VectorXd
    least_squares_on(const MatrixXd           &a,
                     const VectorXd           &b,
                     const std::vector<Index> &free)
    {
      VectorXd x = VectorXd::Zero(a.cols());
      if (free.empty())
        return x;
      MatrixXd chosen(a.rows(), free.size());
      for (Index j = 0; j < chosen.cols(); ++j)
        chosen.col(j) = a.col(free[j]);
      const MatrixXd found = least_squares(chosen, b);
      for (Index j = 0; j < chosen.cols(); ++j)
        x[free[j]] = found(j, 0);
      return x;
    }

    /// Moves @p x towards the least squares on the @p free unknowns. Each that
    /// reaches zero on the way stays there and leaves the list, and the aim is
    /// found anew.
    void
    descend(const MatrixXd     &a,
            const VectorXd     &b,
            std::vector<Index> &free,
            VectorXd           &x)
    {
      while (true)
        {
          const VectorXd aim      = least_squares_on(a, b, free);
          double         step     = 1;
          auto           blocking = free.end();
          for (auto j = free.begin(); j != free.end(); ++j)
            if (aim[*j] < 0 && x[*j] / (x[*j] - aim[*j]) <= step)
              {
                step     = x[*j] / (x[*j] - aim[*j]);
                blocking = j;
              }
          if (blocking == free.end())
            {
              x = aim;
              return;
            }
          x            = (x + step * (aim - x)).cwiseMax(0.0);
          x[*blocking] = 0;
          free.erase(blocking);
        }
    }
  } // namespace

  PivotedLU::PivotedLU(MatrixXd a)
    : factors(std::move(a))
    , pivots(factors.rows())
  {
    LAPACKE_dgetrf_work(by_columns,
                        factors.rows(),
                        factors.cols(),
                        factors.data(),
                        stride(factors),
                        pivots.data());
  }

  void
  PivotedLU::solve(double *values) const
  {
    LAPACKE_dgetrs_work(by_columns,
                        'N',
                        factors.rows(),
                        1,
                        factors.data(),
                        stride(factors),
                        pivots.data(),
                        values,
                        stride(factors));
  }

  MatrixXcd
  solve_linear(MatrixXcd a, MatrixXcd b)
  {
    std::vector<lapack_int> pivots(a.rows());
    const lapack_int        status = LAPACKE_zgesv(by_columns,
                                            a.rows(),
                                            b.cols(),
                                            a.data(),
                                            stride(a),
                                            pivots.data(),
                                            b.data(),
                                            stride(b));
    mark_failure(status, b);
    return b;
  }

  MatrixXcd
  inverse_of(const MatrixXcd &a)
  {
    return solve_linear(a, MatrixXcd::Identity(a.rows(), a.rows()));
  }

  MatrixXd
  solve_positive_definite(const MatrixXd &a, const MatrixXd &b)
  {
    return a.llt().solve(b);
  }

  MatrixXd
  least_squares(const MatrixXd &a, const MatrixXd &b)
  {
    return a.householderQr().solve(b);
  }

  VectorXd
  non_negative_least_squares(const MatrixXd &a, const VectorXd &b)
  {
    // The active-set method of Lawson and Hanson. At the minimum, the slope
    // A^T (b - A x) vanishes for the unknowns that are positive, and is not
    // positive for those that are zero. Each round frees the unknown that
    // violates this most. The residual falls with each, so no set of free
    // unknowns comes twice, and the method ends.
    VectorXd           x = VectorXd::Zero(a.cols()), residual = b;
    std::vector<Index> free;
    while (Index(free.size()) < std::min(a.rows(), a.cols()))
      {
        Index  steepest = -1;
        double greatest = 10 * epsilon * b.norm();
        for (Index j = 0; j < a.cols(); ++j)
          {
            const double slope = a.col(j).dot(residual) / a.col(j).norm();
            if (slope > greatest &&
                std::find(free.begin(), free.end(), j) == free.end())
              {
                steepest = j;
                greatest = slope;
              }
          }
        if (steepest < 0)
          break;

        VectorXd next = x;
        free.push_back(steepest);
        descend(a, b, free, next);

        // Only round-off is left to gain if the residual does not fall.
        const VectorXd rest = b - a * next;
        if (!(rest.norm() < residual.norm()))
          break;
        x        = next;
        residual = rest;
      }
    return x;
  }

  MatrixXd
  pseudo_inverse(MatrixXd a)
  {
    // LAPACK overwrites the right-hand sides with the solutions, so there must
    // be room for either.
    MatrixXd sides = MatrixXd::Identity(std::max(a.rows(), a.cols()), a.rows());
    VectorXd singular_values(std::min(a.rows(), a.cols()));
    lapack_int       rank   = 0;
    const lapack_int status = LAPACKE_dgelsd(by_columns,
                                             a.rows(),
                                             a.cols(),
                                             sides.cols(),
                                             a.data(),
                                             stride(a),
                                             sides.data(),
                                             stride(sides),
                                             singular_values.data(),
                                             epsilon * sides.rows(),
                                             &rank);
    mark_failure(status, sides);
    return sides.topRows(a.cols());
  }

  MatrixXcd
  orthonormal_columns(const MatrixXcd &a, const Index n_columns)
  {
    MatrixXcd q          = MatrixXcd::Zero(a.rows(), n_columns);
    q.leftCols(a.cols()) = a;
    VectorXcd  scales(a.cols());
    lapack_int status = LAPACKE_zgeqrf(
      by_columns, q.rows(), a.cols(), q.data(), stride(q), scales.data());
    if (status == 0)
      status = LAPACKE_zungqr(by_columns,
                              q.rows(),
                              n_columns,
                              a.cols(),
                              q.data(),
                              stride(q),
                              scales.data());
    mark_failure(status, q);
    return q;
  }

  std::vector<Index>
  independent_columns(MatrixXd a, const double tolerance)
  {
    std::vector<lapack_int> pivots(a.cols());
    VectorXd                scales(std::min(a.rows(), a.cols()));
    LAPACKE_dgeqp3(by_columns,
                   a.rows(),
                   a.cols(),
                   a.data(),
                   stride(a),
                   pivots.data(),
                   scales.data());
    return leading_columns(a, pivots, tolerance);
  }

  PivotedQR::PivotedQR(MatrixXcd a)
    : factors(std::move(a))
    , scales(std::min(factors.rows(), factors.cols()))
  {
    std::vector<lapack_int> pivots(factors.cols());
    LAPACKE_zgeqp3(by_columns,
                   factors.rows(),
                   factors.cols(),
                   factors.data(),
                   stride(factors),
                   pivots.data(),
                   scales.data());
    columns = leading_columns(factors, pivots, epsilon);
  }

  void
  PivotedQR::apply_q(const char operation, MatrixXcd &b) const
  {
    const lapack_int status = LAPACKE_zunmqr(by_columns,
                                             'L',
                                             operation,
                                             b.rows(),
                                             b.cols(),
                                             columns.size(),
                                             factors.data(),
                                             stride(factors),
                                             scales.data(),
                                             b.data(),
                                             stride(b));
    mark_failure(status, b);
  }

  MatrixXcd
  PivotedQR::solve(MatrixXcd b) const
  {
    // X = P R^-1 Q^H B
    apply_q('C', b);
    const lapack_int status = LAPACKE_ztrtrs(by_columns,
                                             'U',
                                             'N',
                                             'N',
                                             columns.size(),
                                             b.cols(),
                                             factors.data(),
                                             stride(factors),
                                             b.data(),
                                             stride(b));
    MatrixXcd        x      = MatrixXcd::Zero(factors.cols(), b.cols());
    for (Index i = 0; i < Index(columns.size()); ++i)
      x.row(columns[i]) = b.row(i);
    mark_failure(status, x);
    return x;
  }

  VectorXcd
  PivotedQR::solve_transposed(const VectorXcd &c) const
  {
    // The conjugate of w is Q R^-H P^T times the conjugate of c.
    MatrixXcd w = MatrixXcd::Zero(factors.rows(), 1);
    for (Index i = 0; i < Index(columns.size()); ++i)
      w(i, 0) = std::conj(c[columns[i]]);
    const lapack_int status = LAPACKE_ztrtrs(by_columns,
                                             'U',
                                             'C',
                                             'N',
                                             columns.size(),
                                             1,
                                             factors.data(),
                                             stride(factors),
                                             w.data(),
                                             stride(w));
    apply_q('N', w);
    mark_failure(status, w);
    return w.conjugate();
  }

  SpectralPairs<VectorXd, MatrixXd>
  symmetric_eigenpairs(const MatrixXd &a)
  {
    // This is not left to whichever LAPACK the system has. The vectors of a
    // repeated eigenvalue are the solver's choice, and they orient the basis in
    // which a checkpoint stores the field of a cut cell.
    const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(a);
    return {solver.eigenvalues(), solver.eigenvectors()};
  }

  SpectralPairs<VectorXd, MatrixXcd>
  hermitian_eigenpairs(MatrixXcd a)
  {
    VectorXd         values(a.rows());
    const lapack_int status = LAPACKE_zheev(
      by_columns, 'V', 'L', a.rows(), a.data(), stride(a), values.data());
    mark_failure(status, values, a);
    return {std::move(values), std::move(a)};
  }

  SpectralPairs<VectorXcd, MatrixXcd>
  complex_eigenpairs(MatrixXcd a)
  {
    VectorXcd        values(a.rows());
    MatrixXcd        vectors(a.rows(), a.rows());
    const lapack_int status = LAPACKE_zgeev(by_columns,
                                            'N',
                                            'V',
                                            a.rows(),
                                            a.data(),
                                            stride(a),
                                            values.data(),
                                            nullptr,
                                            1,
                                            vectors.data(),
                                            stride(vectors));
    mark_failure(status, values, vectors);
    return {std::move(values), std::move(vectors)};
  }

  VectorXcd
  eigenvalues_of(MatrixXd a)
  {
    VectorXd         real(a.rows()), imaginary(a.rows());
    const lapack_int status = LAPACKE_dgeev(by_columns,
                                            'N',
                                            'N',
                                            a.rows(),
                                            a.data(),
                                            stride(a),
                                            real.data(),
                                            imaginary.data(),
                                            nullptr,
                                            1,
                                            nullptr,
                                            1);
    mark_failure(status, real, imaginary);
    VectorXcd values(a.rows());
    values.real() = real;
    values.imag() = imaginary;
    return values;
  }

  SpectralPairs<VectorXd, MatrixXd>
  right_singular_pairs(const MatrixXd &a)
  {
    // The square R of A = Q R has the same S and V, and a far smaller U.
    const Index n = a.cols();
    MatrixXd    r =
      a.householderQr().matrixQR().topRows(n).triangularView<Eigen::Upper>();
    VectorXd         values(n);
    MatrixXd         transposed(n, n);
    const lapack_int status = LAPACKE_dgesdd(by_columns,
                                             'O',
                                             n,
                                             n,
                                             r.data(),
                                             stride(r),
                                             values.data(),
                                             nullptr,
                                             1,
                                             transposed.data(),
                                             stride(transposed));
    mark_failure(status, values, transposed);
    return {std::move(values), transposed.transpose()};
  }
} // namespace hpmaxwell
