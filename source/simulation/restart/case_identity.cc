#include "case_identity.h"

#include <algorithm>
#include <fstream>
#include <set>

#include "output/files/file_list.h"

namespace hpmaxwell
{
  namespace
  {
    bool
    may_change(const std::string &entry)
    {
      return entry == "Solver/End time" || entry == "Solver/Energy decay" ||
             entry == "Solver/Memory limit" ||
             entry == "Solver/Maximum passes" ||
             entry == "Checkpoint/Interval" || entry.rfind("Output/", 0) == 0 ||
             entry.rfind("Plugin ", 0) == 0;
    }

    /// The form in which the @p value of an @p entry is compared.
    std::string
    normal_form(const std::string &entry, std::string value)
    {
      // A file may move, but not change.
      if (std::filesystem::path(entry).filename() == "File" &&
          std::ifstream(value))
        value = message("a file with the checksum ",
                        Fingerprint::of_file(value).checksum);

      std::string form;
      for (const unsigned char c : value)
        if (c != ' ' && c != '\t')
          form += char(std::tolower(c));
      return form;
    }

    /// As "Port a/" for "Port a/Mode". It is empty at the top level.
    std::string
    subsection_of(const std::string &entry)
    {
      return entry.substr(0, entry.find('/') + 1);
    }

    /// Describes the first entry in which two cases differ, if there is one.
    std::string
    first_difference(const CaseIdentity::Entries &stored,
                     const CaseIdentity::Entries &given)
    {
      std::set<std::string> subsections;
      for (const auto &[entry, value] : stored)
        {
          if (given.count(entry) == 0 || given.at(entry) != value)
            return message(entry, " was '", value, "'");
          subsections.insert(subsection_of(entry));
        }

      // An entry that was not stored is one that a later release has added,
      // unless its whole subsection "KIND NAME" is new.
      for (const auto &[entry, value] : given)
        if (const std::string subsection = subsection_of(entry);
            subsection.find(' ') != std::string::npos &&
            subsections.count(subsection) == 0)
          return "it has no " + entry;
      return {};
    }

    /// Those of the @p defaults whose entries the @p given case leaves out.
    CaseIdentity::Entries
    left_out(const CaseIdentity::Entries &defaults,
             const CaseDescription       &given)
    {
      CaseIdentity::Entries all;
      for (const auto &[entry, value] : given.parameters().values())
        {
          if (defaults.count(entry) == 0)
            continue;
          const std::size_t slash = entry.find('/');
          const Section     section =
            given.root().subsection(entry.substr(0, slash));
          if (!section.is_given(entry.substr(slash + 1)))
            all[entry] = defaults.at(entry);
        }
      return all;
    }
  } // namespace

  CaseIdentity::CaseIdentity(const CaseDescription &given)
  {
    for (const auto &[entry, value] : given.parameters().values())
      if (!may_change(entry))
        values[entry] = normal_form(entry, value);
  }

  void
  CaseIdentity::check(const CaseDescription       &given,
                      const std::filesystem::path &file) const
  {
    Entries now = CaseIdentity(given).values;
    for (const auto &[entry, value] : left_out(defaults, given))
      now[entry] = normal_form(entry, value);
    if (const std::string difference = first_difference(values, now);
        !difference.empty())
      throw InputError("the checkpoint " + file.string() +
                       " belongs to another case: " + difference);
  }

  CaseDescription
  CaseIdentity::completed(const CaseDescription &given) const
  {
    const Entries missing = left_out(defaults, given);
    if (missing.empty())
      return given;
    Parameters parameters = given.parameters();
    for (const auto &[entry, value] : missing)
      parameters.set(message(entry, '=', value));
    return CaseDescription(parameters);
  }

  void
  serialize_entries(Archive &archive, CaseIdentity::Entries &entries)
  {
    std::vector<std::string> list;
    for (const auto &[entry, value] : entries)
      list.insert(list.end(), {entry, value});
    archive(list);
    entries.clear();
    for (std::size_t i = 0; i + 1 < list.size(); i += 2)
      entries[list[i]] = list[i + 1];
  }
} // namespace hpmaxwell
