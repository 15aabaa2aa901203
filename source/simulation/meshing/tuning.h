#pragma once

#include <cstdlib>

/// @file
/// The constants of the automatic mesh. They were chosen on the first half of
/// the devices in contrib/studies/accuracy.py.
namespace hpmaxwell::meshing
{
  inline double
  env(const char *n, double v)
  {
    const char *s = std::getenv(n);
    return s ? std::atof(s) : v;
  }

  /// The error of a wave for each radian, at the degree that sizes are for.
  inline const double per_radian = env("PER_RADIAN", 2e-3);

  /// Elements are longer than cells, and have fewer polynomials. So cells at a
  /// curved surface have this part of the size of others.
  inline const double cut_share = env("CUT_SHARE", 0.75);

  /// Root cells around a thin body leave it this many bisections at most.
  inline const double most_bisections = env("BISECTIONS", 2);

  /// The size of a cell at a metal edge, over that of the nearest feature.
  inline const double features_per_cell = env("FEATURES", 3);

  /// No cell at an edge is asked to be smaller than others by more than this.
  inline const double most_grading = env("GRADING", 100);

  /// A cell that is thinner than its neighbours by more than this is a sliver.
  inline const double thinnest = env("THINNEST", 30);
} // namespace hpmaxwell::meshing
