#pragma once

#include <hpmaxwell/model/parameters.h>

namespace hpmaxwell
{
  /**
   * The units of a case. The solver keeps the user's lengths and times, and
   * stores H times the impedance of vacuum, so that both fields are of one
   * size: \f$\epsilon_r \partial_t E = c (\nabla \times H - g J)\f$ and
   * \f$\mu_r \partial_t H = -c \nabla \times E\f$.
   */
  struct Units
  {
    /// Natural units.
    Units() = default;

    /// Reads "Units" and "Length unit".
    explicit Units(const Section &root);

    /// Declares them.
    static void
    declare_parameters(const Section &root);

    /// The factor g that scales a current density or a conductivity.
    double
    current_factor() const
    {
      return impedance * length;
    }

    /// The energy of a field whose squared norm is one.
    double
    energy(unsigned int dim) const;

    bool        si          = false; ///< Otherwise natural.
    std::string length_name = "m";   ///< As the user wrote it.
    double      length      = 1;     ///< In metres; 1 in natural units.
    double      speed       = 1; ///< Of light in vacuum, c, in length units.
    double      impedance   = 1; ///< Of vacuum.
  };
} // namespace hpmaxwell
