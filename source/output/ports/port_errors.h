#pragma once

#include <hpmaxwell/output/monitor.h>

#include "stray_fields.h"

namespace hpmaxwell
{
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

    /// The stray waves: as the balance of power tells them if the device
    /// conserves power, and otherwise as measured.
    StrayFields::Peak
    stray_power() const;

    /// Compares the column with that of the @p earlier pass, and the modes of
    /// lines too. It adds the errors that no pass shows. The input impedance
    /// and the attenuations of lossy modes are DerivedResults.
    Assessment
    assess(const MonitorResults &earlier, double accuracy) const;

    const Model       &model;
    const SParameters &s;
    const std::size_t  excited; ///< The port, whose column must be known.

    /// What has reached the ports outside their modes, if that was measured.
    const StrayFields::Peak measured_stray = {};

  private:
    std::vector<DerivedResult>
    derived_results() const;
    double
    largest_change(const SParameters &earlier) const;
    double
    error_of_input_impedance(const SParameters &earlier) const;
    void
    add_errors_of_ports(Assessment &result) const;
    void
    add_power_balance(Assessment &result) const;
    void
    add_stray_waves(double before, Assessment &result) const;
  };
} // namespace hpmaxwell
