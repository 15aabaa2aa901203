#include "basis/decompositions.h"

#include <gtest/gtest.h>

#include <random>

namespace
{
  using namespace hpmaxwell;
  using Eigen::Index;
  using Eigen::MatrixXcd;
  using Eigen::MatrixXd;
  using Eigen::VectorXcd;
  using Eigen::VectorXd;

  class Decompositions : public testing::Test
  {
  protected:
    MatrixXd
    real(const Index n_rows, const Index n_columns)
    {
      MatrixXd matrix(n_rows, n_columns);
      for (Index i = 0; i < matrix.size(); ++i)
        matrix(i) = std::uniform_real_distribution(-1.0, 1.0)(random);
      return matrix;
    }

    MatrixXcd
    complex(const Index n_rows, const Index n_columns)
    {
      MatrixXcd matrix = real(n_rows, n_columns);
      matrix.imag()    = real(n_rows, n_columns);
      return matrix;
    }

    std::mt19937 random{1}; // NOLINT(cert-msc32-c,cert-msc51-cpp)
  };

  /// A product that is quicker to compile than Eigen's blocked one.
  template <typename Dense>
  Dense
  times(const Dense &a, const Dense &b)
  {
    return a.lazyProduct(b);
  }

  constexpr auto product         = times<MatrixXd>;
  constexpr auto complex_product = times<MatrixXcd>;

  TEST_F(Decompositions, SolveSquareSystems)
  {
    const MatrixXcd a = complex(7, 7), x = complex(7, 2);
    EXPECT_TRUE(solve_linear(a, complex_product(a, x)).isApprox(x, 1e-12));
    EXPECT_TRUE(complex_product(inverse_of(a), a).isIdentity(1e-12));

    const MatrixXd root = real(9, 6), y = real(6, 2),
                   normal = product(root.transpose(), root);
    EXPECT_TRUE(
      solve_positive_definite(normal, product(normal, y)).isApprox(y, 1e-12));

    const MatrixXd square = real(6, 6);
    MatrixXd       values = product(square, y.col(0));
    PivotedLU(square).solve(values.data());
    EXPECT_TRUE(values.isApprox(y.col(0), 1e-12));
  }

  TEST_F(Decompositions, WhatDoesNotExistIsNotFinite)
  {
    EXPECT_FALSE(inverse_of(MatrixXcd::Ones(3, 3)).allFinite());
    MatrixXd broken = real(4, 4);
    broken(1, 2)    = std::nan("");
    EXPECT_FALSE(eigenvalues_of(broken).allFinite());
    EXPECT_FALSE(right_singular_pairs(broken).values.allFinite());
  }

  TEST_F(Decompositions, ThePseudoInverseHasPenrosesProperties)
  {
    const MatrixXd a = product(real(5, 3), real(3, 8)), x = pseudo_inverse(a),
                   left = product(x, a), right = product(a, x);
    EXPECT_TRUE(product(a, left).isApprox(a, 1e-12));
    EXPECT_TRUE(product(x, right).isApprox(x, 1e-12));
    EXPECT_TRUE(left.isApprox(left.transpose(), 1e-12));
    EXPECT_TRUE(right.isApprox(right.transpose(), 1e-12));
    EXPECT_EQ(independent_columns(a, 1e-8).size(), 3U);
  }

  TEST_F(Decompositions, OrthonormalColumnsSpanAMatrixAndItsComplement)
  {
    const MatrixXcd a = complex(6, 2), q = orthonormal_columns(a, 6);
    EXPECT_TRUE(complex_product(q.adjoint(), q).isIdentity(1e-14));
    EXPECT_TRUE(complex_product(q.adjoint(), a).bottomRows(4).isZero(1e-14));
  }

  TEST_F(Decompositions, PivotedQRLeavesAResidualThatNoColumnSees)
  {
    MatrixXcd a = complex(12, 5);
    a.col(1).setZero();
    const PivotedQR qr(a);
    const MatrixXcd b = complex(12, 1), x = qr.solve(b);
    EXPECT_EQ(x(1), 0.0);
    EXPECT_TRUE(
      complex_product(a.adjoint(), b - complex_product(a, x)).isZero(1e-13));

    const MatrixXcd c = complex(5, 1), w = qr.solve_transposed(c);
    EXPECT_TRUE(complex_product(w.transpose(), b)
                  .isApprox(complex_product(c.transpose(), x), 1e-13));
  }

  TEST_F(Decompositions, EigenpairsSatisfyTheirEquations)
  {
    const auto expect_pairs = [](const MatrixXcd &a,
                                 const VectorXcd &values,
                                 const MatrixXcd &vectors) {
      EXPECT_TRUE(complex_product(a, vectors)
                    .isApprox(vectors * values.asDiagonal(), 1e-12));
      EXPECT_NEAR(vectors.squaredNorm(), values.size(), 1e-12);
    };
    const MatrixXcd a = complex(6, 6), hermitian = a + a.adjoint();
    const auto      general = complex_eigenpairs(a);
    expect_pairs(a, general.values, general.vectors);
    const auto rising = hermitian_eigenpairs(hermitian);
    expect_pairs(hermitian, rising.values, rising.vectors);
    EXPECT_TRUE(std::is_sorted(rising.values.begin(), rising.values.end()));

    const MatrixXd tall = real(20, 6), normal = product(tall.transpose(), tall);
    const auto     singular = right_singular_pairs(tall);
    const VectorXd squares  = singular.values.cwiseAbs2();
    expect_pairs(normal, squares, singular.vectors);
    EXPECT_TRUE(
      symmetric_eigenpairs(normal).values.isApprox(squares.reverse(), 1e-12));

    MatrixXd turn(2, 2);
    turn << 3, -4, 4, 3;
    EXPECT_LT(std::abs(eigenvalues_of(turn).prod() - 25.0), 1e-13);
    EXPECT_LT(std::abs(eigenvalues_of(turn).sum() - 6.0), 1e-13);
  }

  TEST_F(Decompositions, NonNegativeLeastSquaresMeetTheConditionsOfAMinimum)
  {
    Index n_zeros = 0, n_positive = 0;
    for (Index trial = 0; trial < 200; ++trial)
      {
        // Every other trial has columns that are nearly parallel.
        MatrixXd a = real(3 + trial % 17, 1 + trial % 11);
        a.array() += trial % 2 * 1e3;
        const VectorXd b       = real(a.rows(), 1),
                       x       = non_negative_least_squares(a, b),
                       slopes  = product(a.transpose(), b - product(a, x));
        const double round_off = 1e-10 * a.norm();
        for (Index j = 0; j < x.size(); ++j)
          {
            EXPECT_GE(x[j], 0);
            EXPECT_LT(x[j] > 0 ? std::abs(slopes[j]) : slopes[j], round_off);
            ++(x[j] > 0 ? n_positive : n_zeros);
          }
      }
    EXPECT_GT(std::min(n_zeros, n_positive), 100);
  }
} // namespace
