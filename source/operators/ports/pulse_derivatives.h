#pragma once

#include <hpmaxwell/model/waveform.h>

#include <complex>

namespace hpmaxwell
{
  /**
   * A pulse under filters that need not be causal. These are the Chebyshev
   * polynomials of \f$\omega^2\f$ on its band, and \f$j\omega\f$ times each.
   * The first leaves the pulse as it is.
   */
  class PulseDerivatives
  {
  public:
    /// Higher derivatives would jump by more than 1e-4 where the pulse starts.
    static constexpr unsigned int size = 10;

    explicit PulseDerivatives(const Waveform &pulse);

    /// Writes the signals at a time.
    void
    operator()(double time, double *signals) const;

    /// The factor of one at an angular frequency.
    std::complex<double>
    response(unsigned int signal, double omega) const;

    /// The factors of all, with what their jumps at the pulse's ends add. That
    /// matters where the pulse has little, as at a thousandth of its band.
    std::array<std::complex<double>, size>
    true_responses(double omega) const;

    /// The pulse's spectrum, as a part of its peak.
    double
    spectrum(double omega) const;

    const double lowest, highest; ///< The band, as angular frequencies.

  private:
    /// Stands for the imaginary part of its product with
    /// \f$e^{-x^2 + j \omega_0 \tau x}\f$, where x counts widths from the
    /// middle.
    using Polynomial = std::array<std::complex<double>, size + 1>;

    Polynomial
    derivative(const Polynomial &polynomial) const;

    const Waveform               waveform;
    const double                 width;
    std::array<Polynomial, size> polynomials{};
  };
} // namespace hpmaxwell
