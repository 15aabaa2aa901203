#pragma once

#include <hpmaxwell/output/monitor.h>

/// @file
/// The points at which a monitor samples the field. Those outside the domain or
/// in metal are refused.
namespace hpmaxwell
{
  /// The point of an @p entry.
  Point
  read_probe_point(const Section        &section,
                   const std::string    &entry,
                   const MonitorContext &context);

  /// The entry "Position", or the line of "From", "To" and "Points".
  std::vector<Point>
  read_probe_points(const Section &section, const MonitorContext &context);
} // namespace hpmaxwell
