#pragma once

#include <filesystem>
#include <string>

namespace hpmaxwell::internal
{
  /// The to_utf8() of some @p bytes, with lines that end in `\n` whether they
  /// were saved with LF, CRLF or CR.
  std::string
  to_lines(const std::string &bytes);

  /// The same, but what is not text is an InputError that starts with
  /// @p subject.
  std::string
  decode_text(const std::string &bytes, const std::string &subject);

  /// The content of @p file after decode_text(). A file that cannot be read
  /// is an InputError that starts with @p subject.
  std::string
  read_text_file(const std::filesystem::path &file, const std::string &subject);

  /// The file that the user calls @p name in a file within @p folder.
  /// Backslashes separate folders unless a file of that very name exists.
  std::filesystem::path
  locate_file(const std::filesystem::path &folder, std::string name);
} // namespace hpmaxwell::internal
