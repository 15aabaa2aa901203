#include "potentials.h"

namespace hpmaxwell
{
  namespace
  {
    using Complex = std::complex<double>;

    /// The permittivity for E (field 0), and the permeability for H.
    double
    constant_of(const Material &material, const unsigned int field)
    {
      return field == 0 ? material.permittivity : material.permeability;
    }

    /// One shot of the shooting method for the exponent a, which is @p power.
    ///
    /// In each quadrant the potential is r^a Phi(theta), with
    /// Phi = Re(A exp(i a theta)). Between quadrants, Phi and the normal flux
    /// density are continuous. With the material constant c, the latter is
    /// proportional to c Im(A exp(i a theta)). So these two numbers give the
    /// next quadrant's A, which is stored in @p all. The result is whichever of
    /// them the second wall forces to zero, so it vanishes if a is an exponent
    /// of the sector.
    double
    shoot(const Sector            &sector,
          const unsigned int       field,
          const double             power,
          std::vector<Potentials> &all)
    {
      // The potential of E is zero on an electric wall, and that of H on a
      // magnetic one. On the other kind of wall its normal flux is zero.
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

    /// Finds the smallest root of shoot(), by scanning for a change of sign and
    /// then bisecting. The last shot leaves its potentials in @p all.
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

    /// Whether the second potential of a field is a multiple of the first in
    /// all quadrants. That is so in a single medium, where both fields have one
    /// exponent, and each potential is the harmonic conjugate of the other.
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
        // The curl of this field's component along the edge must match the
        // other field's singular flux density across it. So that component is
        // the flux's stream function: c times the harmonic conjugate of the
        // other potential, which has the amplitude i c A.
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
    // Replacing theta by pi/2 - theta in Re(A exp(i a theta)) turns A into the
    // conjugate of A exp(i a pi/2).
    for (auto &of_field : potentials)
      for (auto &[power, amplitude] : of_field)
        amplitude = std::conj(amplitude * std::polar(1.0, power * pi / 2));
    return potentials;
  }
} // namespace hpmaxwell
