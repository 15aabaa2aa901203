#pragma once

#include "huygens_surface.h"

namespace hpmaxwell
{
  /**
   * Fills a FarFieldPattern from the currents on an HuygensSurface, however
   * these were found. With \f$F = r e^{jkr} E\f$, the radar cross-section is
   * \f$4 \pi |F|^2 / |E_{inc}|^2\f$, and the directivity is
   * \f$4 \pi |F|^2 / \int |F|^2 d\Omega\f$.
   */
  struct Radiation
  {
    /// What has driven the currents at one frequency.
    struct Drive
    {
      /// The source's amplitude, by which the fields are divided.
      std::complex<double> amplitude = 1;

      /// For an antenna, PortModel::power_waves() of its port.
      std::array<std::complex<double>, 2> port_waves = {};
    };

    /// Appends one @p frequency to a @p pattern whose kind and angles are set.
    /// If no power leaves the box, it appends nothing and returns false. All
    /// processes must call it.
    bool
    append(double                          frequency,
           const HuygensSurface::Currents &currents,
           const Drive                    &drive,
           FarFieldPattern                &pattern) const;

    const HuygensSurface &surface;
    const Communicator   &communicator;
  };
} // namespace hpmaxwell
