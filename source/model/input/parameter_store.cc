#include "parameter_store.h"



#include "model/text/strings.h"
#include "prm_reader.h"

#include <iomanip>
#include <sstream>
#include <stdexcept>

namespace hpmaxwell::internal
{
  namespace
  {
    /// Writes a @p text as comment lines of at most 78 characters.
    void
    print_comment(std::ostream      &out,
                  const std::string &indent,
                  const std::string &text)
    {
      const std::string  start = indent + '#';
      std::string        line  = start;
      std::istringstream words(text);
      for (std::string word; words >> word; line += ' ' + word)
        if (line != start && line.size() + 1 + word.size() > 78)
          {
            out << line << '\n';
            line = start;
          }
      if (line != start)
        out << line << '\n';
    }
  } // namespace



  void
  ParameterStore::declare_subsection(const Path &path)
  {
    const Path key = key_of(path);
    if (subsection_index.emplace(key, path).second)
      contents[parent_of(key)].subsections.push_back(key);
  }



  void
  ParameterStore::declare_kind(const Path &path)
  {
    kind_index.emplace(key_of(path), path);
  }



  void
  ParameterStore::declare_entry(const Path        &path,
                                const std::string &default_value,
                                const std::string &description)
  {
    const Path key = key_of(path);
    if (entry_index.emplace(key, path).second)
      contents[parent_of(key)].entries.push_back(key);
    values[key] = {default_value, default_value, description};
  }



  bool
  ParameterStore::has_entry(const Path &path) const
  {
    return entry_index.count(key_of(path)) > 0;
  }



  void
  ParameterStore::set(const Path &path, const std::string &value)
  {
    values.at(declared_key(path)).value = value;
  }



  std::string
  ParameterStore::get(const Path &path) const
  {
    return values.at(declared_key(path)).value;
  }



  std::string
  ParameterStore::print(const bool documented) const
  {
    std::ostringstream text;
    print(text, {}, documented);
    return text.str();
  }



  void
  ParameterStore::print(std::ostream &out,
                        const Path   &key,
                        const bool    documented) const
  {
    const auto found = contents.find(key);
    if (found == contents.end())
      return;
    const auto &[entries, subsections] = found->second;
    const std::string indent(2 * key.size(), ' ');

    // The equals signs of a subsection stand below each other.
    std::size_t width = 0;
    for (const Path &entry : entries)
      width = std::max(width, entry.back().size());
    for (const Path &entry : entries)
      {
        const Entry &known = values.at(entry);
        if (documented)
          {
            out << (entry == entries.front() ? "" : "\n");
            print_comment(out, indent, known.description);
          }
        out << indent << "set " << std::left << std::setw(width)
            << entry_index.at(entry).back() << " = "
            << escape_value(known.value);
        if (documented && known.value != known.default_value)
          out << " # default: " << known.default_value;
        out << '\n';
      }

    for (const Path &subsection : subsections)
      {
        out << (documented ? "\n" : "") << indent << "subsection "
            << subsection_index.at(subsection).back() << '\n';
        print(out, subsection, documented);
        out << indent << "end\n";
      }
  }



  const ParameterStore::Index &
  ParameterStore::subsections() const
  {
    return subsection_index;
  }



  const ParameterStore::Index &
  ParameterStore::kinds() const
  {
    return kind_index;
  }



  const ParameterStore::Index &
  ParameterStore::entries() const
  {
    return entry_index;
  }



  Path
  ParameterStore::declared_key(const Path &path) const
  {
    Path key = key_of(path);
    if (values.count(key) == 0)
      throw std::logic_error("The entry " + join(path, "/") +
                             " is used without having been declared.");
    return key;
  }
} // namespace hpmaxwell::internal
