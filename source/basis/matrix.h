#pragma once

#include <vector>

namespace hpmaxwell
{
  /**
   * The entries of a real matrix, by rows. It is what classes store, so that
   * their headers need not include Eigen. It has no algebra of its own:
   * as_eigen() of decompositions.h gives it Eigen's, without a copy.
   */
  struct Matrix
  {
    /// A matrix of zeros.
    Matrix(const unsigned int n_rows = 0, const unsigned int n_columns = 0)
      : n_rows(n_rows)
      , n_columns(n_columns)
      , entries(std::size_t(n_rows) * n_columns)
    {
    }

    double *
    operator[](const unsigned int row)
    {
      return &entries[row * n_columns];
    }

    const double *
    operator[](const unsigned int row) const
    {
      return &entries[row * n_columns];
    }

    unsigned int        n_rows, n_columns;
    std::vector<double> entries;
  };
} // namespace hpmaxwell
