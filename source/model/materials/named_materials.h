#pragma once

#include <hpmaxwell/model/material.h>

#include <string>

namespace hpmaxwell
{
  /// What the entry "Material" can name, in SI units. doc/materials.md has the
  /// sources.
  struct NamedMaterial
  {
    static const std::vector<std::string> &
    names();

    /// The model for a band that ends at the frequency @p top.
    NamedMaterial(const std::string &name, double top);

    Material medium;           ///< Unless it is a metal.
    double   conductivity = 0; ///< If it is.
    double   loss_tangent = 0, loss_frequency = 0;
    double   lowest = 0, highest = 0; ///< The frequencies at which it holds.
  };
} // namespace hpmaxwell
