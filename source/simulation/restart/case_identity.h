#pragma once

#include <hpmaxwell/model/archive.h>

#include <map>

#include "simulation/setup/case_description.h"

namespace hpmaxwell
{
  /**
   * The entries that make a case what it is. A checkpoint holds them, and no
   * other case may go on from it. Entries that only tell how long to run, or
   * what to write, are not among them.
   */
  struct CaseIdentity
  {
    /// Values by the path of their entry, as in "Mesh/Degree".
    using Entries = std::map<std::string, std::string>;

    CaseIdentity() = default;

    /// That of a @p given case. It has no defaults.
    explicit CaseIdentity(const CaseDescription &given);

    /// Refuses the checkpoint @p file, which holds this identity, unless the
    /// @p given case is the same once it has these defaults.
    void
    check(const CaseDescription       &given,
          const std::filesystem::path &file) const;

    /// The @p given case with these defaults.
    CaseDescription
    completed(const CaseDescription &given) const;

    /// In lower case and without blanks. A file stands as its checksum.
    Entries values;

    /// What the run takes for entries that are left out, where that is not what
    /// a new run would take. They are the defaults of the release that began
    /// it.
    Entries defaults;
  };

  /// Saves or loads @p entries as a list of paths and values in turn.
  void
  serialize_entries(Archive &archive, CaseIdentity::Entries &entries);
} // namespace hpmaxwell
