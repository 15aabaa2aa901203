#pragma once

#include <hpmaxwell/model/model.h>

#include <complex>

#include "model/sources/drives.h"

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

  /// Along an axis where the scene is uniform over an @p interval, the field
  /// varies only as its @p drives do. This is the largest wavenumber that they
  /// give it up to the angular frequency @p omega, whatever the medium. It is
  /// infinite unless each is a port or a plane wave that spans the interval.
  double
  largest_wavenumber(const Model                     &model,
                     const std::vector<Drive>        &drives,
                     unsigned int                     axis,
                     const std::pair<double, double> &interval,
                     double                           omega);
} // namespace hpmaxwell
