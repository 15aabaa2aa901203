#pragma once

/// @file
/// The constants of the automatic mesh. They were chosen on the first half of
/// the devices in contrib/studies/accuracy.py, and set the cost of an accuracy
/// rather than whether it is kept.
namespace hpmaxwell::meshing
{
  /// The degree that cells are sized for, and that a case without a band has.
  constexpr unsigned int usual_degree = 3;

  /// The error of a wave for each radian, at the degree that sizes are for. At
  /// degree 3 that makes two cells to a wavelength.
  constexpr double per_radian = 2e-3;

  /// Elements are longer than cells, and have fewer polynomials. So cells at a
  /// curved surface have this part of the size of others.
  constexpr double cut_share = 0.75;

  /// Cut cells are flatter than cubes by this at most for an object's sake.
  constexpr double flattest = 4;

  /// The size of a cell at a metal edge, over that of the nearest feature.
  constexpr double features_per_cell = 2;

  /// No cell at an edge is asked to be smaller than others by more than this.
  constexpr double most_grading = 100;

  /// The size of the cells at a dipole, over its distance from a monitor.
  constexpr double clearance_share = 0.3;

  /// The size of the cells at a probe, over its distance from an object.
  constexpr double probe_share = 0.25;

  /// What thinnest_cell is for a part from a file, each of whose steps would
  /// add cells.
  constexpr double thinnest_of_parts = 6;

  /// A cell that is thinner than asked for saves a degree for each such factor.
  constexpr double thinning_per_degree = 4;
} // namespace hpmaxwell::meshing
