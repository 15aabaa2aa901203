#pragma once

#include <hpmaxwell/adaptivity/adapt.h>
#include <hpmaxwell/adaptivity/strategy.h>

#include "mesh_recipe.h"

namespace hpmaxwell
{
  /// The subsection "Adaptivity".
  struct AdaptivitySettings
  {
    static void
    declare_parameters(const Section &root);
    explicit AdaptivitySettings(const Section &root);

    /// A strategy in its first state, or null for none.
    std::unique_ptr<Strategy>
    make_strategy() const;

    Section  section;
    bool     enabled;
    Limits   limits;
    Residual residual;
    bool     use_solution_transfer;
    double   steps; ///< Between adaptations, for the average unknown.
  };

  /// The input of a simulation, read and checked. It never changes.
  struct Case
  {
    /// Loads the plugins, and declares all that the program reads.
    static void
    declare_parameters(const Section &root);

    /// All processes must call it.
    Case(const Parameters &given, const Communicator &communicator);

    Parameters         parameters;
    const Section      root;
    const Communicator communicator;
    const Model        model;

    const SolverSettings     solver;
    const AdaptivitySettings adaptivity;
    const Grid               grid;
    const Staircase          staircase;
    const MeshRecipe         recipe;
  };
} // namespace hpmaxwell
