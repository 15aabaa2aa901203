#pragma once

#include <array>
#include <complex>

namespace hpmaxwell
{
  /// One oscillator \f$x' = p x + u\f$, which adds \f$\mathrm{Re}(w x)\f$ to an
  /// output. Time counts radians at the cutoff frequency.
  struct GuideOscillator
  {
    std::complex<double> pole, weight;
  };

  /// Those that form the factor \f$(\sqrt{s^2 + 1} - s)^2\f$ with which an
  /// endless guide returns a wave. The poles crowd towards the branch point at
  /// the cutoff, and the sum never amplifies. They are from
  /// contrib/design-port-filter.py.
  constexpr std::array<GuideOscillator, 12> guide_oscillators = {
    {{{-0.3044, 0.0654}, {0.154167820, 0.047576629}},
     {{-0.2992, 0.1951}, {0.038410173, 0.083148699}},
     {{-0.2891, 0.3214}, {-0.084623042, -0.014690301}},
     {{-0.2741, 0.4423}, {-0.063378473, -0.175831980}},
     {{-0.2544, 0.5556}, {0.088568592, -0.181511958}},
     {{-0.2306, 0.6593}, {0.092427126, -0.001135045}},
     {{-0.2028, 0.7518}, {-0.094037177, 0.018676036}},
     {{-0.1717, 0.8315}, {-0.075637734, -0.116822792}},
     {{-0.1377, 0.8969}, {0.018289219, -0.033419742}},
     {{-0.1014, 0.9469}, {-0.045591422, 0.004563806}},
     {{-0.0635, 0.9808}, {-0.019308688, -0.008039308}},
     {{-0.0246, 0.9979}, {-0.009351062, 0.006600439}}}};
} // namespace hpmaxwell
