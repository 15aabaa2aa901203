#include "pulse_derivatives.h"

namespace hpmaxwell
{
  PulseDerivatives::PulseDerivatives(const Waveform &pulse)
    : lowest(2 * pi * pulse.band.lowest)
    , highest(2 * pi * pulse.band.highest)
    , waveform(pulse)
    , width(pulse.duration() / 8)
  {
    // The variable
    // x = (2 omega^2 - lowest^2 - highest^2) / (highest^2 - lowest^2) runs from
    // -1 to 1 across the band. With D the derivative below, multiplying a
    // spectrum by x is applying -(2 D^2 + 1 + ratio) / (1 - ratio). The even
    // signals follow from Chebyshev's recurrence T_(n+1) = 2 x T_n - T_(n-1),
    // and each odd one is D of the one before.
    const double ratio = std::pow(lowest / highest, 2);
    polynomials[0][0]  = 1;
    for (unsigned int n = 0; n < size; n += 2)
      {
        polynomials[n + 1]      = derivative(polynomials[n]);
        const Polynomial second = derivative(polynomials[n + 1]);
        for (unsigned int i = 0; i < second.size() && n + 2 < size; ++i)
          {
            const std::complex<double> times_x =
              -(2.0 * second[i] + (1 + ratio) * polynomials[n][i]) /
              (1 - ratio);
            polynomials[n + 2][i] =
              n == 0 ? times_x : 2.0 * times_x - polynomials[n - 2][i];
          }
      }
  }

  /// The derivative by the time, divided by the highest angular frequency. That
  /// of p(x) exp(-x^2 + j b x) by x has the polynomial p' + (j b - 2 x) p.
  PulseDerivatives::Polynomial
  PulseDerivatives::derivative(const Polynomial &polynomial) const
  {
    Polynomial result;
    for (unsigned int i = 0; i <= size; ++i)
      result[i] =
        (std::complex(0.0, width * (lowest + highest) / 2) * polynomial[i] +
         (i < size ? (i + 1.0) * polynomial[i + 1] : 0) -
         (i > 0 ? 2.0 * polynomial[i - 1] : 0)) /
        (width * highest);
    return result;
  }

  void
  PulseDerivatives::operator()(const double time, double *signals) const
  {
    const double x = time / width - 4;
    if (std::abs(x) >= 4)
      return std::fill(signals, signals + size, 0);
    const std::complex<double> pulse =
      std::polar(std::exp(-x * x), x * width * (lowest + highest) / 2);

    // The derivatives leave out the pulse's taper, which would swell them.
    signals[0] = waveform(time);
    for (unsigned int n = 1; n < size; ++n)
      {
        std::complex<double> factor = 0;
        for (unsigned int i = n + 1; i-- > 0;)
          factor = factor * x + polynomials[n][i];
        signals[n] = (factor * pulse).imag();
      }
  }

  std::complex<double>
  PulseDerivatives::response(const unsigned int signal,
                             const double       omega) const
  {
    const double x = (2 * omega * omega - lowest * lowest - highest * highest) /
                     (highest * highest - lowest * lowest);
    double value = 1, before = x;
    for (unsigned int n = 0; n < signal / 2; ++n)
      std::tie(value, before) = std::pair(2 * x * value - before, value);
    return signal % 2 ? std::complex(0.0, value * omega / highest) : value;
  }

  /// This follows the recurrence of the constructor. The transform of the
  /// derivative of a signal p that is cut off is j omega times that of p, plus
  /// the difference of \f$p\, e^{-j \omega t}\f$ between the ends.
  std::array<std::complex<double>, PulseDerivatives::size>
  PulseDerivatives::true_responses(const double omega) const
  {
    using Complex      = std::complex<double>;
    const double ratio = std::pow(lowest / highest, 2);

    // Far outside the band the pulse itself is little more than its jumps.
    const Complex transform(0,
                            -std::sqrt(pi) * width / 2 *
                              (spectrum(omega) - spectrum(-omega)));
    const Complex inverse =
      spectrum(omega) > 1e-6 && omega > 0 ? 1.0 / transform : 0;
    const auto of_derivative = [&](const Polynomial &polynomial,
                                   const Complex     own) {
      Complex ends = 0;
      for (const double x : {-4.0, 4.0})
        {
          Complex factor = 0;
          for (unsigned int i = size + 1; i-- > 0;)
            factor = factor * x + polynomial[i];
          const double value =
            (factor *
             std::polar(std::exp(-x * x), x * width * (lowest + highest) / 2))
              .imag();
          ends += x / 4 * value * std::polar(1.0, -omega * x * width);
        }
      return (Complex(0, omega) * own + ends * inverse) / highest;
    };

    std::array<Complex, size> all{1};
    for (unsigned int n = 0; n < size; n += 2)
      {
        all[n + 1] = of_derivative(polynomials[n], all[n]);
        if (n + 2 == size)
          break;
        const Complex second = of_derivative(polynomials[n + 1], all[n + 1]),
                      times_x =
                        -(2.0 * second + (1 + ratio) * all[n]) / (1 - ratio);
        all[n + 2] = n == 0 ? times_x : 2.0 * times_x - all[n - 2];
      }
    return all;
  }

  double
  PulseDerivatives::spectrum(const double omega) const
  {
    return std::exp(-std::pow((omega - (lowest + highest) / 2) * width / 2, 2));
  }
} // namespace hpmaxwell
