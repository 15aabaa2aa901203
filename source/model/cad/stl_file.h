#pragma once

#include <filesystem>

#include "model/facets/triangle.h"

namespace hpmaxwell
{
  /// The content of an STL file.
  struct StlSurface
  {
    /// At least one triangle, in the file's order and orientation.
    std::vector<Triangle> triangles;

    /// How far a vertex may lie from where its author meant it.
    double uncertainty = 0;

    /// False if a binary file leaves its count at 0, and so may be truncated.
    bool is_complete = true;
  };

  /**
   * Reads an ASCII or binary STL file, or throws an InputError that gives the
   * cause. STL holds single precision, so coordinates that agree to that
   * precision become one, the shortest decimal number among them: 15.8 for
   * 15.80000019.
   */
  StlSurface
  read_stl(const std::filesystem::path &file);
} // namespace hpmaxwell
