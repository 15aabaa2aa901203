#include "touchstone.h"

#include <hpmaxwell/output/files.h>

namespace hpmaxwell
{
  std::string
  touchstone_text(const std::vector<std::string> &comments,
                  const std::vector<double>      &frequencies,
                  const ScatteringMatrix         &s)
  {
    std::string text;
    for (const std::string &comment : comments)
      text += "! " + comment + '\n';
    text += "# Hz S RI\n";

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
        text += '\n';
      }
    return text;
  }
} // namespace hpmaxwell
