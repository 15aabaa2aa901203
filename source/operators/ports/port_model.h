#pragma once

#include <hpmaxwell/model/model.h>

#include "port_filter.h"

namespace hpmaxwell
{
  /**
   * What a Port does, whatever the mesh. It weighs the traces of the field on
   * its faces with a few profiles, passes these numbers through a PortFilter,
   * and gives the faces exterior states with the same profiles.
   */
  class PortModel
  {
  public:
    /// That of a port of @p model. It is null if the port has a computed mode
    /// that no Simulation has found.
    static std::shared_ptr<const PortModel>
    of(const Port &port, const Model &model);

    /// Those of all its ports, none of which is null.
    static std::vector<std::shared_ptr<const PortModel>>
    of_all(const Model &model);

    virtual ~PortModel() = default;

    /// The inner side of one of its faces.
    struct Side
    {
      Point  outwards;
      double impedance; ///< Of its material, relative to vacuum.

      /// The share of the other side in the sum of the two impedances.
      double share;
    };

    /// One profile at a point.
    struct Profile
    {
      FieldValue exterior; ///< For an entering wave of one.
      FieldValue weight;   ///< Of the trace, in the leaving wave.
    };

    /// Writes n_profiles of them. It may be called from several threads.
    virtual void
    profiles(const Point &point, const Side &side, Profile *values) const = 0;

    /// A rectangle on which the profiles are smooth, but perhaps at its ends.
    struct SmoothRectangle
    {
      Box                         box;
      std::array<unsigned int, 3> singular_ends; ///< By axis, as bits.
    };

    /// Divides a rectangle on the port.
    virtual std::vector<SmoothRectangle>
    parts(const Box &box) const
    {
      return {{box, {}}};
    }

    /// The @p loading is the integral, over all sides of the faces, of the
    /// impedance times the square of the first weight of E.
    virtual PortFilter
    filter(double loading) const = 0;

    /// Writes the filter's further inputs, if the port is excited by @p pulse.
    virtual void
    launch(const Waveform &pulse, const double time, double *signals) const
    {
      *signals = pulse(time);
    }

    /// The transforms of what enters the device, and of what leaves it.
    using Amplitudes = std::array<std::complex<double>, 2>;

    /// The travelling waves for two @p signals. Their squares are integrals of
    /// \f$E \times Z_0 H\f$, without a conjugate.
    virtual Amplitudes
    power_waves(double frequency, const Amplitudes &signals) const = 0;

    /// The impedance that the signals are referred to, in the units of the
    /// case.
    virtual std::complex<double>
    reference(double frequency) const = 0;

    /// A guide's mode at one frequency.
    struct Wave
    {
      std::complex<double> index;     ///< Beta over the wavenumber of vacuum.
      std::complex<double> impedance; ///< In the units of the case.
    };

    /// There is none at a lumped port.
    virtual std::optional<Wave>
    wave(double frequency) const = 0;

    /// Tells of the mode, and of others that travel below the frequency @p top.
    virtual std::string
    describe(double top) const = 0;

    /// About the part of a leaving wave that comes back.
    virtual double
    mismatch(double /*frequency*/) const
    {
      return 0;
    }

    /// About the error of an S-parameter from what the port launches.
    virtual double
    launch_error(double /*frequency*/) const
    {
      return 0;
    }

    /// The integral of \f$E \times H^*\f$ for a wave of one. The waves a and b
    /// together take the real part of this times \f$(a + b)(a - b)^*\f$ into
    /// the device, which on a lossy line is not \f$|a|^2 - |b|^2\f$.
    virtual std::complex<double>
    complex_power(double /*frequency*/) const
    {
      return 1;
    }

    /// The factors of the profiles in the mode's E, and in its H.
    using Mixtures = std::array<std::vector<std::complex<double>>, 2>;

    /// Those at a frequency, each up to a scale.
    virtual Mixtures
    mixtures(double /*frequency*/) const
    {
      return {{{1}, {1}}};
    }

    /// The part by which the rectangle's rim changes the mode's impedance.
    double rim_effect = 0;

    /// Whether the pass has moved the rim, so that its change shows that.
    bool is_widened = false;

    unsigned int n_profiles  = 1;
    unsigned int n_signals   = 1;     ///< That launch() writes.
    double       cutoff      = 0;     ///< The frequency.
    bool         has_current = false; ///< So that its impedance is a circuit's.
    std::vector<std::string> warnings;

  protected:
    /// The Profile of a wave whose E and \f$Z H \times n\f$ are @p field, for
    /// a mode whose @p scale times its square integrates to one.
    static Profile
    profile_of(const Point &field, const Side &side, double scale);

    /// The amplitude of a mode whose power wave is one, if it carries one watt.
    static double
    one_watt(const Units &units)
    {
      return std::sqrt(units.impedance) / units.length;
    }
  };
} // namespace hpmaxwell
