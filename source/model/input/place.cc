#include <hpmaxwell/model/errors.h>
#include <hpmaxwell/model/place.h>

#include "model/text/strings.h"

namespace hpmaxwell
{
  namespace
  {
    /// Two texts with a @p separator between them, unless one is empty.
    std::string
    joined(const std::string &first,
           const char        *separator,
           const std::string &second)
    {
      return first + (first.empty() || second.empty() ? "" : separator) +
             second;
    }
  } // namespace

  std::string
  Place::of(const std::string &entry) const
  {
    // An entry that is left out belongs where its subsection is opened.
    const auto set = origins.find(internal::folded(entry));
    return joined(set != origins.end() ? set->second : origin,
                  ": ",
                  joined(path, "/", entry));
  }

  void
  Place::fail(const std::string &entry, const std::string &cause) const
  {
    throw InputError(joined(of(entry), ": ", cause));
  }
} // namespace hpmaxwell
