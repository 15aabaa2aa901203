#pragma once

#include <hpmaxwell/model/model.h>

namespace hpmaxwell
{
  /// A source or an excited port, for code that treats the two alike.
  struct Drive
  {
    std::string     name;   ///< As in "Source s" or "Port a".
    Box             region; ///< Of the source, or the port's rectangle.
    const Waveform *pulse;  ///< Null for a current that has none.
    const Source   *source; ///< Null for a port.
    const Port     *port;   ///< Null for a source.

    /// The source's plane wave, or null.
    const PlaneWave *
    plane_wave() const
    {
      return source ? source->plane_wave() : nullptr;
    }
  };

  /// All sources and excited ports of a case.
  std::vector<Drive>
  list_drives(const Model &model);

  /// The pulses of all sources and excited ports.
  std::vector<const Waveform *>
  list_pulses(const Model &model);

  /// Whether there are pulses, and no initial field or current without one.
  bool
  is_driven_by_pulses(const Model &model);
} // namespace hpmaxwell
