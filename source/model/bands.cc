#include <hpmaxwell/model/model.h>

#include "model/sources/drives.h"

namespace hpmaxwell
{
  namespace
  {
    /// Makes @p all the least band around itself and a @p part.
    void
    widen(std::optional<Band> &all, const std::optional<Band> &part)
    {
      if (part)
        all = all.value_or(*part).hull(*part);
    }
  } // namespace

  Bands::Bands(const Model &model, const std::vector<MonitorNeeds> &monitors)
    : has_spectra(!model.ports.empty())
  {
    Band overlap(0, HUGE_VAL);
    for (const Waveform *pulse : list_pulses(model))
      {
        widen(pulses, pulse->band);
        widen(ports, pulse->band.clear_of_zero());
        overlap = {std::max(overlap.lowest, pulse->band.lowest),
                   std::min(overlap.highest, pulse->band.highest)};
      }
    if (pulses)
      {
        common = overlap.clear_of_zero();
        top    = pulses->highest;
      }

    // A port that is not excited may still state where its mode is wanted.
    for (const Port &port : model.ports)
      if (port.waveform)
        widen(ports, port.waveform->band.clear_of_zero());
    const std::optional<Band> &stated = model.spectra.band;
    if (stated)
      {
        widen(ports, stated->clear_of_zero());
        top = std::max(top, stated->highest);
      }

    using Frequencies = MonitorNeeds::Frequencies;
    for (const MonitorNeeds &monitor : monitors)
      if (monitor.frequencies == Frequencies::own)
        widen(results, monitor.band);
      else if (monitor.frequencies == Frequencies::pulses)
        widen(results, pulses);
      else if (monitor.frequencies == Frequencies::spectra)
        has_spectra = true;

    // Spectra are divided by that of a pulse, so there are none without one.
    if (has_spectra && pulses)
      widen(results, stated ? stated : pulses);

    // If no result names a band, the field itself is the result.
    if (!results)
      results = pulses;
  }
} // namespace hpmaxwell
