#pragma once

#include <cmath>
#include <complex>
#include <vector>

namespace hpmaxwell
{
  /// A Debye term. It adds \f$\Delta / (1 + s\tau)\f$ to the permittivity.
  struct Relaxation
  {
    double strength; ///< Delta.
    double time;     ///< Tau.
  };

  /// A Lorentz term, \f$a^2 / (\omega_0^2 + g s + s^2)\f$. Without a resonance
  /// it is a Drude term. All three are angular frequencies.
  struct Oscillator
  {
    double plasma;    ///< a.
    double resonance; ///< Omega.
    double damping;   ///< g.
  };

  /// A linear, isotropic medium, a conductor, or a resistive film.
  struct Material
  {
    bool   metal        = false; ///< A conductor: it holds no field.
    double permittivity = 1;     ///< Relative, above all poles.
    double permeability = 1;     ///< Relative.
    double conductivity = 0;     ///< In the units of the case; of a medium.

    std::vector<Relaxation> relaxations = {}; ///< Of a dispersive medium.
    std::vector<Oscillator> oscillators = {}; ///< Likewise.

    /// A lossy metal's surface impedance over \f$\sqrt{s}\f$, relative to
    /// vacuum.
    double skin = 0;

    /// A film's conductance for a square, relative to vacuum.
    double sheet_conductance = 0;

    /// The speed of light above all poles, relative to vacuum.
    double
    speed() const
    {
      return 1 / std::sqrt(permittivity * permeability);
    }

    /// The wave impedance there, relative to vacuum.
    double
    impedance() const
    {
      return std::sqrt(permeability / permittivity);
    }

    /// Whether it has poles.
    bool
    is_dispersive() const
    {
      return !relaxations.empty() || !oscillators.empty();
    }

    /// Whether it is a medium without losses or poles.
    bool
    is_ideal_dielectric() const
    {
      return !metal && conductivity == 0 && !is_dispersive();
    }

    /// Whether it turns any energy into heat, or might through its poles.
    bool
    may_absorb() const
    {
      return conductivity > 0 || is_dispersive() || skin > 0 ||
             sheet_conductance > 0;
    }

    /// What the poles add to the permittivity, at an angular frequency.
    std::complex<double>
    susceptibility(double omega) const;

    /// The number of pairs of vectors that hold their states.
    unsigned int
    n_state_pairs() const;
  };

  /// The approximation \f$\sqrt{s} = r_0 + \sum r_k s / (s + p_k)\f$ that all
  /// lossy metals of a case share. No number is negative, so it is passive.
  struct SkinEffect
  {
    /// The sum at an angular frequency.
    std::complex<double>
    operator()(double omega) const;

    double              constant = 0; ///< r_0.
    std::vector<double> rates;        ///< p_k, of which there are pairs.
    std::vector<double> weights;      ///< r_k.
  };
} // namespace hpmaxwell
