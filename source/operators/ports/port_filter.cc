#include "port_filter.h"

#include <numeric>

namespace hpmaxwell
{
  void
  PortFilter::output(const State &state, const double *u, double *y) const
  {
    const std::complex<double> *weight = weights.data();
    for (unsigned int i = 0; i <= n_profiles; ++i)
      {
        y[i] = std::inner_product(u, u + n_inputs, direct[i], 0.0);
        for (const std::complex<double> &x : state)
          {
            y[i] += weight->real() * x.real() - weight->imag() * x.imag();
            ++weight;
          }
      }
  }

  void
  PortFilter::stage(const State  &source,
                    const State  &base,
                    State        &result,
                    const double  step,
                    const double *u) const
  {
    for (unsigned int j = 0; j < n_mixtures; ++j)
      {
        const double input =
          std::inner_product(u, u + n_inputs, mixtures[j], 0.0);
        for (std::size_t k = 0, i = j; k < poles.size(); ++k, i += n_mixtures)
          result[i] = base[i] + step * (poles[k] * source[i] + input);
      }
  }

  std::complex<double>
  PortFilter::response(const unsigned int to,
                       const unsigned int from,
                       const double       omega) const
  {
    const std::complex<double>  s(0, omega);
    const std::complex<double> *weight =
      weights.data() + to * poles.size() * n_mixtures;
    std::complex<double> sum = direct[to][from];
    for (const std::complex<double> &pole : poles)
      {
        std::complex<double> residue = 0;
        for (unsigned int j = 0; j < n_mixtures; ++j)
          residue += *weight++ * mixtures[j][from];
        sum +=
          (residue / (s - pole) + std::conj(residue) / (s - std::conj(pole))) /
          2.0;
      }
    return sum;
  }

  double
  PortFilter::rate() const
  {
    double largest = 0;
    for (const std::complex<double> &pole : poles)
      largest = std::max(largest, std::abs(pole));
    return largest;
  }

  void
  PortFilter::scale_signals(const double unit)
  {
    for (unsigned int j = 0; j < n_inputs; ++j)
      direct[n_profiles][j] /= unit;
    for (unsigned int j = n_profiles; j < n_inputs; ++j)
      {
        for (unsigned int i = 0; i <= n_profiles; ++i)
          direct[i][j] *= unit;
        for (unsigned int i = 0; i < n_mixtures; ++i)
          mixtures[i][j] *= unit;
      }
    std::for_each(weights.end() - rest().size(),
                  weights.end(),
                  [unit](std::complex<double> &weight) { weight /= unit; });
  }
} // namespace hpmaxwell
