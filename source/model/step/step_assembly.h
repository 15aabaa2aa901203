#pragma once

#include <map>
#include <set>

#include "model/brep/body.h"
#include "step_entities.h"

namespace hpmaxwell
{
  /// The bodies of a STEP file, and of the files that it names for its parts.
  struct StepAssembly
  {
    explicit StepAssembly(const std::filesystem::path &file);

    /**
     * The bodies that @p selection names or numbers, split by commas, or all if
     * it is empty. Throws an InputError rather than leave out what may be
     * meant.
     */
    std::set<std::size_t>
    select(const std::string &selection) const;

    /// Whether its files are as they were when they were read.
    bool
    is_current() const;

    /// The solids in the file's order, and then what its surfaces enclose.
    std::vector<Body>      bodies;
    std::vector<LostSolid> lost;

    /// The unit of the bodies' coordinates, and the file's, in millimetres.
    double scale = 1, unit = 1;

    /// The files, with a hash of their content.
    std::map<std::filesystem::path, std::size_t> files;
  };
} // namespace hpmaxwell
