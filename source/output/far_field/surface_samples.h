#pragma once

#include <hpmaxwell/discretization/communicator.h>
#include <hpmaxwell/model/archive.h>
#include <hpmaxwell/output/results.h>

namespace hpmaxwell
{
  /// The last samples of signals that are too many to fit. The tail of each is
  /// a combination of its own samples, with FittedTail::weights() from a few
  /// signals that have the same poles.
  class SurfaceSamples
  {
  public:
    explicit SurfaceSamples(std::size_t n_signals);

    /// Forgets all samples.
    void
    reset();

    /// Each process gives the @p signals that it owns, and zero for the others.
    void
    add(const std::vector<double> &signals);

    /// The number of times that it has samples of.
    std::size_t
    size() const
    {
      return rows.size();
    }

    /// The memory of the samples, if a run rings long enough to fill it.
    double
    most_bytes() const
    {
      return double(most_rows) * n_signals * sizeof(float);
    }

    /// By signal, the sum of this process's last samples times @p weights.
    ComplexArray
    combine(const ComplexArray &weights) const;

    /// Saves the samples of all processes, or gives them to the first.
    void
    serialize(Archive &archive, const Communicator &communicator);

  private:
    const std::size_t               n_signals, most_rows;
    std::vector<std::vector<float>> rows; ///< By time.
  };
} // namespace hpmaxwell
