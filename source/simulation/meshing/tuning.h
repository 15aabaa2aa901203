#pragma once

#include "model/tuned_numbers.h"

/**
 * The numbers of the automatic mesh. They set the cost of an accuracy rather
 * than whether it is kept, which the passes see to.
 *
 * Each rule gives the value that switches it off, and a device that needs it: a
 * trial of tests/program/test_mesher.py, which then fails by its error or by
 * its work.
 */
namespace hpmaxwell::meshing
{
  using tuning::tuned;

  /// The degree that cells are sized for, and that a case without a band has.
  constexpr unsigned int usual_degree = 3;

  /// @name Waves
  /// @{

  /// The error of a wave for each radian, at the degree that sizes are for. At
  /// degree 3 that makes two cells to a wavelength.
  /// Off: 1e-5. Test: dielectric-rod.
  inline const double per_radian = tuned("per_radian", 2e-3);

  /// A wave that decays by this many nepers for each radian is gone after a few
  /// cells. Its medium gets small cells at the faces alone.
  /// Off: inf. Test: conducting-slab.
  inline const double least_decay = tuned("least_decay", 0.5);

  /// The size of those, over the size that such a wave needs everywhere. The
  /// next cell is four times as large.
  /// Off: inf. Test: conducting-slab.
  inline const double skin_share = tuned("skin_share", 0.5);

  /// A gap between two planes may lack this part of a cell, before it gets
  /// another.
  /// Off: 0. Test: dipole.
  inline const double cell_slack = tuned("cell_slack", 0.15);

  /// @}
  /// @name Metal edges
  /// @{

  /// The size of a cell at a metal edge, over that of the nearest feature.
  /// Off: inf. Test: narrow-strip.
  inline const double features_per_cell = tuned("features_per_cell", 2);

  /// The metal's own width is such a feature, with this weight.
  /// Off: inf. Test: narrow-strip.
  inline const double width_share = tuned("width_share", 0.5);

  /// The edges of thick metal are less singular than a sheet's, so that feature
  /// is no smaller than this many thicknesses.
  /// Off: 0. Test: square-post.
  inline const double thickness_share = tuned("thickness_share", 2);

  /// The diagonal of a lumped port is a feature at its corners, with this
  /// weight. Off: inf. Test: feed-pin.
  inline const double lumped_share = tuned("lumped_share", 1);

  /// The cell beyond a thin one at an edge is near the edge, but lacks its
  /// functions. It is no more than this many times as long.
  /// Off: inf. Test: thin-plate.
  inline const double growth_beyond_edge = tuned("growth_beyond_edge", 4);

  /// No cell at an edge is asked to be smaller than others by more than this.
  /// Off: inf. Test: narrow-gap.
  inline const double most_grading = tuned("most_grading", 100);

  /// What thinnest_cell is for a part from a file, each of whose steps would
  /// add a plane of cells.
  /// Off: 50. Test: test_the_steps_of_a_part_do_not_all_get_cells.
  inline const double thinnest_of_parts = tuned("thinnest_of_parts", 6);

  /// @}
  /// @name Curved surfaces
  /// @{

  /// Elements are longer than cells, and have fewer polynomials. So cells at a
  /// curved surface have this part of the size of others.
  /// Off: 1. Test: dielectric-rod.
  inline const double cut_share = tuned("cut_share", 0.75);

  /// In 2D, more cells across a curved body cost little and save passes. It
  /// gets this many times as many. Off: 1. Test: silver-wire.
  inline const double refinement_in_2d = tuned("refinement_in_2d", 2);

  /// Cut cells are flatter than cubes by this at most for an object's sake.
  /// Off: inf. Test: tilted-sheet.
  inline const double flattest = tuned("flattest", 4);

  /// Where curved or slanted metal ends in a plane, it has an edge without
  /// singular functions. The cells there are smaller by this factor.
  /// Off: 0. Test: wedge.
  inline const double refinement_at_seams = tuned("refinement_at_seams", 3);

  /// Root cells at a wire are too large by up to this many bisections, which
  /// the cut cells then make around it alone. Off: 0. Test: thin-wire.
  inline const double levels_left_to_wires = tuned("levels_left_to_wires", 3);

  /// A body in an open domain that is up to this many cells wide may get large
  /// root cells too, since small ones would run on through the absorbing
  /// layers. Off: 0. Test: silver-wire.
  inline const double widest_small_body = tuned("widest_small_body", 8);

  /// @}
  /// @name Sources and monitors
  /// @{

  /// The size of the cells at a dipole, over its distance from a monitor.
  /// Off: 1e9. Test: dipole.
  inline const double clearance_share = tuned("clearance_share", 0.3);

  /// The size of the cells at a probe, over its distance from an object.
  /// Off: inf. Test: silver-wire.
  inline const double probe_share = tuned("probe_share", 0.25);

  /// @}
  /// @name Degrees
  /// @{

  /// A cell that is thinner than asked for saves a degree for each such factor.
  /// Off: inf. Test: thin-window.
  inline const double thinning_per_degree = tuned("thinning_per_degree", 4);

  /// A cell saves a degree for each cell that it lies deep in an absorbing
  /// layer, and this many at most. Off: 0. Test: dipole.
  inline const double saved_in_layer = tuned("saved_in_layer", 2);

  /// @}
} // namespace hpmaxwell::meshing
