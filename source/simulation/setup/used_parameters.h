#pragma once

#include <hpmaxwell/model/parameters.h>

namespace hpmaxwell
{
  struct Case;

  /// Whether the program has chosen any of the mesh, or changed the geometry.
  /// If not, the given parameters are those that a pass uses.
  bool
  has_chosen_anything(const Case &input);

  /**
   * The parameters that a pass has really used, declared and ready to print.
   * They are the given ones with all that the program has chosen or changed:
   * the geometry, the root lines, the degrees and refinements, the absorbing
   * layers, the precision and the strategy. Running them gives that pass again,
   * as a single run on a frozen mesh.
   */
  std::unique_ptr<Parameters>
  used_parameters(const Case &input);

  /// What Parameters::set() takes to turn an @p object by other @p angles.
  std::string
  rotation_assignment(const std::string &object,
                      const Point       &angles,
                      unsigned int       dim);
} // namespace hpmaxwell
