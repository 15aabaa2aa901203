#include <hpmaxwell/model/material.h>

#include <algorithm>

namespace hpmaxwell
{
  std::complex<double>
  Material::susceptibility(const double omega) const
  {
    const std::complex<double> s(0, omega);
    std::complex<double>       sum = 0;
    for (const auto &[strength, time] : relaxations)
      sum += strength / (1.0 + s * time);
    for (const auto &[plasma, resonance, damping] : oscillators)
      sum += plasma * plasma / (resonance * resonance + s * (damping + s));
    return sum;
  }

  unsigned int
  Material::n_state_pairs() const
  {
    const std::size_t resonant =
      std::count_if(oscillators.begin(),
                    oscillators.end(),
                    [](const Oscillator &term) { return term.resonance > 0; });
    return (relaxations.size() + oscillators.size() + resonant + 1) / 2;
  }

  std::complex<double>
  SkinEffect::operator()(const double omega) const
  {
    const std::complex<double> s(0, omega);
    std::complex<double>       sum = constant;
    for (std::size_t k = 0; k < rates.size(); ++k)
      sum += weights[k] * s / (s + rates[k]);
    return sum;
  }
} // namespace hpmaxwell
