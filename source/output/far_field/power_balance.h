#pragma once

#include <hpmaxwell/output/monitor.h>

namespace hpmaxwell
{
  /// What an antenna accepts and what it radiates, across the band. Their ratio
  /// is its efficiency, which is one if nothing else can take power.
  class PowerBalance
  {
  public:
    explicit PowerBalance(const Model &model);

    /// The parts of the incident power at one frequency.
    struct Sample
    {
      /// Half the logarithm of the efficiency, whose change is a relative error
      /// of amplitudes like the others. An accepted power may come out
      /// negative.
      double
      log_efficiency() const;

      double frequency, accepted, radiated;
    };

    /// The warning, if the mesh has lost power. @p subject names the monitor.
    std::optional<std::string>
    check(const std::string &subject) const;

    /// The efficiency, for the passes. There must be samples.
    DerivedResult
    efficiency(const std::string &subject) const;

    std::vector<Sample> samples;

  private:
    /// The one whose efficiency is furthest from one.
    const Sample &
    worst() const;

    /// Tells of it, after the word "nothing".
    std::string
    describe_worst() const;

    /// Without losses and other ports, what is accepted must radiate.
    const bool must_radiate_all;
  };
} // namespace hpmaxwell
