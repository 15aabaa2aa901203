#include "potentials.h"

namespace hpmaxwell
{
  namespace
  {
    using Complex = std::complex<double>;

    double
    constant_of(const Material &material, const unsigned int field)
    {
      return field == 0 ? material.permittivity : material.permeability;
    }

    /// Continues a potential from the first wall through the quadrants, and
    /// returns what should be zero on the second.
    double
    shoot(const Sector            &sector,
          const unsigned int       field,
          const double             power,
          std::vector<Potentials> &all)
    {
      const auto vanishes_on = [&](const unsigned int wall) {
        return sector.is_electric[wall] == (field == 0);
      };
      double value = vanishes_on(0) ? 0 : 1, flux = 1 - value;
      for (std::size_t q = 0; q < all.size(); ++q)
        {
          const double  constant = constant_of(sector.quadrants[q], field);
          const Complex start(value, flux / constant),
            end            = start * std::polar(1.0, power * pi / 2);
          all[q][field][0] = {power, start};
          value            = end.real();
          flux             = end.imag() * constant;
        }
      return vanishes_on(1) ? value : flux;
    }

    void
    find_lowest(const Sector            &sector,
                const unsigned int       field,
                std::vector<Potentials> &all)
    {
      // The power lies below 1, and a contrast of 1e8 brings it down to 1e-4.
      double     lower = 1e-6, upper = lower;
      const bool sign      = shoot(sector, field, lower, all) > 0;
      const auto is_beyond = [&](const double power) {
        return (shoot(sector, field, power, all) > 0) != sign;
      };
      while (upper < 1 && !is_beyond(upper))
        {
          lower = upper;
          upper = std::min(1.0, upper + 1.0 / 256);
        }
      for (unsigned int i = 0; i < 50; ++i)
        (is_beyond((lower + upper) / 2) ? upper : lower) = (lower + upper) / 2;
    }

    bool
    repeats(const std::vector<Potentials> &all, const unsigned int field)
    {
      const auto ratio = [&](const Potentials &each) {
        return each[field][1].amplitude / each[field][0].amplitude;
      };
      const double first = ratio(all[0]).real();
      return std::all_of(all.begin(), all.end(), [&](const Potentials &each) {
        return std::abs(each[field][1].power - each[field][0].power) < 1e-3 &&
               std::abs(ratio(each) - first) < 1e-2 * std::abs(first);
      });
    }
  } // namespace

  std::vector<Potentials>
  find_potentials(const Sector &sector)
  {
    std::vector<Potentials> all(sector.quadrants.size());
    for (const unsigned int field : {0, 1})
      find_lowest(sector, field, all);
    for (const unsigned int field : {0, 1})
      {
        // The stream function of the other field's flux.
        for (std::size_t q = 0; q < all.size(); ++q)
          all[q][field][1] = {
            all[q][1 - field][0].power,
            Complex(0, constant_of(sector.quadrants[q], 1 - field)) *
              all[q][1 - field][0].amplitude};
        if (repeats(all, field))
          for (Potentials &each : all)
            each[field][1].amplitude = 0;
      }
    return all;
  }

  Potentials
  mirrored(Potentials potentials)
  {
    for (auto &of_field : potentials)
      for (auto &[power, amplitude] : of_field)
        amplitude = std::conj(amplitude * std::polar(1.0, power * pi / 2));
    return potentials;
  }
} // namespace hpmaxwell
