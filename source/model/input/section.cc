#include <hpmaxwell/model/parameters.h>

#include "model/text/strings.h"
#include "model/text/text_file.h"
#include "name_checks.h"
#include "parameters_implementation.h"

#include <cerrno>
#include <fstream>

namespace hpmaxwell
{
  using namespace internal;

  Section::Section(Parameters::Implementation &owner,
                   std::vector<std::string>    names)
    : store(&owner)
    , path(std::move(names))
  {
  }



  Section
  Section::subsection(const std::string &name) const
  {
    const Path child = child_of(path, name);
    store->declared.declare_subsection(child);
    return {*store, store->declared.subsections().at(key_of(child))};
  }



  Section
  Section::root() const
  {
    return {*store, {}};
  }



  std::vector<Section>
  Section::named_subsections(const std::string &kind) const
  {
    store->declared.declare_kind(child_of(path, kind));

    std::vector<Section>               sections;
    std::map<std::string, std::string> spellings;
    for (const Opening &opening : store->given.openings())
      {
        const auto name = name_after_kind(opening.path.back(), kind);
        if (!name || key_of(parent_of(opening.path)) != key_of(path))
          continue;

        const std::string subject =
          message(opening.origin, ": ", kind, ": The name ", in_quotes(*name));
        if (const auto objection = objection_to_name(*name))
          throw InputError(message(subject, ' ', *objection, '.'));

        // Some file systems would give both the same output file.
        const auto [first, is_new] = spellings.emplace(folded(*name), *name);
        if (first->second != *name)
          throw InputError(message(subject,
                                   " differs only by letter case from ",
                                   in_quotes(first->second),
                                   " at ",
                                   store->given.origin(opening.path),
                                   '.'));
        if (is_new)
          sections.push_back(subsection(kind + " " + *name));
      }
    return sections;
  }



  std::string
  Section::name() const
  {
    if (path.empty())
      return "";
    for (const auto &[key, kind] : store->declared.kinds())
      if (parent_of(kind) == parent_of(path))
        if (const auto name = name_after_kind(path.back(), kind.back()))
          return *name;
    return path.back();
  }



  void
  Section::declare(const std::string &entry,
                   const std::string &default_value,
                   const std::string &description) const
  {
    const Path full = child_of(path, entry);
    store->declared.declare_entry(full, default_value, description);
    if (const Assignment *assignment = store->given.find(full))
      store->declared.set(full, assignment->value);
  }



  void
  Section::declare_box(const std::string &what) const
  {
    declare("Lower corner", "", "The smallest coordinates of " + what + ".");
    declare("Upper corner", "", "The largest coordinates of " + what + ".");
  }



  bool
  Section::is_given(const std::string &entry) const
  {
    const Assignment *assignment = store->given.find(child_of(path, entry));
    return assignment != nullptr && !assignment->value.empty();
  }



  std::string
  Section::text(const std::string &entry) const
  {
    return store->declared.get(child_of(path, entry));
  }



  unsigned int
  Section::choice(const std::string              &entry,
                  const std::vector<std::string> &choices) const
  {
    const auto position = [&choices](const std::string &value) {
      unsigned int i = 0;
      while (i < choices.size() && folded(choices[i]) != folded(value))
        ++i;
      return i;
    };
    const std::string value = text(entry);

    // What is declared next depends on this choice, so a misspelt entry cannot
    // wait for check_names(). A similar name alone does not overrule a default:
    // it may be one that is yet to be declared.
    const Path full = child_of(path, entry);
    if (!is_given(entry))
      if (const Assignment *stray =
            find_stray_assignment(full, store->given, store->declared))
        if (value.empty() || (stray->path.size() == full.size() &&
                              position(stray->value) < choices.size()))
          throw InputError(describe_stray_assignment(*stray, full));

    if (const unsigned int i = position(value); i < choices.size())
      return i;

    const std::string list = join(choices, ", ");
    if (value.empty())
      fail(entry, "The value is missing. It is one of: " + list + ".");
    const auto right = nearest(value, choices);
    fail(entry,
         in_quotes(value) + " is not one of: " + list + "." +
           (right ? did_you_mean(*right) : ""));
  }



  bool
  Section::flag(const std::string &entry) const
  {
    return choice(entry, {"true", "false"}) == 0;
  }



  std::filesystem::path
  Section::file(const std::string &entry) const
  {
    namespace fs = std::filesystem;

    const std::string name = text(entry);
    if (name.empty())
      fail(entry, "The value is missing. It is the name of a file.");

    const Path        full       = child_of(path, entry);
    const Assignment *assignment = store->given.find(full);
    const fs::path    folder     = assignment ? assignment->folder : ".";
    const fs::path    named      = locate_file(folder, name);
    const std::string subject    = in_quotes(named.lexically_normal().string());

    std::error_code error;
    fs::path        found = fs::canonical(named, error);
    if (!error && !fs::is_regular_file(found))
      fail(entry, subject + " is a directory or a device, not a file.");
    if (!error && !std::ifstream(found))
      error.assign(errno, std::generic_category());
    if (error)
      fail(entry, subject + " cannot be read: " + error.message() + ".");

    // A link keeps its own name, whose extension may tell the format.
    found = fs::canonical(named.parent_path()) / named.filename();

    store->declared.set(full, found.string());
    if (assignment)
      store->given.assign({full, assignment->origin, found.string(), folder});
    return found;
  }



  Place
  Section::place() const
  {
    Place result;
    result.path   = join(path, "/");
    result.origin = store->given.origin(path);
    for (const Assignment *assignment : store->given.within(path))
      if (assignment->path.size() == path.size() + 1)
        result.origins[folded(assignment->path.back())] = assignment->origin;
    return result;
  }



  std::string
  Section::place(const std::string &entry) const
  {
    return place().of(entry);
  }



  void
  Section::fail(const std::string &entry, const std::string &cause) const
  {
    place().fail(entry, cause);
  }
} // namespace hpmaxwell
