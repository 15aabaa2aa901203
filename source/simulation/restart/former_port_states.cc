#include "former_port_states.h"

#include <hpmaxwell/model/box.h>

#include "basis/decompositions.h"
#include "operators/ports/guide_oscillators.h"

namespace hpmaxwell
{
  std::vector<std::complex<double>>
  with_twelve_oscillators(const std::vector<std::complex<double>> &six)
  {
    // An oscillator with the pole p holds x(p), the integral of exp(p t) u(-t)
    // over the past of its input u. That is real, so the conjugate poles hold
    // the conjugate states.
    const std::complex<double> stored_poles[6] = {{-0.5, 0.15},
                                                  {-0.5, 0.5},
                                                  {-0.35, 0.75},
                                                  {-0.2, 0.88},
                                                  {-0.1, 0.95},
                                                  {-0.04, 0.985}};
    Eigen::VectorXcd           poles(12), states(12);
    for (unsigned int k = 0; k < 6; ++k)
      {
        poles[k]      = stored_poles[k];
        poles[6 + k]  = std::conj(poles[k]);
        states[k]     = six.at(k);
        states[6 + k] = std::conj(six[k]);
      }

    // Many pasts leave these states. Take the likeliest for a signal with the
    // power spectrum S (Wiener's estimate). It gives x(p) as a sum of c_k times
    //   the integral of S(w) / ((j w - p) (-j w - p_k)) dw / (2 pi).
    // S is one where guides are used, from 1.15 to 2 cutoff frequencies, with a
    // white floor for all else. A white S alone would put waves near the cutoff
    // into the past, where the two filters differ most.
    constexpr double       lowest = 1.15, highest = 2, floor = 1e-3;
    constexpr unsigned int n_points  = 100;
    constexpr double       step      = (highest - lowest) / n_points;
    const auto             responses = [&](const std::complex<double> pole) {
      Eigen::ArrayXcd sum = -floor * (pole + poles.array()).inverse();
      for (unsigned int i = 0; i < n_points; ++i)
        for (const double sign : {-1.0, 1.0})
          {
            const std::complex<double> s(0, sign * (lowest + (i + 0.5) * step));
            sum +=
              step / (2 * pi) / (s - pole) * (-s - poles.array()).inverse();
          }
      return Eigen::RowVectorXcd(sum.matrix().transpose());
    };
    Eigen::MatrixXcd gram(12, 12);
    for (unsigned int k = 0; k < 12; ++k)
      gram.row(k) = responses(poles[k]);
    const Eigen::VectorXcd past = solve_linear(gram, states);

    // The two filters differ by little for any input. So after this past the
    // twelve oscillators ring on as the six would have.
    std::vector<std::complex<double>> twelve;
    for (const GuideOscillator &oscillator : guide_oscillators)
      twelve.push_back((responses(oscillator.pole) * past).value());
    return twelve;
  }
} // namespace hpmaxwell
