#pragma once

#include <hpmaxwell/output/monitor.h>

#include "model/sources/drives.h"
#include "simulation/solver_state.h"

/// @file
/// Finds the cases that would run, but give a wrong or an empty result. Each
/// warning names the entry or object, the size of the trouble and what to
/// change. All processes call these functions together, and get the same.
namespace hpmaxwell
{
  using Warnings = std::vector<std::string>;

  /// The error of a result above which a mesh is too coarse.
  constexpr double error_limit = 0.02;

  /// The sources of a run, and the port that it excites.
  std::vector<Drive>
  drives_of(const SolverState &state);

  /// Too few unknowns for a wavelength or a skin depth, at the top of the band.
  Warnings
  check_resolution(const SolverState &state);

  /// Objects that the cells lose or distort, or that others hide.
  Warnings
  check_objects(const Case &input);

  /// Sources that are missing, lie in metal, or are too small for their cells.
  Warnings
  check_sources(const SolverState &state, const std::vector<Monitor::Site> &);

  /// Ports whose rim changes their mode, or that are badly matched to it.
  Warnings
  check_ports(const Case &input);

  /// Models of materials outside their range, metal thinner than its skin, and
  /// films without an effect.
  Warnings
  check_materials(const SolverState &state);

  /// Each material's permittivity, wavelength and skin depth at the ends of the
  /// band, a line for each object.
  std::vector<std::string>
  describe_materials(const Model &model);

  /// Refuses a film outside the domain.
  void
  refuse_misplaced_films(const Geometry &geometry);

  /// Objects that no wave can get to.
  Warnings
  check_reach(const SolverState &state);

  /// A run that ends before its pulses have got to the objects, ports and
  /// @p sites, and the slips in units that lead to one.
  Warnings
  check_timing(const SolverState                &state,
               const std::vector<Monitor::Site> &sites);

  /// Refuses a conductivity that would bring the run to a crawl.
  void
  refuse_stiff_conductors(const SceneDescription &scene,
                          const Grid             &grid,
                          const SolverSettings   &solver);

  /// "Object NAME" for the first object of a material, or "vacuum".
  std::string
  name_of_material(const Scene &scene, unsigned int material);
} // namespace hpmaxwell
