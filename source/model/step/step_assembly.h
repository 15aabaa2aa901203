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

  private:
    /// What tells whether a file has changed.
    struct Stamp
    {
      std::filesystem::file_time_type time; ///< Of its last change.
      std::size_t                     hash; ///< Of its content.

      /// Whether the hash was found right so long after that time that any
      /// further change would have another.
      bool is_settled = false;
    };

    /// The bodies with the name @p item, or else the one with that number.
    std::set<std::size_t>
    find_bodies(const std::string &item) const;

    std::vector<std::string>
    split_selection(const std::string &selection) const;

    mutable std::map<std::filesystem::path, Stamp> files;

    /// The bodies, by each of their names in the form in which it is compared.
    std::map<std::string, std::set<std::size_t>> by_name;

    std::ptrdiff_t most_commas = 0; ///< In any of these names.
  };
} // namespace hpmaxwell
