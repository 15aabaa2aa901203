#include "resonance_file.h"

#include "output/files/files.h"

namespace hpmaxwell
{
  std::filesystem::path
  resonance_file(const std::string &name, const std::filesystem::path &folder)
  {
    return folder / ("resonances-" + name + ".csv");
  }

  void
  write_resonances(const ResonanceList         &list,
                   const std::filesystem::path &folder,
                   const Communicator          &communicator)
  {
    // A TableFile would refuse an infinite Q, which is written as "inf".
    std::string text = "frequency,Q,amplitude,error\n";
    for (std::size_t i = 0; i < list.frequencies.size(); ++i)
      text += exact_text(list.frequencies[i]) + ',' +
              exact_text(list.qualities[i]) + ',' +
              exact_text(list.amplitudes[i]) + ',' +
              exact_text(list.errors[i]) + '\n';
    communicator.on_root(
      [&] { write_atomically(resonance_file(list.name, folder), text); });
  }
} // namespace hpmaxwell
