#pragma once

#include "output/ringing/tail_fit.h"

namespace hpmaxwell
{
  /// The tails of signals that are too many to fit. They share their poles with
  /// a few mixtures, whose fit gives the weights of their last samples.
  class SurfaceTails
  {
  public:
    /// See TailFit.
    SurfaceTails(std::size_t  n_signals,
                 unsigned int n_mixtures,
                 double       interval,
                 unsigned int samples_per_period,
                 double       accepted_error);

    void
    reset();

    /// Each process gives the @p signals that it owns, and zero for the others.
    void
    add(const Run                 &run,
        double                     time,
        const std::vector<double> &signals,
        const std::vector<double> &mixtures);

    /// What this process's sum of each signal lacks, by the last fit.
    std::vector<std::complex<double>>
    tails(double frequency) const;

    /// Saves the samples of all processes, or gives them to the first.
    void
    serialize(Archive &archive, const Communicator &communicator);

    TailFit fit; ///< Of the mixtures.

  private:
    const std::size_t               n_signals;
    std::vector<std::vector<float>> samples; ///< The last ones, by time.
  };
} // namespace hpmaxwell
