#include "gram_schmidt.h"

#include <numeric>

#include "decompositions.h"

namespace hpmaxwell
{
  Orthonormal::Orthonormal(const Matrix                            &gram,
                           const std::function<bool(unsigned int)> &is_wanted)
    : coefficients(gram.n_columns, gram.n_columns)
    , products(gram.n_columns, gram.n_columns)
  {
    // The sums run in a fixed order, which Eigen's would not.
    const unsigned int n = gram.n_columns;
    const auto         inner =
      [](const double *a, const double *b, const unsigned int size) {
        return std::inner_product(a, a + size, b, 0.0);
      };
    for (unsigned int k = 0; k < n; ++k)
      if (is_wanted(k))
        {
          // Take (q_j, f_k) q_j from f_k for each earlier j. The second pass
          // takes out what the round-off of the first has left.
          double *own = coefficients[k], *with = products[k];
          own[k] = 1;
          for (unsigned int pass = 0; pass < 2; ++pass)
            for (unsigned int j = 0; j < k; ++j)
              {
                const double share =
                  pass == 0 ? products[j][k] : inner(products[j], own, k + 1);
                for (unsigned int i = 0; i <= j; ++i)
                  own[i] -= share * coefficients[j][i];
              }
          for (unsigned int i = 0; i <= k; ++i)
            for (unsigned int m = 0; m < n; ++m)
              with[m] += own[i] * gram[i][m];

          // The entries of G err by some 1e-15, and the square of the norm by
          // that times the square of the coefficients. A function is kept if
          // this leaves three digits of it.
          const double square = inner(own, with, k + 1);
          const double scale =
            square > 1e-12 * inner(own, own, k + 1) ? 1 / std::sqrt(square) : 0;
          for (unsigned int m = 0; m < n; ++m)
            {
              own[m] *= scale;
              with[m] *= scale;
            }
        }
  }

  Matrix
  Orthonormal::inverse_gram() const
  {
    const auto c = as_eigen(coefficients);
    Matrix     inverse(c.rows(), c.rows());
    as_eigen(inverse) = c.transpose() * c;
    return inverse;
  }

  Matrix
  Orthonormal::solve(const Matrix &loads) const
  {
    // C is applied twice, since C^T C would square its round-off.
    const auto c = as_eigen(coefficients);
    Matrix     fits(loads.n_rows, loads.n_columns);
    as_eigen(fits) = c.transpose() * (c * as_eigen(loads)).eval();
    return fits;
  }
} // namespace hpmaxwell
