#include "sensitivity.h"

namespace hpmaxwell
{
  namespace
  {
    /// The larger of |a / b - 1| and |b / a - 1|.
    double
    contrast(const std::complex<double> a, const std::complex<double> b)
    {
      return a == b ? 0 : std::abs(a - b) / std::min(std::abs(a), std::abs(b));
    }
  } // namespace

  Sensitivity::Sensitivity(const Model &model)
    : model(model)
  {
    double lowest  = model.scene.media().lowest,
           highest = model.scene.media().highest;
    if (highest == 0)
      {
        // No cavity rings far below this, and no mesh carries waves far above.
        const double crossing =
          2 * pi * model.units.speed / norm(model.domain.box.size());
        lowest  = crossing / 8;
        highest = 8 * crossing;
      }
    constexpr unsigned int n = 12;
    for (unsigned int i = 0; i <= n; ++i)
      omegas.push_back(lowest * std::pow(highest / lowest, double(i) / n));
  }

  double
  Sensitivity::wavenumber(const unsigned int material) const
  {
    const Material &medium  = model.scene.materials()[material];
    double          largest = omegas.back();
    if (!medium.metal)
      for (const double omega : omegas)
        largest =
          std::max(largest,
                   omega *
                     std::sqrt(medium.permeability *
                               std::abs(model.permittivity(material, omega))));
    return largest / model.units.speed;
  }

  double
  Sensitivity::of_layer(const unsigned int medium,
                        const unsigned int other,
                        const double       length) const
  {
    if (medium == other)
      return 0;
    const Material &a = model.scene.materials()[medium],
                   &b = model.scene.materials()[other];

    // The permittivity has its sharp peaks and zeros at these frequencies.
    std::vector<double> tried = omegas;
    for (const Material *material : {&a, &b})
      for (const Oscillator &pole : material->oscillators)
        for (const double omega :
             {pole.resonance,
              std::hypot(pole.resonance,
                         pole.plasma / std::sqrt(material->permittivity))})
          if (omegas.front() < omega && omega < omegas.back())
            tried.push_back(omega * (1 + 1e-6));

    double largest = 0;
    for (const double omega : tried)
      {
        const std::complex<double> own    = model.permittivity(medium, omega),
                                   beside = model.permittivity(other, omega);

        // The wave is that of the thinner medium, in which it is the longer.
        const double k =
          omega / model.units.speed *
          std::sqrt(std::max(1.0,
                             std::min(std::abs(own) * a.permeability,
                                      std::abs(beside) * b.permeability)));
        largest = std::max(largest,
                           std::max(contrast(own, beside),
                                    contrast(a.permeability, b.permeability)) *
                             std::max(k, 1 / length) / 2);
      }
    return largest;
  }

  double
  Sensitivity::of_gap(const double depth, const double length) const
  {
    if (depth <= 0)
      return HUGE_VAL;
    const double k = omegas.front() / model.units.speed;
    return std::max(4 / (k * depth * std::min(depth, length)), 20 / depth);
  }
} // namespace hpmaxwell
