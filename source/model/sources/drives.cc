#include "drives.h"

namespace hpmaxwell
{
  std::vector<Drive>
  list_drives(const Model &model)
  {
    std::vector<Drive> drives;

    for (unsigned int s = 0; s < model.sources.size(); ++s)
      {
        const Source &source = *model.sources[s];
        drives.push_back({"Source " + model.source_names[s],
                          source.region(),
                          source.waveform(),
                          &source,
                          nullptr});
      }
    for (const Port &port : model.ports)
      if (port.excite && port.waveform)
        drives.push_back({"Port " + port.name,
                          port.rectangle,
                          &*port.waveform,
                          nullptr,
                          &port});
    return drives;
  }

  std::vector<const Waveform *>
  list_pulses(const Model &model)
  {
    std::vector<const Waveform *> pulses;
    for (const Port &port : model.ports)
      if (port.excite && port.waveform)
        pulses.push_back(&*port.waveform);
    for (const auto &source : model.sources)
      if (source->waveform())
        pulses.push_back(source->waveform());
    return pulses;
  }

  bool
  is_driven_by_pulses(const Model &model)
  {
    return !list_pulses(model).empty() && model.initial_field.is_zero() &&
           std::all_of(model.sources.begin(),
                       model.sources.end(),
                       [](const auto &source) { return source->waveform(); });
  }
} // namespace hpmaxwell
