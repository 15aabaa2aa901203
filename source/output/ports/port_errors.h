#pragma once

#include <hpmaxwell/output/monitor.h>

#include "stray_fields.h"

namespace hpmaxwell
{
  /// The S-parameters of one excited port, by port and then frequency.
  using ScatteringColumn = std::vector<std::vector<std::complex<double>>>;

  /// Whether all power that enters must leave through the ports.
  bool
  conserves_power(const Model &model);

  /// Judges the results of the run of one port.
  struct PortErrors
  {
    /// By frequency, the part of the incident power that the device does not
    /// keep, and that thus leaves in the ports' modes.
    std::vector<double>
    outgoing_power() const;

    /// Prints that. It warns if it is too much or, unless passes will count it
    /// as an error, if much reaches the ports outside their modes.
    void
    report_balance(const Run &run, bool has_passes) const;

    /// The numbers that passes compare.
    std::vector<double>
    values() const;

    /// The input impedance of a line or a lumped port, and the attenuations of
    /// lossy modes.
    std::vector<DerivedResult>
    derived_results() const;

    /// Tells a @p result that has these how it has changed from the @p earlier
    /// values: in its S-parameters, and in the modes of lines. It follows
    /// add_to(), and adds the error from stray power that both passes have.
    void
    compare(const std::vector<double> &earlier,
            double                     accuracy,
            Assessment                &result) const;

    /// Adds the errors that the mesh does not cause: what ports launch or
    /// reflect wrongly, and what a closed device without losses lets through no
    /// mode.
    void
    add_to(Assessment &result) const;

    const Model               &model;
    const std::vector<double> &frequencies;
    const ScatteringColumn    &column;
    const std::size_t          excited;
    const StrayFields::Peak    measured_stray;

  private:
    StrayFields::Peak
    stray_power() const;
  };
} // namespace hpmaxwell
