#pragma once

#include "simulation/accuracy/widened_ports.h"
#include "simulation/cleaning/clean_geometry.h"
#include "surfaces.h"

namespace hpmaxwell
{
  /**
   * A case as one pass solves it: the model, and the plan, the grid and the
   * surfaces of its meshes. It never changes.
   *
   * The model is not quite the one that the user has described. The pass widens
   * the ports of open lines, and the geometry is cleaned of slivers.
   */
  struct Case
  {
    /// All processes must call it.
    Case(const CaseDescription &given,
         const Communicator    &communicator,
         const Grid::Layout    &layout,
         const Pass            &pass = {});

    const CaseDescription given; ///< What it was made from.
    const Communicator    communicator;
    const unsigned int    pass_index;

    WidenedPorts    widened;     ///< How the pass departs from what was given.
    CleanGeometry   cleaned;     ///< Likewise.
    CaseDescription description; ///< With both changes.

    const std::unique_ptr<Model> stored_model;
    Model                       &model; ///< That one.

    const SolverSettings     solver;
    const AdaptivitySettings adaptivity;
    const MeshPlan           plan;
    const Grid               grid;
    InitialMesh              initial_mesh;
    const Surfaces           surfaces;
    const Geometry          &geometry; ///< That of the surfaces.

  private:
    /// Makes the changes to the description, and builds its model.
    std::unique_ptr<Model>
    make_model(const Grid::Layout &layout, const Pass &pass);
  };
} // namespace hpmaxwell
