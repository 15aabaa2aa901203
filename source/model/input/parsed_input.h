#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace hpmaxwell::internal
{
  /// The names that lead from the top level to a subsection or an entry.
  using Path = std::vector<std::string>;

  /// @p path with @p name appended.
  Path
  child_of(Path path, const std::string &name);

  /// @p path, which is not empty, without its last name.
  Path
  parent_of(Path path);

  /// The form in which paths are compared: folded() name by name.
  Path
  key_of(Path path);

  /// One line "subsection ...".
  struct Opening
  {
    Path        path;   ///< As the user spelt it.
    std::string origin; ///< As in "case.prm:12".
  };

  /// One line "set ... = ...".
  struct Assignment
  {
    Path                  path;   ///< As the user spelt it, with the entry.
    std::string           origin; ///< As in "case.prm:12".
    std::string           value;  ///< Without blanks or quotes around it.
    std::filesystem::path folder; ///< What a file name is relative to.
  };

  /// What the user wrote, whether or not the program knows the names.
  class UserInput
  {
  public:
    /// The file that was read first, if any.
    std::string main_file;

    /// Adds the opening of a subsection.
    void
    open(const Opening &opening);

    /// Every opening of a subsection, in the order given.
    const std::vector<Opening> &
    openings() const;

    /// Adds an assignment, or replaces the earlier one to the same entry.
    void
    assign(const Assignment &assignment);

    /// The assignments in force, in the order given.
    const std::vector<Assignment> &
    assignments() const;

    /// The assignment in force for @p entry, or null.
    const Assignment *
    find(const Path &entry) const;

    /// The assignments in force at any depth within a @p section.
    std::vector<const Assignment *>
    within(const Path &section) const;

    /// Where @p path is given; failing that, where the nearest subsection
    /// around it is opened; failing that, the main file.
    std::string
    origin(const Path &path) const;

  private:
    std::vector<Assignment>     in_force;
    std::map<Path, std::size_t> positions; ///< In in_force, by key_of().
    std::vector<Opening>        opened;
    std::map<Path, std::size_t> first_openings; ///< In opened, by key_of().
  };
} // namespace hpmaxwell::internal
