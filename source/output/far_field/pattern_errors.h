#pragma once

#include <hpmaxwell/output/monitor.h>

/// @file
/// The errors of a FarFieldPattern.
namespace hpmaxwell
{
  /// An antenna with one port and no losses must radiate what it accepts. This
  /// gives the warning if the mesh has lost much of that.
  std::optional<std::string>
  check_power_balance(const FarFieldPattern &pattern, const Model &model);

  /**
   * Compares a @p pattern with that of the @p earlier pass. Its change is the
   * largest of \f$|\Delta E|\f$ over the strongest \f$|E|\f$ at the same
   * frequency.
   *
   * That holds the realized gain too. The directivity also rests on the
   * directions that were not asked for, and the efficiency on
   * \f$1 - |S_{11}|^2\f$, which magnifies the error of a reflection near one.
   * These two are DerivedResults.
   */
  Assessment
  assess_pattern(const FarFieldPattern &pattern,
                 const MonitorResults  &earlier,
                 const Model           &model);
} // namespace hpmaxwell
