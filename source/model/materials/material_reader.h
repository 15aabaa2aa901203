#pragma once

#include <hpmaxwell/model/model_description.h>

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

    MaterialReader(const Section &root, const MaterialDemands &demands);

    Material
    read(const Section &object);

    /// That of all pulses and results, if there is any. A lossy metal
    /// makes one up from the size of the domain.
    std::optional<AngularBand> band;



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


    const Section         root;
    const MaterialDemands demands;
  };
} // namespace hpmaxwell
