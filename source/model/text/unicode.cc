#include "unicode.h"

#include <hpmaxwell/model/errors.h>

#include <unicode/casemap.h>
#include <unicode/uchar.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>
#include <unicode/utf8.h>

#include <limits>

namespace hpmaxwell::internal
{
  namespace
  {
    /// The length of @p text, as ICU counts.
    std::int32_t
    length_of(const std::string_view text)
    {
      if (text.size() > std::numeric_limits<std::int32_t>::max())
        throw InputError("a text of more than 2 GB cannot be read");
      return text.size();
    }
  } // namespace



  std::string
  to_utf8(const std::string_view bytes)
  {
    UErrorCode        status = U_ZERO_ERROR;
    const char *const marked = ucnv_detectUnicodeSignature(bytes.data(),
                                                           length_of(bytes),
                                                           nullptr,
                                                           &status);
    std::string       text;
    return icu::UnicodeString(bytes.data(),
                              length_of(bytes),
                              marked != nullptr ? marked : "UTF-8")
      .findAndReplace(u"\ufeff", u"")
      .toUTF8String(text);
  }



  Character
  first_character(const std::string_view text)
  {
    const auto  *bytes   = reinterpret_cast<const std::uint8_t *>(text.data());
    std::size_t  n_bytes = 0;
    std::int32_t code    = 0;
    U8_NEXT(bytes, n_bytes, text.size(), code);
    return {code < 0 ? std::nullopt : std::optional<char32_t>(code), n_bytes};
  }



  bool
  is_blank(const char32_t code)
  {
    constexpr char32_t zero_width_space = 0x200b, byte_order_mark = 0xfeff;
    return u_isblank(code) || code == '\f' || code == '\v' ||
           code == zero_width_space || code == byte_order_mark;
  }



  std::string
  fold_case(const std::string_view text)
  {
    std::string                      result;
    icu::StringByteSink<std::string> sink(&result);
    UErrorCode                       status = U_ZERO_ERROR;
    icu::CaseMap::utf8Fold(U_FOLD_CASE_DEFAULT,
                           {text.data(), length_of(text)},
                           sink,
                           nullptr,
                           status);
    return result;
  }
} // namespace hpmaxwell::internal
