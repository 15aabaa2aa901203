#include "touchstone.h"

#include <iomanip>
#include <sstream>

#include "model/text/unicode.h"
#include "output/files/files.h"

namespace hpmaxwell
{
  namespace
  {
    /// @p text in printable ASCII, since the format allows nothing else even in
    /// a comment. Other characters stand as \\uXXXX or \\UXXXXXXXX.
    std::string
    comment_text(std::string_view text)
    {
      std::ostringstream ascii;
      ascii << std::hex << std::setfill('0');
      while (!text.empty())
        {
          const auto [character, n_bytes] = internal::first_character(text);
          const std::uint32_t code        = character.value_or(0xfffd);
          // scikit-rf expects numbers after "! Gamma" and "! Port Impedance",
          // wherever in a line they stand.
          if (code >= ' ' && code <= '~' && text.rfind("! Gamma", 0) != 0 &&
              text.rfind("! Port Impedance", 0) != 0)
            ascii << char(code);
          else if (code <= 0xffff)
            ascii << "\\u" << std::setw(4) << code;
          else
            ascii << "\\U" << std::setw(8) << code;
          text.remove_prefix(n_bytes);
        }
      return ascii.str();
    }
  } // namespace

  std::optional<double>
  shared_impedance(const PortImpedances &impedances)
  {
    if (impedances.empty())
      return std::nullopt;
    const double shared = impedances[impedances.size() / 2][0].real();
    for (const auto &at_frequency : impedances)
      for (const std::complex<double> &own : at_frequency)
        if (std::abs(own - shared) > 1e-3 * std::abs(own + shared))
          return std::nullopt;
    return shared;
  }

  std::string
  touchstone_text(const std::vector<std::string> &comments,
                  const std::vector<double>      &frequencies,
                  const ScatteringMatrix         &s,
                  const std::vector<double>      &resistances,
                  const PortImpedances           &impedances)
  {
    std::string text;
    for (const std::string &comment : comments)
      text += "! " + comment_text(comment) + '\n';
    text += resistances.empty() ? "# Hz S RI" : "# Hz S RI R";
    for (const double resistance : resistances)
      text += ' ' + exact_text(resistance);
    text += '\n';

    // The format lists a two-port by columns on one line. Any other goes by
    // rows, each on new lines of at most four entries.
    const std::size_t n = s.size();
    for (std::size_t f = 0; f < frequencies.size(); ++f)
      {
        text += exact_text(frequencies[f]);
        for (std::size_t i = 0; i < n; ++i)
          for (std::size_t j = 0; j < n; ++j)
            {
              if (n > 2 && j % 4 == 0 && i + j > 0)
                text += "\n ";
              const std::complex<double> value =
                n == 2 ? s[j][i][f] : s[i][j][f];
              text +=
                ' ' + exact_text(value.real()) + ' ' + exact_text(value.imag());
            }
        if (!impedances.empty())
          {
            text += "\n! Port Impedance";
            for (const std::complex<double> &own : impedances[f])
              text +=
                ' ' + exact_text(own.real()) + ' ' + exact_text(own.imag());
          }
        text += '\n';
      }
    return text;
  }
} // namespace hpmaxwell
