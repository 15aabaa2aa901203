#include "tuned_numbers.h"

#include <hpmaxwell/model/errors.h>

#include <cstdlib>
#include <map>

namespace hpmaxwell::tuning
{
  namespace
  {
    std::string
    variable()
    {
      const char *text = std::getenv("HPMAXWELL_TUNING");
      return text ? text : "";
    }

    /// The words NAME=VALUE of the variable that no constant has taken yet.
    std::map<std::string, std::string> &
    unused()
    {
      static std::map<std::string, std::string> words = [] {
        std::map<std::string, std::string> all;
        std::istringstream                 text(variable());
        for (std::string word; text >> word;)
          all[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
        return all;
      }();
      return words;
    }
  } // namespace

  double
  tuned(const char *name, const double value)
  {
    const auto word = unused().find(name);
    if (word == unused().end())
      return value;
    char        *end   = nullptr;
    const double given = std::strtod(word->second.c_str(), &end);
    if (*end != 0 || word->second.empty())
      return value;
    unused().erase(word);
    return given;
  }

  std::string
  overrides()
  {
    if (!unused().empty())
      throw InputError(
        "HPMAXWELL_TUNING: \"" + unused().begin()->first +
        "\" is no tuned constant, or is not followed by = and a number");
    return variable();
  }
} // namespace hpmaxwell::tuning
