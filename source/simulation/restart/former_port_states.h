#pragma once

#include <complex>
#include <vector>

namespace hpmaxwell
{
  /// The states of the guide_oscillators for the @p six that checkpoints up to
  /// format 3 may hold for a rectangular port. The run then goes on with no
  /// larger error than those six oscillators had.
  std::vector<std::complex<double>>
  with_twelve_oscillators(const std::vector<std::complex<double>> &six);
} // namespace hpmaxwell
