#pragma once

#include <hpmaxwell/model/scene.h>

#include <complex>

namespace hpmaxwell
{
  /// The right angles around an edge that hold a field, from wall to wall.
  struct Sector
  {
    std::vector<Material> quadrants;
    std::array<bool, 2>   is_electric; ///< Each wall; otherwise it is magnetic.
  };

  /// The harmonic function \f$\mathrm{Re}(A \zeta^a)\f$ in one quadrant, where
  /// \f$\zeta\f$ is the position across the edge.
  struct Potential
  {
    double               power = 0;
    std::complex<double> amplitude;
  };

  /**
   * For E and for H, two potentials. The first is the lowest static one: its
   * gradient is the singular field across the edge. Both go along the edge,
   * where the second is what the other field's singularity induces. Its
   * amplitude is zero if it would repeat the first.
   */
  using Potentials = std::array<std::array<Potential, 2>, 2>;

  /// Those of each quadrant, with the angle counted from its first face.
  std::vector<Potentials>
  find_potentials(const Sector &sector);

  /// The same with the angle counted back from its second face.
  Potentials
  mirrored(Potentials potentials);
} // namespace hpmaxwell
