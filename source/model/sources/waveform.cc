#include <hpmaxwell/model/waveform.h>

namespace hpmaxwell
{
  Band::Band(const Section &section)
  {
    const std::vector<double> ends = section.numbers("Frequency range");
    if (ends.size() != 2 || ends[0] < 0 || ends[1] < ends[0] || ends[1] == 0)
      section.fail("Frequency range",
                   "needs the lowest and the highest frequency, in this order");
    lowest  = ends[0];
    highest = ends[1];
  }

  void
  Waveform::declare_parameters(const Section &section)
  {
    section.declare("Frequency range",
                    "",
                    "The lowest and the highest frequency of the pulse, a sine "
                    "under a Gaussian. Its spectrum falls to a tenth at both.");
  }

  Waveform::Waveform(const Section &section)
    : band(section)
  {
    if (band.highest == band.lowest)
      section.fail("Frequency range",
                   "a pulse of one frequency never ends: give a range");
    width = std::sqrt(std::log(10.0)) / (pi * (band.highest - band.lowest) / 2);
  }

  double
  Waveform::operator()(const double time) const
  {
    const double s = time - 4 * width;
    if (std::abs(s) >= 4 * width)
      return 0;

    // A bare cut would jump by 1e-7, and samples of the pulse would then have a
    // mean. That mean swamps its spectrum below a millionth of the band. The
    // taper removes the jump and three derivatives, and changes no value by
    // more than 5e-7.
    const double gaussian = std::exp(-s * s / (width * width)),
                 rest     = 1 - std::exp(-16.0) / gaussian,
                 taper    = rest * rest * rest * rest;
    return gaussian * taper * std::sin(pi * (band.lowest + band.highest) * s);
  }
} // namespace hpmaxwell
