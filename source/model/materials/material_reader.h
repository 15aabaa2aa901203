#pragma once

#include <hpmaxwell/model/units.h>

#include <optional>

#include "material_fits.h"

namespace hpmaxwell
{
  /// Makes the Material of each subsection "Object NAME", for the band of a
  /// case.
  class MaterialReader
  {
  public:
    static void
    declare_parameters(const Section &object);

    explicit MaterialReader(const Section &root);

    Material
    read(const Section &object);

    /// That of all pulses and of "Spectra", if there is any. A lossy metal
    /// makes one up from the size of the domain.
    std::optional<AngularBand> band;

    /// Whether nothing drives the field at other frequencies.
    bool is_band_limited = true;

    std::vector<std::string> notes, warnings;

  private:
    Material
    read_named(const Section &object, const std::string &name);
    Material
    read_dielectric(const Section &object);
    Material
    lossy_metal(const Section &object,
                double         conductivity,
                double         permeability);
    void
    add_loss_tangent(const Section        &object,
                     Material             &material,
                     double                tangent,
                     std::optional<double> frequency);
    void
    widen(const Section &section);

    const Section root;
  };
} // namespace hpmaxwell
