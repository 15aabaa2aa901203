#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace hpmaxwell
{
  /// The user asked for something that cannot be done. The program ends with
  /// status 2.
  class InputError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// A valid run could not be completed. The program ends with status 1.
  class RunError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// The arguments streamed one after the other, for messages.
  template <typename... Parts>
  std::string
  message(const Parts &...parts)
  {
    std::ostringstream text;
    (text << ... << parts);
    return text.str();
  }
} // namespace hpmaxwell
