#include "former_port_states.h"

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

    // Of all pasts that leave these states, the one with the least energy is a
    // sum of c_k exp(p_k t). It gives x(p) as the sum of -c_k / (p + p_k).
    const auto responses = [&](const std::complex<double> pole) {
      return Eigen::RowVectorXcd(-(pole + poles.array()).inverse());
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
