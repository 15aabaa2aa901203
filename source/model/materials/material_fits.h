#pragma once

#include <hpmaxwell/model/material.h>

/// @file
/// Causal, passive models that hold across a band.

namespace hpmaxwell
{
  /// A range of angular frequencies above zero.
  struct AngularBand
  {
    /// Some that cover it, in equal ratios.
    std::vector<double>
    samples() const;

    double lowest, highest;
  };

  /// Adds Debye terms that keep a loss @p tangent nearly level. It and the
  /// material's present permittivity are then exact at @p omega.
  void
  fit_loss_tangent(Material          &material,
                   double             tangent,
                   double             omega,
                   const AngularBand &band);

  /// The root of s.
  SkinEffect
  fit_skin_effect(const AngularBand &band);

  /// One of the metals of a wall.
  struct MetalLayer
  {
    double skin;      ///< As Material::skin.
    double thickness; ///< In its skin depths at the bottom of the band.
  };

  /// The impedance of @p layers that lie on a perfect conductor, fitted
  /// with the given @p rates. The last layer may be infinitely thick.
  SkinEffect
  fit_layered_wall(const std::vector<MetalLayer> &layers,
                   const std::vector<double>     &rates,
                   const AngularBand             &band);

  /// Replaces each pole far above the band by the slowest one that gives the
  /// same permittivity there, so that it does not set the time step. The
  /// results shall have an @p accuracy.
  void
  slow_down_poles(Material &material, const AngularBand &band, double accuracy);
} // namespace hpmaxwell
