#pragma once

#include <hpmaxwell/model/parameters.h>

namespace hpmaxwell
{
  /// A range of frequencies.
  struct Band
  {
    /// From its two ends.
    Band(const double lowest, const double highest)
      : lowest(lowest)
      , highest(highest)
    {
    }

    /// Reads the entry "Frequency range".
    explicit Band(const Section &section);

    /// The least one around this and an @p other.
    Band
    hull(Band other) const
    {
      other.lowest  = std::min(lowest, other.lowest);
      other.highest = std::max(highest, other.highest);
      return other;
    }

    /// The same, but from a twentieth of its top if it starts at zero. A pulse
    /// holds nothing at zero, and modes and materials have no model there.
    Band
    clear_of_zero() const
    {
      return {lowest > 0 ? lowest : highest / 20, highest};
    }

    double lowest;  ///< Zero or above.
    double highest; ///< Not below it, and above zero.
  };

  /**
   * The pulse \f$ e^{-(s/\tau)^2} \sin(2 \pi f_0 s) \f$, \f$ s = t - 4\tau \f$,
   * whose spectrum falls to a tenth at the ends of a band. It is odd in s and
   * cut off at both ends alike, so it leaves no charge behind.
   */
  class Waveform
  {
  public:
    /// Declares the entry "Frequency range".
    static void
    declare_parameters(const Section &section);

    /// Reads it.
    explicit Waveform(const Section &section);

    /// The value at a time.
    double
    operator()(double time) const;

    /// The time from which it is zero.
    double
    duration() const
    {
      return 8 * width;
    }

    /// The frequencies that it covers.
    Band band;

  private:
    double width;
  };
} // namespace hpmaxwell
