#pragma once

#include "damped_sinusoids.h"

namespace hpmaxwell
{
  /// A term \f$a e^{st}\f$ of signals that ring freely, with its conjugate.
  struct RingingMode
  {
    double
    frequency() const;

    /// One over Q. Noise can make it negative.
    double
    loss() const
    {
      return -2 * rate.real() / rate.imag();
    }

    /// The norm of 2a over the signals.
    double
    amplitude() const;

    std::complex<double>              rate;       ///< s.
    std::vector<std::complex<double>> amplitudes; ///< a, by signal.

    /// How far s lies from that of a fit to fewer samples.
    std::complex<double> doubt;
  };

  /// The resonances of some samples within a band.
  struct ResonanceSearch
  {
    /// The @p samples come every @p interval, from time zero on.
    ResonanceSearch(const SampleRange &samples,
                    double             interval,
                    double             lowest,
                    double             highest);

    /// Those that stand clear of the fit's noise, by frequency. Some lie just
    /// outside the band.
    std::vector<RingingMode> found;

    /// The largest value of the signals, within about that band.
    double peak = 0;

    /// Whether the samples are too few, or something still rings in the band
    /// that they do not resolve.
    bool is_incomplete = true;
  };

  /// One resonance for two that cannot be told apart. Their distance adds to
  /// its doubt.
  RingingMode
  merged(const RingingMode &a, const RingingMode &b);
} // namespace hpmaxwell
