#pragma once

#include <hpmaxwell/model/faceting.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

namespace hpmaxwell
{
  /**
   * The solids of a STEP file, through OpenCASCADE, in millimetres. Faces that
   * belong to no solid must enclose one. Every complaint is an InputError.
   */
  struct StepFile
  {
    /// Reads the solids that @p selection names or numbers, split by commas, or
    /// all.
    StepFile(const std::filesystem::path &file, const std::string &selection);

    std::optional<double> volume;   ///< If there is one solid.
    double                size = 0; ///< The diagonal of a box around them.
    double                unit = 1; ///< The file's unit of length.

    /// Gives their surfaces for the angle and the length of a Faceting.
    std::function<std::vector<Facet>(double angle, double length)> facets;
  };
} // namespace hpmaxwell
