#pragma once

#include <hpmaxwell/model/faceting.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

namespace hpmaxwell
{
  /**
   * Solids of a STEP file, through OpenCASCADE, in millimetres. Every complaint
   * is an InputError. The last file stays in memory, since each object and each
   * pass of a run asks for it again.
   */
  struct StepFile
  {
    /// Gives the selections that other objects make of the same solids.
    using Companions = std::function<std::vector<std::string>()>;

    /// Takes the solids that @p selection names or numbers, split by commas, or
    /// all.
    StepFile(const std::filesystem::path &file,
             const std::string           &selection,
             const Companions            &companions);

    std::optional<double> volume;   ///< If there is one solid.
    double                unit = 1; ///< The file's unit of length.

    /// The diagonal of a box around them, and around the rest of their group.
    double size = 0;

    /// The same for the selections whose solids may share faces, and null if
    /// these share none.
    const void *group = nullptr;

    /// Gives their surface for the angle and the length of a Faceting.
    /// FacetedShape::former_facets() says what @p is_former is for.
    std::function<
      std::vector<Facet>(double angle, double length, bool is_former)>
      facets;
  };
} // namespace hpmaxwell
