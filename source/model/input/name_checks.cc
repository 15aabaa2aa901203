#include "name_checks.h"

#include <hpmaxwell/model/errors.h>

#include "model/text/strings.h"
#include "model/text/unicode.h"

#include <algorithm>
#include <set>

namespace hpmaxwell::internal
{
  namespace
  {
    using Index = ParameterStore::Index;

    /// The names in @p index that stand directly within @p section.
    std::vector<std::string>
    names_within(const Path &section, const Index &index)
    {
      const Path               section_key = key_of(section);
      std::vector<std::string> names;
      for (const auto &[key, path] : index)
        if (parent_of(key) == section_key)
          names.push_back(path.back());
      return names;
    }



    /// @p section as the manual calls it: "Probe NAME" for "Probe a".
    Path
    generic_path(Path section, const ParameterStore &store)
    {
      if (!section.empty())
        for (const auto &kind : names_within(parent_of(section), store.kinds()))
          if (name_after_kind(section.back(), kind))
            section.back() = kind + " NAME";
      return section;
    }



    std::string
    where(const Path &section)
    {
      return section.empty() ?
               "at the top level" :
               "in the subsection " + in_quotes(join(section, "/"));
    }



    std::string
    unknown(const std::string &what,
            const Path        &path,
            const std::string &origin)
    {
      return origin + ": There is no " + what + " " + in_quotes(path.back()) +
             " " + where(parent_of(path)) + ".";
    }



    /// The sentence that tells in which other subsections @p index has the
    /// last name of @p path, or nothing.
    std::string
    other_homes(const Path           &path,
                const Index          &index,
                const ParameterStore &store)
    {
      const std::string     name = folded(path.back());
      std::set<std::string> homes;
      for (const auto &[key, declared] : index)
        if (key.back() == name)
          homes.insert(where(generic_path(parent_of(declared), store)));

      // That a sphere has a radius is no help to the author of a box.
      const Path section = parent_of(path);
      if (!section.empty())
        homes.erase(
          where(generic_path(store.subsections().at(key_of(section)), store)));

      return homes.empty() ? "" :
                             " It belongs " +
                               join({homes.begin(), homes.end()}, " or ") + ".";
    }



    std::string
    advice_on_entry(const Path &path, const ParameterStore &store)
    {
      const auto  known  = names_within(parent_of(path), store.entries());
      std::string advice = other_homes(path, store.entries(), store);
      if (const auto right = nearest(path.back(), known))
        advice += did_you_mean(*right);
      if (advice.empty() && !known.empty())
        advice = " The entries here are: " + join(known, ", ") + ".";
      return advice;
    }



    std::string
    advice_on_subsection(const Path &path, const ParameterStore &store)
    {
      const Path         parent = parent_of(path);
      const std::string &title  = path.back();

      // Each kind becomes a candidate with the NAME that the user chose.
      std::set<std::string>    known;
      std::vector<std::string> candidates;
      const auto               words = split(title, ' ');
      for (const std::string &kind : names_within(parent, store.kinds()))
        {
          if (folded(kind) == folded(title))
            return " It needs a name of your choice, as in " +
                   in_quotes("subsection " + kind + " NAME") + ".";
          known.insert(kind + " NAME");
          for (auto word = words.begin() + 1; word <= words.end(); ++word)
            if (nearest(join({words.begin(), word}, " "), {kind}))
              candidates.push_back(kind + " " +
                                   (word == words.end() ?
                                      "NAME" :
                                      join({word, words.end()}, " ")));
        }
      for (const std::string &name : names_within(parent, store.subsections()))
        if (generic_path(child_of(parent, name), store).back() == name)
          {
            known.insert(name);
            candidates.push_back(name);
          }

      std::string advice = other_homes(path, store.subsections(), store);
      if (advice.empty())
        for (const auto &[key, kind] : store.kinds())
          if (name_after_kind(title, kind.back()))
            advice = " It belongs " + where(parent_of(kind)) + ".";
      if (const auto right = nearest(title, candidates))
        advice += did_you_mean(*right);
      if (advice.empty() && !known.empty())
        advice = " The subsections here are: " +
                 join({known.begin(), known.end()}, ", ") + ".";
      return advice;
    }
  } // namespace



  std::optional<std::string>
  name_after_kind(const std::string &title, const std::string &kind)
  {
    if (title.size() > kind.size() + 1 && title[kind.size()] == ' ' &&
        folded(title.substr(0, kind.size())) == folded(kind))
      return title.substr(kind.size() + 1);
    return std::nullopt;
  }



  std::optional<std::string>
  objection_to_name(const std::string &name)
  {
    constexpr std::size_t max_bytes = 100;
    if (name.size() > max_bytes)
      return message("is longer than ", max_bytes, " bytes");
    if (name.find_first_not_of(". ") == std::string::npos)
      return "consists of dots only";

    // '#' and '=' would not survive a .prm file and --set.
    const std::size_t bad = name.find_first_of("/\\,\"'<>&#=");
    if (bad != std::string::npos)
      return message("holds the character ",
                     name[bad],
                     ", which is not allowed");

    for (std::string_view rest = name; !rest.empty();)
      {
        const auto [code, n_bytes] = first_character(rest);
        if (!code)
          return "is not valid UTF-8";
        if (*code < ' ' || (*code >= 0x7f && *code < 0xa0) ||
            (*code >= 0x2028 && *code <= 0x202e) || *code == 0xfffe ||
            *code == 0xffff)
          return "holds a control character";
        rest.remove_prefix(n_bytes);
      }
    return std::nullopt;
  }



  std::vector<std::string>
  describe_unknown_names(const UserInput &input, const ParameterStore &store)
  {
    const auto is_declared = [&store](const Path &section) {
      return section.empty() || store.subsections().count(key_of(section)) > 0;
    };

    // What stands within an unknown subsection is not a mistake of its own.
    std::vector<std::string> messages;
    std::set<Path>           reported;
    for (const auto &[path, origin] : input.openings())
      if (!is_declared(path) && is_declared(parent_of(path)) &&
          reported.insert(key_of(path)).second)
        messages.push_back(unknown("subsection", path, origin) +
                           advice_on_subsection(path, store));
    for (const Assignment &given : input.assignments())
      if (!store.has_entry(given.path) && is_declared(parent_of(given.path)))
        messages.push_back(unknown("entry", given.path, given.origin) +
                           advice_on_entry(given.path, store));
    return messages;
  }



  const Assignment *
  find_stray_assignment(const Path           &entry,
                        const UserInput      &input,
                        const ParameterStore &store)
  {
    // Declarations may be incomplete still, so an entry of another subsection
    // proves nothing unless one of the two is the top level.
    const Path                      key        = key_of(entry);
    std::vector<const Assignment *> candidates = input.within(parent_of(entry));
    if (const Assignment *at_top = input.find({entry.back()}))
      candidates.push_back(at_top);

    // Their addresses are in the order given.
    std::sort(candidates.begin(), candidates.end());
    for (const Assignment *given : candidates)
      if (!store.has_entry(given->path))
        {
          const Path other = key_of(given->path);
          if (parent_of(other) == parent_of(key) ?
                nearest(other.back(), {key.back()}).has_value() :
                other.back() == key.back() &&
                  std::min(other.size(), key.size()) == 1)
            return given;
        }
    return nullptr;
  }



  std::string
  describe_stray_assignment(const Assignment &stray, const Path &entry)
  {
    return unknown("entry", stray.path, stray.origin) +
           (folded(stray.path.back()) == folded(entry.back()) ?
              " It belongs " + where(parent_of(entry)) + "." :
              did_you_mean(entry.back()));
  }
} // namespace hpmaxwell::internal
