#pragma once

#include <hpmaxwell/kernels/table.h>

#include "total_degree.h"

namespace hpmaxwell
{
  /// Owns the numbers of a kernels::DenseMatrix.
  class PanelMatrix
  {
  public:
    /// How many rows count at each degree.
    using Rows = std::array<std::uint8_t, max_degree + 1>;

    PanelMatrix() = default;

    /// Packs @p matrix, and returns what the kernels take. It lives as long as
    /// this object.
    kernels::DenseMatrix
    pack(const Matrix &matrix, const Rows &rows);

  private:
    std::vector<double> in_double;
    std::vector<float>  in_single;
  };

  /// Adds the leading rows and columns of a matrix, or of its transpose, times
  /// vectors of three components. It serves the set-up; the time loop has
  /// kernels.
  void
  multiply_add(const kernels::DenseMatrix &matrix,
               unsigned int                n_rows,
               unsigned int                n_columns,
               bool                        transposed,
               const Point                *in,
               Point                      *out);
} // namespace hpmaxwell
