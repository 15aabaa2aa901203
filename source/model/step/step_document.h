#pragma once

#include <memory>

#include "model/brep/brep_facets.h"
#include "step_assembly.h"

namespace hpmaxwell
{
  /**
   * A STEP file, and what has been computed of its single bodies. Lengths are
   * in the unit of the assembly's coordinates. Its functions run within
   * with_opencascade(), whose lock guards them.
   */
  struct StepDocument
  {
    explicit StepDocument(const std::filesystem::path &file);

    /// The document of a @p file. It is read anew only if the file has changed,
    /// or if it is neither in use nor the last that was opened.
    static std::shared_ptr<StepDocument>
    open(const std::filesystem::path &file);

    double
    volume(std::size_t body);

    /// The facets of a @p body that shares no face with another.
    std::vector<Facet>
    facets(std::size_t body, const Fineness &fineness);

    const StepAssembly assembly;

  private:
    std::map<std::size_t, double> volumes;

    /// The last mesh of each body, which the next copy is likely to ask for.
    std::map<std::size_t, std::optional<BrepFacets>> meshes;
  };
} // namespace hpmaxwell
