#pragma once

#include <hpmaxwell/output/monitor.h>

/// @file
/// The errors of a ProbeSignal.
namespace hpmaxwell
{
  /// Compares a @p signal with that of the @p earlier pass, which must have the
  /// same points and, as far as both go, the same times. Its change is the
  /// largest of any component of E and \f$Z_0 H\f$, over the peak of these.
  Assessment
  assess_signal(ProbeSignal           signal,
                const MonitorResults &earlier,
                double                impedance);
} // namespace hpmaxwell
