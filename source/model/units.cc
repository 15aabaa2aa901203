#include <hpmaxwell/model/units.h>

namespace hpmaxwell
{
  void
  Units::declare_parameters(const Section &root)
  {
    root.declare("Units",
                 "SI",
                 "SI (s, Hz, V/m, A/m, J, S/m), or natural, where vacuum has "
                 "permittivity and permeability 1.");
    root.declare(
      "Length unit",
      "m",
      "m, cm, mm, um or nm: the unit of every coordinate, in formulas and "
      "results too. In natural units it is only a label.");
  }

  Units::Units(const Section &root)
    : si(root.choice("Units", {"natural", "SI"}) == 1)
  {
    const std::vector<std::string> names  = {"m", "cm", "mm", "um", "nm"};
    const unsigned int             choice = root.choice("Length unit", names);
    length_name                           = names[choice];
    if (si)
      {
        length    = std::array<double, 5>{1, 1e-2, 1e-3, 1e-6, 1e-9}[choice];
        speed     = 299792458 / length;
        impedance = 376.730313668; // CODATA 2018
      }
  }

  double
  Units::energy(const unsigned int dim) const
  {
    return 0.5 * std::pow(length, dim) / (impedance * speed * length);
  }
} // namespace hpmaxwell
