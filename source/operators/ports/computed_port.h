#pragma once

#include <hpmaxwell/discretization/field.h>

#include "operators/modes/cross_section.h"
#include "port_model.h"
#include "pulse_derivatives.h"

namespace hpmaxwell
{
  struct FilterErrors;
  class ModeSweep;
  class SectionMatrices;

  /**
   * A port whose mode is found on its CrossSection. With the local impedance Z
   * and admittance Y, a field has the characteristic waves
   * \f$(\sqrt{Y} E \pm \sqrt{Z} H \times n) / 2\f$. The profiles are an
   * orthonormal basis of those that the mode has across the band. The signals
   * are roots of watts.
   */
  class ComputedPort : public PortModel
  {
  public:
    struct Settings
    {
      CrossSection::Settings mesh;
      double                 lowest, highest; ///< The frequencies of the run.
      std::optional<double>  reference;       ///< The impedance, for a line.
    };

    /// The @p volume and the @p port must outlive it.
    ComputedPort(const Geometry &volume,
                 const Port     &port,
                 const Settings &settings);
    ~ComputedPort() override;

    void
    profiles(const Point &point,
             const Side  &side,
             Profile     *values) const override;
    std::vector<SmoothRectangle>
    parts(const Box &box) const override;
    PortFilter
    filter(double loading) const override;
    void
    launch(const Waveform &pulse, double time, double *signals) const override;
    Amplitudes
    power_waves(double frequency, const Amplitudes &signals) const override;
    std::complex<double>
    reference(double frequency) const override;
    std::optional<Wave>
    wave(double frequency) const override;
    std::string
    describe(double top) const override;
    double
    mismatch(double frequency) const override;
    double
    launch_error(double frequency) const override;
    std::complex<double>
    complex_power(double frequency) const override;
    Mixtures
    mixtures(double frequency) const override;

    const CrossSection section;

    /// The transverse fields of one watt, in the middle of the band.
    std::optional<Field> picture;

  private:
    struct Basis;

    void
    find_mode(const Port &port, const SectionMatrices &matrices);
    void
    judge_rim(const Port &port, double effect);
    void
    find_profiles(const SectionMatrices &matrices);
    FilterErrors
    errors(double frequency) const;
    double
    wavenumber(double frequency) const;

    const Settings                  settings;
    std::unique_ptr<ModeSweep>      sweep;
    std::unique_ptr<Basis>          basis;
    std::vector<Field>              fields; ///< The profiles are their waves.
    std::optional<PulseDerivatives> derivatives; ///< If it is excited.
    PortFilter                      fitted;
    std::string                     description;
  };
} // namespace hpmaxwell
