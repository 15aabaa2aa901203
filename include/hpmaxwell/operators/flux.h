#pragma once

namespace hpmaxwell
{
  /// The value of the field on a face between two cells.
  enum class Flux
  {
    upwind,  ///< The solution of the Riemann problem. It damps jumps.
    centered ///< Its impedance-weighted mean alone. It keeps the energy.
  };

  /// The amplitudes of a port's mode, as multiples of Port::profile() in E.
  struct PortSignal
  {
    double incident = 0; ///< What the port launches into the device.
    double outgoing = 0; ///< What leaves the device through it.
  };
} // namespace hpmaxwell
