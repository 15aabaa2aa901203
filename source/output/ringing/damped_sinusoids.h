#pragma once

#include <complex>
#include <memory>
#include <vector>

namespace hpmaxwell
{
  class PivotedQR;

  /// Equally spaced samples of some real signals, by time and then signal.
  struct SampleRange
  {
    /// Some of them.
    SampleRange
    part(const std::size_t begin, const std::size_t end) const
    {
      return {first + begin * n_signals, end - begin, n_signals};
    }

    double
    operator()(const std::size_t sample, const unsigned int signal) const
    {
      return first[sample * n_signals + signal];
    }

    const double *first;
    std::size_t   length;
    unsigned int  n_signals;
  };

  /**
   * The model \f$x_s[n] = \sum_k a_{ks} z_k^n\f$ of signals that ring freely,
   * with poles z that all of them share. These come from the matrix pencil of
   * Hua and Sarkar, IEEE Trans. ASSP 38 (1990) 814, and the amplitudes from
   * least squares.
   */
  class DampedSinusoids
  {
  public:
    using Complex = std::complex<double>;

    /// Fewer samples tell nothing. With more, a fit takes over a second.
    static constexpr std::size_t least_length = 12, most_length = 1024;

    explicit DampedSinusoids(const SampleRange &samples);
    DampedSinusoids(DampedSinusoids &&) noexcept;
    ~DampedSinusoids();

    Complex
    amplitude(const std::size_t pole, const unsigned int signal) const
    {
      return amplitudes[signal * poles.size() + pole];
    }

    /// The @p samples that follow the fitted ones, less the model.
    std::vector<double>
    misprediction(const SampleRange &samples) const;

    /// The weights of the samples of any signal with these poles, that give the
    /// sum of its amplitudes times @p factors.
    std::vector<Complex>
    weights(const std::vector<Complex> &factors) const;

    std::vector<Complex> poles;

  private:
    std::size_t                length;
    std::vector<Complex>       amplitudes;
    std::unique_ptr<PivotedQR> powers; ///< Of the matrix of z_k^n.
  };
} // namespace hpmaxwell
