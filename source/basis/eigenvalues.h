#pragma once

#include <array>
#include <functional>
#include <vector>

/// @file
/// Small symmetric eigenproblems, without Eigen's headers.
namespace hpmaxwell
{
  using Matrix3 = std::array<std::array<double, 3>, 3>;

  /// The eigenvectors as rows, by falling eigenvalue. The largest entry of each
  /// is positive.
  Matrix3
  principal_axes(const Matrix3 &matrix);

  /// The largest eigenvalue of an operator on @p size numbers, by Lanczos's
  /// method, raised by the bound on its error. @p apply adds to its second
  /// argument.
  double
  largest_eigenvalue(std::size_t                                       size,
                     const std::function<void(const std::vector<double> &,
                                              std::vector<double> &)> &apply);
} // namespace hpmaxwell
