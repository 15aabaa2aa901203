#pragma once

#include <hpmaxwell/model/model_description.h>

#include "adaptivity_settings.h"
#include "mesh_description.h"
#include "solver_description.h"

namespace hpmaxwell
{
  /// How a case comes to its end.
  enum class RunMode
  {
    fixed,          ///< One mesh, up to the stated "End time".
    ends_by_itself, ///< One mesh, until the results have settled.
    passes          ///< Ever finer meshes, until the results have an accuracy.
  };

  /// Where a run writes, and whether it writes the large files.
  struct OutputDescription
  {
    Place                 place;      ///< Of the subsection "Output".
    std::filesystem::path directory;  ///< Of the results.
    bool                  has_frames; ///< Whether the field is written.

    /// The simulated time between checkpoints; infinity for never.
    double checkpoint_interval;
  };

  /**
   * All that the user has said of a case, read once and checked. Nothing below
   * this reads parameters, but for plugins, which read their own subsections.
   *
   * It is a value. Whatever varies a case, such as cleaning its geometry or
   * widening its ports, changes a copy. Copies share the shapes, so files are
   * not read again. A Case makes the model and the mesh of one pass from it.
   */
  class CaseDescription
  {
    /// All copies share these, and the Sections that plugins read lie in them.
    std::shared_ptr<Parameters> stored_parameters;

  public:
    /// Loads the plugins, and declares all that the program reads.
    static void
    declare_parameters(const Section &root);

    /// Reads a copy of the @p given parameters.
    explicit CaseDescription(const Parameters &given);

    /// The parameters as they were given, whatever has been changed since.
    const Parameters &
    parameters() const
    {
      return *stored_parameters;
    }

    /// Their top level, for monitors.
    Section
    root() const
    {
      return stored_parameters->root();
    }

    /// Degrees about x, y and z, by the number of an object.
    using Rotations = std::map<std::size_t, Point>;

    /// The same case with other @p rotations of some objects.
    CaseDescription
    with_rotations(const Rotations &rotations) const;

    SolverDescription  solver;
    ModelDescription   model;
    MeshDescription    mesh;
    AdaptivitySettings adaptivity;
    OutputDescription  output;

    RunMode mode = RunMode::fixed;

    /// The error that passes aim at. It is zero in the other modes.
    double accuracy = 0;

  private:
    /// The shapes that with_rotations() has made, since each pass asks again.
    using TurnedShapes =
      std::map<Rotations, std::vector<std::shared_ptr<const Shape>>>;
    std::shared_ptr<TurnedShapes> turned_shapes;
  };
} // namespace hpmaxwell
