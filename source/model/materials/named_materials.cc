#include "named_materials.h"

#include <hpmaxwell/model/box.h>

#include <map>

namespace hpmaxwell
{
  namespace
  {
    /// The frequency of a photon of one electronvolt.
    constexpr double electronvolt = 2.417989242e14;

    /// The conductivity at 20 degrees Celsius, and the model of Rakic,
    /// Djurisic, Elazar and Majewski, Applied Optics 37 (1998) 5271, in eV.
    struct Metal
    {
      double conductivity;
      double lowest, highest, plasma;
      std::vector<std::array<double, 3>>
        terms; ///< Strength, resonance, damping.
    };

    const std::map<std::string, Metal> &
    metals()
    {
      static const std::map<std::string, Metal> all = {
        {"copper",
         {5.80e7,
          0.1,
          6,
          10.83,
          {{0.575, 0, 0.030},
           {0.061, 0.291, 0.378},
           {0.104, 2.957, 1.056},
           {0.723, 5.300, 3.213},
           {0.638, 11.18, 4.305}}}},
        {"aluminium",
         {3.77e7,
          0.1,
          6,
          14.98,
          {{0.523, 0, 0.047},
           {0.227, 0.162, 0.333},
           {0.050, 1.544, 0.312},
           {0.166, 1.808, 1.351},
           {0.030, 3.473, 3.382}}}},
        {"gold",
         {4.52e7,
          0.2,
          5,
          9.03,
          {{0.760, 0, 0.053},
           {0.024, 0.415, 0.241},
           {0.010, 0.830, 0.345},
           {0.071, 2.969, 0.870},
           {0.601, 4.304, 2.494},
           {4.384, 13.32, 2.214}}}},
        {"silver",
         {6.30e7,
          0.1,
          5,
          9.01,
          {{0.845, 0, 0.048},
           {0.065, 0.816, 3.886},
           {0.124, 4.481, 0.452},
           {0.011, 8.185, 0.065},
           {0.840, 9.083, 0.916},
           {5.646, 20.29, 2.419}}}}};
      return all;
    }
  } // namespace

  const std::vector<std::string> &
  NamedMaterial::names()
  {
    static const std::vector<std::string> all = {
      "copper", "aluminium", "gold", "silver", "water", "FR4"};
    return all;
  }

  NamedMaterial::NamedMaterial(const std::string &name, const double top)
  {
    if (name == "water")
      {
        medium.permittivity = 5.2;
        medium.relaxations  = {{78.36 - 5.2, 8.27e-12}};
        highest             = 60e9;
      }
    else if (name == "FR4")
      {
        medium.permittivity = 4.4;
        loss_tangent        = 0.02;
        loss_frequency      = 1e9;
        highest             = 10e9;
      }
    // Electrons collide every 3e-14 s, which is 6% of a radian at 300 GHz.
    else if (const Metal &metal = metals().at(name); top < 3e12)
      {
        conductivity = metal.conductivity;
        highest      = 300e9;
      }
    else
      {
        const double unit = 2 * pi * electronvolt;
        for (const auto &[strength, resonance, damping] : metal.terms)
          medium.oscillators.push_back(
            {unit * metal.plasma * std::sqrt(strength),
             unit * resonance,
             unit * damping});
        lowest  = electronvolt * metal.lowest;
        highest = electronvolt * metal.highest;
      }
  }
} // namespace hpmaxwell
