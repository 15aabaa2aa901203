#include "strings.h"

#include "unicode.h"

#include <algorithm>
#include <numeric>

namespace hpmaxwell::internal
{
  namespace
  {
    /// Calls @p visit with the code and the bytes of each character.
    template <typename Visitor>
    void
    for_each_character(std::string_view text, const Visitor &visit)
    {
      while (!text.empty())
        {
          const Character character = first_character(text);
          visit(character.code, text.substr(0, character.n_bytes));
          text.remove_prefix(character.n_bytes);
        }
    }



    /// The number of insertions, deletions, replacements and swaps of
    /// neighbours that turn @p a into @p b.
    std::size_t
    edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1), above(row), two_above(row);
      std::iota(row.begin(), row.end(), 0);
      for (std::size_t i = 1; i <= a.size(); ++i)
        {
          two_above.swap(above);
          above.swap(row);
          row[0] = i;
          for (std::size_t j = 1; j <= b.size(); ++j)
            {
              row[j] =
                std::min({above[j] + 1,
                          row[j - 1] + 1,
                          above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
              if (i > 1 && j > 1 && a[i - 1] == b[j - 2] &&
                  a[i - 2] == b[j - 1])
                row[j] = std::min(row[j], two_above[j - 2] + 1);
            }
        }
      return row.back();
    }
  } // namespace



  std::string
  trimmed(const std::string_view text)
  {
    std::string result;
    std::size_t length = 0;
    for_each_character(text, [&](const auto code, const auto bytes) {
      const bool blank = code && is_blank(*code);
      if (!blank || !result.empty())
        result += bytes;
      if (!blank)
        length = result.size();
    });
    result.resize(length);
    return result;
  }



  std::string
  simplified(const std::string_view text)
  {
    std::string result;
    for_each_character(trimmed(text), [&](const auto code, const auto bytes) {
      if (!code || !is_blank(*code))
        result += bytes;
      else if (result.back() != ' ')
        result += ' ';
    });
    return result;
  }



  std::string
  folded(const std::string_view text)
  {
    return fold_case(simplified(text));
  }



  std::vector<std::string>
  split(std::string_view text, const char separator)
  {
    std::vector<std::string> pieces;
    while (true)
      {
        const std::size_t end = text.find(separator);
        pieces.push_back(trimmed(text.substr(0, end)));
        if (end == std::string_view::npos)
          return pieces;
        text.remove_prefix(end + 1);
      }
  }



  std::string
  join(const std::vector<std::string> &pieces, const std::string &separator)
  {
    std::string result;
    for (std::size_t i = 0; i < pieces.size(); ++i)
      result += (i > 0 ? separator : "") + pieces[i];
    return result;
  }



  std::string
  in_quotes(const std::string_view text)
  {
    constexpr std::size_t longest = 300;
    const char *const     digits  = "0123456789abcdef";

    std::string result = "\"";
    for_each_character(
      text.substr(0, longest), [&](const auto code, const auto bytes) {
        if (code && *code >= ' ' && (*code < 0x7f || *code >= 0xa0))
          result += bytes;
        else
          for (const unsigned char byte : bytes)
            result += {'\\', 'x', digits[byte / 16], digits[byte % 16]};
      });
    return result + (text.size() > longest ? "...\"" : "\"");
  }



  std::optional<std::string>
  nearest(const std::string &word, const std::vector<std::string> &candidates)
  {
    const std::string          wrong = folded(word);
    std::optional<std::string> best;
    std::size_t                best_distance = std::string::npos;
    for (const std::string &candidate : candidates)
      {
        const std::string right    = folded(candidate);
        const std::size_t distance = edit_distance(wrong, right);

        // "Time" for "End time" is far by letters, but no less plain.
        const bool is_part = std::min(wrong.size(), right.size()) >= 4 &&
                             (right.find(wrong) != std::string::npos ||
                              wrong.find(right) != std::string::npos);
        const bool is_close =
          5 * distance <= 2 * std::max(wrong.size(), right.size());
        if ((is_part || is_close) && distance < best_distance)
          {
            best          = candidate;
            best_distance = distance;
          }
      }
    return best;
  }



  std::string
  did_you_mean(const std::string &right)
  {
    return " Did you mean " + in_quotes(right) + "?";
  }
} // namespace hpmaxwell::internal
