#pragma once

#include "surfaces.h"

namespace hpmaxwell
{
  /// The input of a simulation, read and checked. It never changes.
  struct Case
  {
    /// Loads the plugins, and declares all that the program reads.
    static void
    declare_parameters(const Section &root);

    /// All processes must call it.
    Case(const Parameters   &given,
         const Communicator &communicator,
         const Grid::Layout &layout);

    Parameters         parameters;
    const Section      root;
    const Communicator communicator;
    Model              model;

    const SolverSettings     solver;
    const AdaptivitySettings adaptivity;
    const Grid               grid;
    const InitialMesh        initial_mesh;
    const Surfaces           surfaces;
    const Staircase         &staircase; ///< That of the surfaces.
  };
} // namespace hpmaxwell
