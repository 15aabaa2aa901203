#include <hpmaxwell/basis/overlap.h>

#include <cmath>
#include <map>
#include <mutex>
#include <vector>

namespace hpmaxwell
{
  namespace
  {
    /// The matrices between an interval and one of its descendants.
    struct Overlap
    {
      Matrix1D refine, merge, window;
    };

    /// Integrates the products of the polynomials of [0, 1] with those of a
    /// descendant. In binary, @p code is a leading one followed by a digit for
    /// each bisection: 0 for the lower half, and 1 for the upper. So 0b101 is
    /// the interval from 1/4 to 1/2.
    Overlap
    integrate(const std::uint64_t code)
    {
      const int    difference = std::ilogb(static_cast<double>(code));
      const double length     = std::ldexp(1.0, -difference);
      const double start      = code * length - 1;

      Overlap          overlap;
      const GaussRule &rule = gauss_rule(max_points);
      for (unsigned int q = 0; q < max_points; ++q)
        {
          const auto fine   = legendre_values(rule.points[q]);
          const auto coarse = legendre_values(start + length * rule.points[q]);
          for (unsigned int m = 0; m < max_points; ++m)
            for (unsigned int n = 0; n < max_points; ++n)
              {
                overlap.window.entries[m][n] +=
                  length * rule.weights[q] * coarse[m] * coarse[n];

                // A coarse polynomial of degree n is orthogonal to the fine
                // ones of a higher degree. Skipping those leaves exact zeros.
                if (m <= n)
                  {
                    const double product =
                      rule.weights[q] * fine[m] * coarse[n];
                    overlap.refine.entries[m][n] += product;
                    overlap.merge.entries[n][m] += length * product;
                  }
              }
        }
      return overlap;
    }

    const Overlap &
    overlap(const Interval &coarse, const Interval &fine)
    {
      static const std::vector<Overlap> table = [] {
        std::vector<Overlap> all(2U << max_tabulated_difference);
        for (unsigned int code = 2; code < all.size(); ++code)
          all[code] = integrate(code);
        return all;
      }();

      const std::uint64_t count = std::uint64_t(1)
                                  << (fine.level - coarse.level);
      const std::uint64_t code = count + fine.index % count;
      if (code < table.size())
        return table[code];

      // The table would double with each further level, and few of its entries
      // would be used. A map keeps those that are, at addresses that never
      // change.
      static std::map<std::uint64_t, Overlap> beyond;
      static std::mutex                       mutex;
      const std::lock_guard<std::mutex>       lock(mutex);
      auto                                    found = beyond.find(code);
      if (found == beyond.end())
        found = beyond.emplace(code, integrate(code)).first;
      return found->second;
    }
  } // namespace

  const Matrix1D *
  projection(const Interval &from, const Interval &to)
  {
    if (from.level == to.level)
      return nullptr;
    return from.level < to.level ? &overlap(from, to).refine :
                                   &overlap(to, from).merge;
  }

  const Matrix1D *
  window(const Interval &whole, const Interval &part)
  {
    return part.level > whole.level ? &overlap(whole, part).window : nullptr;
  }
} // namespace hpmaxwell
