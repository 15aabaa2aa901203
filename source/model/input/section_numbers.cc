// The members of Section that read numbers.

#include <hpmaxwell/model/parameters.h>

#include "model/text/strings.h"

#include <charconv>

namespace hpmaxwell
{
  using namespace internal;

  namespace
  {
    const char *const decimal_advice =
      " A number takes a decimal point, not a decimal comma.";

    bool
    is_digit(const char c)
    {
      return c >= '0' && c <= '9';
    }



    /// A byte beyond ASCII counts too, for the sake of the micro sign.
    bool
    is_letter(const unsigned char c)
    {
      return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c >= 0x80;
    }



    /// Whether a comma in @p text has the look of the one in "2,25".
    bool
    may_hold_decimal_comma(const std::string &text)
    {
      for (std::size_t i = 1; i + 1 < text.size(); ++i)
        if (text[i] == ',' && is_digit(text[i - 1]) && is_digit(text[i + 1]))
          {
            const std::size_t start =
              text.find_last_not_of("0123456789", i - 1);
            if (start == std::string::npos ||
                (text[start] != '.' && text[start] != 'e'))
              return true;
          }
      return false;
    }



    /// Why @p item is no number, given that it is one up to @p rest.
    std::string
    objection_to_number(const std::string &item, const std::string &rest)
    {
      const auto holds = [&item](const char *part) {
        return item.find(part) != std::string::npos;
      };
      const std::string tail = trimmed(rest);

      if (holds("{") || holds("(") || holds("["))
        return " Write it without braces or brackets.";
      if (holds("\u2212") || holds("\u2013"))
        return " Its minus sign is a typographic one: write \"-\".";
      if (holds(";") ||
          (rest[0] == ' ' && (is_digit(tail[0]) || tail[0] == '-')))
        return " Numbers are separated by commas.";
      if (holds("*") || holds("/") || holds("^"))
        return " This entry takes no formula.";
      // After an "e" it is more likely the exponent that is wrong.
      const bool follows_number = rest.size() < item.size();
      if (rest[0] == ' ' || (follows_number && is_letter(rest[0]) &&
                             rest[0] != 'e' && rest[0] != 'E'))
        return " Write it without a unit.";
      return "";
    }



    double
    to_number(const Section     &section,
              const std::string &entry,
              const std::string &item)
    {
      if (item.empty())
        section.fail(entry,
                     "A number is missing beside a comma in " +
                       in_quotes(section.text(entry)) + ".");

      // Unlike strtod, from_chars ignores the locale. It knows no plus sign.
      const bool        plus  = item[0] == '+' && item[1] != '-';
      const char *const last  = item.data() + item.size();
      double            value = 0;
      const auto [end, error] =
        std::from_chars(item.data() + (plus ? 1 : 0), last, value);

      if (end != last || error == std::errc::invalid_argument)
        section.fail(entry,
                     in_quotes(item) + " is not a number." +
                       objection_to_number(item, std::string(end, last)));
      if (error != std::errc())
        section.fail(entry,
                     in_quotes(item) +
                       " is beyond the range of double precision.");
      if (!std::isfinite(value))
        section.fail(entry, in_quotes(item) + " is not a finite number.");
      return value;
    }



    std::vector<double>
    read_list(const Section &section, const std::string &entry)
    {
      const std::string text = simplified(section.text(entry));
      if (text.empty())
        section.fail(entry, "The value is missing.");

      std::vector<double> values;
      for (const std::string &item : split(text, ','))
        values.push_back(to_number(section, entry, item));
      return values;
    }



    /// Reads @p n numbers. With @p one_for_all, a single one is repeated.
    std::vector<double>
    read_exactly(const Section     &section,
                 const std::string &entry,
                 const unsigned int n,
                 const bool         one_for_all = false)
    {
      std::vector<double> values = read_list(section, entry);
      if (one_for_all && values.size() == 1)
        values.resize(n, values.front());

      const std::string text = section.text(entry);
      if (values.size() != n)
        section.fail(entry,
                     message("Expected ",
                             one_for_all && n > 1 ? "1 or " : "",
                             n,
                             n == 1 ? " number" : " numbers",
                             ", but ",
                             in_quotes(text),
                             " has ",
                             values.size(),
                             '.',
                             values.size() > n && may_hold_decimal_comma(text) ?
                               decimal_advice :
                               ""));
      return values;
    }



    unsigned int
    to_integer(const Section     &section,
               const std::string &entry,
               const double       value,
               const unsigned int lowest,
               const unsigned int highest)
    {
      if (value != std::floor(value) || value < lowest || value > highest)
        section.fail(entry,
                     message("Expected a whole number from ",
                             lowest,
                             " to ",
                             highest,
                             ", but found ",
                             in_quotes(section.text(entry)),
                             '.'));
      return static_cast<unsigned int>(value);
    }
  } // namespace



  double
  Section::number(const std::string &entry) const
  {
    return read_exactly(*this, entry, 1).front();
  }



  double
  Section::positive(const std::string &entry) const
  {
    const double value = number(entry);
    if (value <= 0)
      fail(entry, "The value must be above zero, but is " + text(entry) + ".");
    return value;
  }



  double
  Section::non_negative(const std::string &entry) const
  {
    const double value = number(entry);
    if (value < 0)
      fail(entry,
           "The value must not be negative, but is " + text(entry) + ".");
    return value;
  }



  std::vector<double>
  Section::numbers(const std::string &entry) const
  {
    // No count gives "0,5, 1,5" away here, but its two kinds of comma do.
    const std::string list = simplified(text(entry));
    if (may_hold_decimal_comma(list) && list.find(", ") != std::string::npos)
      fail(entry,
           in_quotes(list) + " has a blank after some commas only." +
             decimal_advice);
    return read_list(*this, entry);
  }



  unsigned int
  Section::integer(const std::string &entry,
                   const unsigned int lowest,
                   const unsigned int highest) const
  {
    return to_integer(*this, entry, number(entry), lowest, highest);
  }



  std::array<unsigned int, 3>
  Section::per_axis(const std::string &entry,
                    const unsigned int dim,
                    const unsigned int lowest,
                    const unsigned int highest,
                    const bool         one_for_all) const
  {
    const auto values = read_exactly(*this, entry, dim, one_for_all);

    std::array<unsigned int, 3> result{};
    for (unsigned int d = 0; d < dim; ++d)
      result[d] = to_integer(*this, entry, values[d], lowest, highest);
    return result;
  }



  Point
  Section::point(const std::string &entry, const unsigned int dim) const
  {
    const auto values = read_exactly(*this, entry, dim);

    Point result;
    std::copy(values.begin(), values.end(), result.begin());
    return result;
  }



  std::vector<Point>
  Section::points(const std::string &entry, const unsigned int dim) const
  {
    const std::string all = simplified(text(entry));
    if (all.empty())
      fail(entry, "The value is missing.");

    std::vector<Point> list;
    for (const std::string &item : split(all, ';'))
      if (!item.empty())
        {
          const std::vector<std::string> numbers = split(item, ',');
          if (numbers.size() != dim)
            fail(entry,
                 message("Expected ",
                         dim,
                         " numbers for each point, but point ",
                         list.size() + 1,
                         ", ",
                         in_quotes(item),
                         ", has ",
                         numbers.size(),
                         ". Semicolons separate the points."));
          Point &point = list.emplace_back();
          for (unsigned int d = 0; d < dim; ++d)
            point[d] = to_number(*this, entry, numbers[d]);
        }
    return list;
  }



  Box
  Section::box(const unsigned int dim) const
  {
    const Box result{point("Lower corner", dim), point("Upper corner", dim)};
    for (unsigned int d = 0; d < dim; ++d)
      {
        if (result.upper[d] < result.lower[d])
          fail("Upper corner",
               message(in_quotes(text("Upper corner")),
                       " lies below the Lower corner ",
                       in_quotes(text("Lower corner")),
                       " along ",
                       "xyz"[d],
                       '.'));
        if (!std::isfinite(result.size()[d]))
          fail("Upper corner",
               "The size of the box is beyond the range of double precision.");
      }
    return result;
  }
} // namespace hpmaxwell
