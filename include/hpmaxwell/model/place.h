#pragma once

#include <map>
#include <string>

namespace hpmaxwell
{
  /**
   * Where a subsection and its entries were written. A description keeps one,
   * so that an error which shows long after reading still names file, line and
   * entry. It holds no values, and may outlive the Parameters.
   */
  class Place
  {
  public:
    /// The start of a message about @p entry, as in
    /// "case.prm:12: Mesh/Degree", or about the subsection if it is empty.
    std::string
    of(const std::string &entry = "") const;

    /// Throws an InputError that starts with of().
    [[noreturn]] void
    fail(const std::string &entry, const std::string &cause) const;

  private:
    friend class Section;

    std::string path;   ///< Of the subsection, as in "Mesh".
    std::string origin; ///< Where it is opened, as in "case.prm:9".

    /// Where each entry is set, by its name with folded letter case.
    std::map<std::string, std::string> origins;
  };
} // namespace hpmaxwell
