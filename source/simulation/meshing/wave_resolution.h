#pragma once

#include <hpmaxwell/model/model.h>

#include <complex>

/// @file
/// How short the waves of a case are, and how well cells carry them.
namespace hpmaxwell
{
  /// The error of a wave exp(-z x) that has crossed a unit cell of degree @p p.
  /// The upwind scheme passes on the Pade approximant of degrees (p, p + 1);
  /// see Ainsworth, J. Comput. Phys. 198 (2004).
  double
  crossing_error(std::complex<double> z, unsigned int p);

  /// The phase across a cell of degree @p p at which a wave errs by
  /// @p per_radian.
  double
  radians_per_cell(unsigned int p, double per_radian);

  /// The z of a plane wave exp(-z x) in a medium, at an angular frequency.
  std::complex<double>
  propagation_constant(const Model &model, unsigned int material, double omega);

  /// The largest of these within a band.
  std::complex<double>
  fastest_wave(const Model &model, unsigned int material, const Band &band);

  /// Along an axis where the scene is uniform, a port's profile is a sinusoid.
  /// This is its wavenumber.
  double
  port_wavenumber(const Port &port, const Model &model, unsigned int axis);
} // namespace hpmaxwell
