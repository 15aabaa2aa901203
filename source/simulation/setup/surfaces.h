#pragma once

#include <hpmaxwell/discretization/cut_cells.h>

#include "adaptivity_settings.h"
#include "initial_mesh.h"

namespace hpmaxwell
{
  /// How the meshes of a case follow its surfaces: the entry "Mesh/Surfaces".
  struct Surfaces
  {


    /// All processes must call it.
    Surfaces(const MeshDescription    &given,
             const Grid               &grid,
             const Communicator       &communicator,
             const SolverSettings     &solver,
             const AdaptivitySettings &adaptivity,
             const InitialMesh        &mesh);

    /// CutCells, unless the case asks for a staircase or needs none.
    std::unique_ptr<Geometry> geometry;

    /// What cut cells are made with, and whether edges get functions.
    CutCells::Settings settings;
    bool               has_edge_functions = false;

    /// Why the case has a staircase or bare edges that it did not ask for, if
    /// so.
    std::string fallback;

  private:
    /// Tells whether the staircase is exact, and otherwise sets the fallback.
    bool
    do_without_cut_cells(const Grid &grid, std::optional<unsigned int> object);
  };
} // namespace hpmaxwell
