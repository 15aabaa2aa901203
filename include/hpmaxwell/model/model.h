#pragma once

#include <hpmaxwell/model/bands.h>
#include <hpmaxwell/model/domain.h>
#include <hpmaxwell/model/formula.h>
#include <hpmaxwell/model/port.h>
#include <hpmaxwell/model/source.h>
#include <hpmaxwell/model/units.h>

namespace hpmaxwell
{
  struct ModelDescription;

  /// E, and H times the impedance of vacuum, at one point.
  struct FieldValue
  {
    Point electric; ///< E.
    Point magnetic; ///< \f$Z_0 H\f$.
  };

  /// A field given by the entries "E" and "H" of a subsection. One object
  /// serves one thread; copies are independent.
  class FieldFormula
  {
  public:
    /// Declares the entries; @p what names the field in their description.
    static void
    declare_parameters(const Section &section, const std::string &what);

    /// Reads them.
    FieldFormula(const Section &section, const Units &units);

    /// Whether both are left out or zero.
    bool
    is_zero() const
    {
      return electric.is_zero() && magnetic.is_zero();
    }

    /// The value.
    FieldValue
    operator()(const Point &position, double time) const;

  private:
    VectorFormula electric, magnetic;
    double        impedance;
  };

  /// What is simulated, apart from any mesh or method.
  struct Model
  {
    /// Declares everything that a ModelDescription reads.
    static void
    declare_parameters(const Section &root);

    /// Builds it, and checks that its parts fit together.
    explicit Model(const ModelDescription &description);

    /// Reads a description and builds that, for a program without monitors.
    explicit Model(const Section &root);

    /// Another @p domain with other shapes, and without ports and sources.
    Model(const Model             &original,
          Domain                   domain,
          const Scene::ShapeMaker &make_shape);

    /// The speed of light in one of the scene's materials.
    double
    speed(const unsigned int material) const
    {
      return units.speed * scene.materials()[material].speed();
    }

    /// Its conductivity over its permittivity: the rate at which E relaxes.
    double
    loss_rate(const unsigned int material) const
    {
      const Material &medium = scene.materials()[material];
      return units.speed * units.current_factor() * medium.conductivity /
             medium.permittivity;
    }

    /// Its relative permittivity with all losses, at an angular frequency.
    std::complex<double>
    permittivity(const unsigned int material, const double omega) const
    {
      const Material &medium = scene.materials()[material];
      return medium.permittivity *
               std::complex(1.0, -loss_rate(material) / omega) +
             medium.susceptibility(omega);
    }

    /// Whether no energy can leave.
    bool
    is_lossless() const;

    unsigned int                         dim;           ///< 1, 2 or 3.
    Units                                units;         ///< Of the case.
    Domain                               domain;        ///< With its sides.
    Scene                                scene;         ///< The objects.
    FieldFormula                         initial_field; ///< At time zero.
    FieldFormula                         exact_field;   ///< Zero if unknown.
    std::vector<Port>                    ports;         ///< In the order given.
    std::vector<std::unique_ptr<Source>> sources;       ///< Likewise.
    std::vector<std::string> source_names; ///< The user's names for them.
    SpectraRequest           spectra;      ///< What is asked of spectra.
    Bands                    bands;        ///< The frequencies of the case.
  };
} // namespace hpmaxwell
