#pragma once

#include <optional>
#include <string>
#include <string_view>

/// @file
/// What the program needs of Unicode. It is all ICU's, and does not depend on
/// the locale.
namespace hpmaxwell::internal
{
  /// What to_utf8() puts in the place of bytes that are no character.
  constexpr std::string_view replacement_character = "\ufffd";

  /// The @p bytes of a file as UTF-8. They are in the encoding that their
  /// byte-order mark names, and in UTF-8 if they have none.
  std::string
  to_utf8(std::string_view bytes);

  /// One character of UTF-8 text.
  struct Character
  {
    /// Its code point, or none for bytes that are not valid UTF-8.
    std::optional<char32_t> code;
    /// Its length in the text.
    std::size_t n_bytes;
  };

  /// The character with which @p text, which is not empty, starts.
  Character
  first_character(std::string_view text);

  /// Whether @p code is a space, a tab, or one of the non-breaking and
  /// invisible spaces that come with text pasted from documents.
  bool
  is_blank(char32_t code);

  /// The form that @p text shares with all that differ from it only by letter
  /// case. For ASCII, that is small letters.
  std::string
  fold_case(std::string_view text);
} // namespace hpmaxwell::internal
