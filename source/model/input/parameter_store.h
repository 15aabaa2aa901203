#pragma once

#include "parsed_input.h"

#include <iosfwd>

namespace hpmaxwell::internal
{
  /**
   * What the program declares: subsections and entries with their defaults,
   * descriptions and values. Paths are
   * accepted in any letter case. Using an entry that is not declared is a
   * std::logic_error.
   */
  class ParameterStore
  {
  public:
    /// Paths as they were declared, by their key_of().
    using Index = std::map<Path, Path>;



    /// Declares a subsection, whose parent is declared.
    void
    declare_subsection(const Path &path);

    /// Declares that the user may add subsections "KIND NAME". The KIND is the
    /// last name of @p path.
    void
    declare_kind(const Path &path);

    /// Declares an entry, and sets it to its default.
    void
    declare_entry(const Path        &path,
                  const std::string &default_value,
                  const std::string &description);

    /// Whether the entry is declared.
    bool
    has_entry(const Path &path) const;

    /// Sets an entry.
    void
    set(const Path &path, const std::string &value);

    /// The value of an entry.
    std::string
    get(const Path &path) const;

    /// All entries as a .prm file, in the order of their declaration.
    std::string
    print(bool documented) const;

    /// The declared subsections.
    const Index &
    subsections() const;

    /// The declared kinds of subsections.
    const Index &
    kinds() const;

    /// The declared entries.
    const Index &
    entries() const;

  private:
    /// What is known of one entry.
    struct Entry
    {
      std::string value, default_value, description;
    };

    /// The keys of what a subsection holds, in the order of their declaration.
    /// It has a meaning: the later object wins, and ports are numbered.
    struct Contents
    {
      std::vector<Path> entries, subsections;
    };

    /// The key_of() an entry that must be declared.
    Path
    declared_key(const Path &path) const;

    void
    print(std::ostream &out, const Path &key, bool documented) const;

    std::map<Path, Entry> values; ///< By key.
    std::map<Path, Contents>
      contents; ///< By key. The top level has the empty one.

    Index subsection_index;
    Index kind_index;
    Index entry_index;
  };
} // namespace hpmaxwell::internal
