#pragma once

#include <hpmaxwell/output/monitor.h>

namespace hpmaxwell
{
  /// The S-parameters of one excited port, by port and then frequency.
  using ScatteringColumn = std::vector<std::vector<std::complex<double>>>;

  /// By frequency, the part of the incident power that leaves in the modes.
  std::vector<double>
  outgoing_power(const ScatteringColumn &column);

  /// Adds the errors of a @p column that the mesh does not cause: what ports
  /// reflect, and what a closed device without losses lets through no mode.
  void
  add_port_errors(const Model               &model,
                  const std::vector<double> &frequencies,
                  const ScatteringColumn    &column,
                  Assessment                &result);
} // namespace hpmaxwell
