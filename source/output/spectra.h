#pragma once

#include <hpmaxwell/output/monitor.h>

#include "clock.h"

namespace hpmaxwell
{
  /// The frequencies at which S-parameters and far fields are wanted.
  class Spectra
  {
  public:
    /// Declares the subsection "Spectra".
    static void
    declare_parameters(const Section &root);

    /// Reads it. By default there are @p usual_count frequencies, in the band
    /// that all pulses cover and above the cutoffs of the ports.
    Spectra(const MonitorContext &context, unsigned int usual_count);

    /// Warns if a frequency lies outside the band of @p pulse, which spoils
    /// @p result.
    void
    check_band(const Waveform    &pulse,
               const Run         &run,
               const std::string &result) const;

    /// Ascending and above zero. There are none if nothing tells of a band.
    std::vector<double> frequencies;

    /// The highest of them and of the pulses' bands. Eight samples in its
    /// period are enough for a Fourier sum.
    double top = 0;
  };

  /**
   * Running Fourier transforms \f$\int_0 x(t) e^{-j \omega t} dt\f$ of real
   * signals that are sampled at every tick of a Clock, by the trapezoidal rule.
   * They are amplitudes of \f$e^{+j \omega t}\f$.
   */
  class FourierSums
  {
  public:
    /// Takes the @p interval between samples. It holds no signal yet.
    FourierSums(std::vector<double> frequencies, double interval);

    /// Starts @p n_signals sums at zero.
    void
    reset(std::size_t n_signals);

    /// Sets the time of the samples that follow.
    void
    set_time(double time);

    /// Adds a sample. Different signals may come from different threads.
    void
    add(const std::size_t signal, const double value)
    {
      std::complex<double> *sum = sums.data() + signal * phases.size();
      for (const std::complex<double> &phase : phases)
        *sum++ += value * phase;
    }

    /// Adds to the transform of a signal at the frequency of this number.
    void
    add(const std::size_t          signal,
        const std::size_t          frequency,
        const std::complex<double> value)
    {
      sums[signal * phases.size() + frequency] += value;
    }

    /// The transform of a signal at the frequency of this number.
    std::complex<double>
    operator()(const std::size_t signal, const std::size_t frequency) const
    {
      return sums[signal * phases.size() + frequency];
    }

    /// Where each process has added a share of the samples: gives all of them
    /// the whole sums.
    void
    join(const Communicator &communicator);

    /// The reverse: leaves the whole sums to the first process as its share.
    void
    split(const Communicator &communicator);

    /// Saves or loads the sums.
    void
    serialize(Archive &archive);

  private:
    std::vector<double>               frequencies;
    double                            interval;
    std::vector<std::complex<double>> phases, sums;
  };

  /// The transform of a whole pulse at a frequency.
  std::complex<double>
  spectrum(const Waveform &pulse, double frequency);
} // namespace hpmaxwell
