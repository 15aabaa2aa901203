#pragma once

#include <complex>
#include <optional>
#include <string>
#include <vector>

namespace hpmaxwell
{
  /// S-parameters by row, column, and then frequency.
  using ScatteringMatrix =
    std::vector<std::vector<std::vector<std::complex<double>>>>;

  /// Reference impedances by frequency, and then port.
  using PortImpedances = std::vector<std::vector<std::complex<double>>>;

  /// The real one that all have, to an error of 1e-3 in an S-parameter.
  std::optional<double>
  shared_impedance(const PortImpedances &impedances);

  /// The content of a Touchstone 1.1 file that starts with @p comments.
  /// What is not ASCII in them is escaped. The option line has the
  /// @p resistances: none, one for all ports, or one for each. The
  /// @p impedances follow each frequency, unless they are empty.
  std::string
  touchstone_text(const std::vector<std::string> &comments,
                  const std::vector<double>      &frequencies,
                  const ScatteringMatrix         &s,
                  const std::vector<double>      &resistances,
                  const PortImpedances           &impedances);
} // namespace hpmaxwell
