#include <hpmaxwell/model/parameters.h>

#include "model/text/strings.h"
#include "name_checks.h"
#include "parameters_implementation.h"
#include "prm_reader.h"

#include <algorithm>

namespace hpmaxwell
{
  void
  Parameters::Implementation::apply_given()
  {
    for (const internal::Assignment &assignment : given.assignments())
      if (declared.has_entry(assignment.path))
        declared.set(assignment.path, assignment.value);
  }



  Parameters::Parameters()
    : implementation(std::make_unique<Implementation>())
  {
  }



  Parameters::~Parameters() = default;



  Parameters::Parameters(const Parameters &other)
    : Parameters()
  {
    implementation->given = other.implementation->given;
  }



  void
  Parameters::read(const std::filesystem::path &file)
  {
    internal::read_prm_file(file, implementation->given);
    implementation->apply_given();
  }



  void
  Parameters::read_text(const std::string &text)
  {
    internal::read_prm_text(text, implementation->given);
    implementation->apply_given();
  }



  void
  Parameters::set(const std::string &assignment)
  {
    if (const internal::Assignment &given =
          internal::read_override(assignment, implementation->given);
        implementation->declared.has_entry(given.path))
      implementation->declared.set(given.path, given.value);
  }



  Section
  Parameters::root()
  {
    return {*implementation, {}};
  }



  void
  Parameters::check_names() const
  {
    std::vector<std::string> messages =
      internal::describe_unknown_names(implementation->given,
                                       implementation->declared);

    constexpr std::size_t n_shown = 20;
    if (const std::size_t n = messages.size(); n > n_shown)
      {
        messages.resize(n_shown);
        messages.push_back(message("... and ", n - n_shown, " more."));
      }
    if (!messages.empty())
      throw InputError(internal::join(messages, "\n"));
  }



  std::string
  Parameters::print(const bool documented) const
  {
    return implementation->declared.print(documented);
  }



  std::vector<std::pair<std::string, std::string>>
  Parameters::values() const
  {
    std::vector<std::pair<std::string, std::string>> all;
    for (const auto &[key, path] : implementation->declared.entries())
      all.emplace_back(internal::join(path, "/"),
                       implementation->declared.get(path));
    std::sort(all.begin(), all.end());
    return all;
  }
} // namespace hpmaxwell
