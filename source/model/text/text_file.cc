#include "text_file.h"

#include <hpmaxwell/model/errors.h>

#include <boost/algorithm/string/replace.hpp>

#include "unicode.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>

namespace hpmaxwell::internal
{
  std::string
  to_lines(const std::string &bytes)
  {
    std::string text = to_utf8(bytes);
    boost::replace_all(text, "\r\n", "\n");
    std::replace(text.begin(), text.end(), '\r', '\n');
    return text;
  }



  std::string
  decode_text(const std::string &bytes, const std::string &subject)
  {
    std::string text = to_lines(bytes);
    const auto  control =
      std::find_if(text.begin(), text.end(), [](const unsigned char c) {
        return c < ' ' && c != '\n' && !is_blank(c);
      });
    if (control != text.end())
      throw InputError(
        message(subject,
                " is not a text file: there is a control character in line ",
                std::count(text.begin(), control, '\n') + 1,
                ". If it is UTF-16 without a byte-order mark, save it as "
                "UTF-8."));
    return text;
  }



  std::string
  read_text_file(const std::filesystem::path &file, const std::string &subject)
  {
    std::error_code ignored;
    if (std::filesystem::is_directory(file, ignored))
      throw InputError(subject + " is a directory, not a file.");

    // Reading in blocks serves pipes too, which have no size to ask for.
    constexpr std::size_t  max_megabytes = 16;
    std::ifstream          stream(file, std::ios::binary);
    std::string            bytes;
    std::array<char, 4096> block{};
    while (stream)
      {
        stream.read(block.data(), block.size());
        bytes.append(block.data(), stream.gcount());
        if (bytes.size() > max_megabytes << 20)
          throw InputError(message(subject,
                                   " is too large for a parameter file: over ",
                                   max_megabytes,
                                   " MB."));
      }
    if (!stream.eof())
      throw InputError(subject + " cannot be read: " +
                       std::generic_category().message(errno) + ".");
    return decode_text(bytes, subject);
  }



  std::filesystem::path
  locate_file(const std::filesystem::path &folder, std::string name)
  {
    std::error_code ignored;
    if (!std::filesystem::exists(folder / name, ignored))
      std::replace(name.begin(), name.end(), '\\', '/');
    return folder / name;
  }
} // namespace hpmaxwell::internal
