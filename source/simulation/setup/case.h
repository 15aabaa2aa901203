#pragma once

#include "simulation/accuracy/widened_ports.h"
#include "simulation/cleaning/clean_geometry.h"
#include "surfaces.h"

namespace hpmaxwell
{
  /// The input of a simulation, read and checked, as one pass sees it. It never
  /// changes.
  struct Case
  {
    /// Loads the plugins, and declares all that the program reads.
    static void
    declare_parameters(const Section &root);

    /// All processes must call it.
    Case(const Parameters   &given,
         const Communicator &communicator,
         const Grid::Layout &layout,
         const Pass         &pass = {});

    Parameters         parameters;
    const Section      root;
    const Communicator communicator;
    const unsigned int pass_index;
    WidenedPorts       widened; ///< How the model departs from the parameters.
    CleanGeometry      cleaned; ///< Likewise.

    const std::unique_ptr<Model> stored_model;
    Model                       &model; ///< That one.

    const SolverSettings solver;

    /// The parameters with the pass's own "Adaptivity", or null.
    const std::unique_ptr<Parameters> adaptive;

    const AdaptivitySettings adaptivity;
    const MeshPlan           plan;
    const Grid               grid;
    const InitialMesh        initial_mesh;
    const Surfaces           surfaces;
    const Staircase         &staircase; ///< That of the surfaces.

  private:
    std::unique_ptr<Model>
    read_model(const Grid::Layout &layout, const Pass &pass);
  };
} // namespace hpmaxwell
