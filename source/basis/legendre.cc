#include <hpmaxwell/basis/legendre.h>

#include <cmath>
#include <utility>

namespace hpmaxwell
{
  namespace
  {
    /// The classical Legendre polynomials of degree n and n - 1 on [-1, 1], by
    /// Bonnet's recurrence (k + 1) P_(k+1) = (2k + 1) t P_k - k P_(k-1).
    std::pair<long double, long double>
    classical(const unsigned int n, const long double t)
    {
      long double current = 1, previous = 0;
      for (unsigned int k = 0; k < n; ++k)
        previous =
          std::exchange(current,
                        ((2 * k + 1) * t * current - k * previous) / (k + 1));
      return {current, previous};
    }

    GaussRule
    make_gauss_rule(const unsigned int n)
    {
      GaussRule rule{};
      for (unsigned int q = 0; q < n; ++q)
        {
          // The points are the roots of P_n. Newton's method finds each from
          // its asymptotic place, with P_n' = n (P_(n-1) - t P_n) / (1 - t^2).
          // On [-1, 1] the weight is 2 / ((1 - t^2) P_n'^2), and on [0, 1] half
          // of that.
          long double t = -std::cos(M_PI * (q + 0.75) / (n + 0.5)), slope = 1;
          for (unsigned int iteration = 0; iteration < 8; ++iteration)
            {
              const auto [value, below] = classical(n, t);
              slope                     = n * (below - t * value) / (1 - t * t);
              t -= value / slope;
            }
          rule.points[q]  = (1 + t) / 2;
          rule.weights[q] = 1 / ((1 - t * t) * slope * slope);

          const auto values = legendre_values(rule.points[q]);
          for (unsigned int m = 0; m < max_points; ++m)
            {
              rule.to_modes.entries[m][q]  = rule.weights[q] * values[m];
              rule.to_points.entries[q][m] = values[m];
            }
        }
      return rule;
    }
  } // namespace

  std::array<double, max_points>
  legendre_values(const double x)
  {
    std::array<double, max_points> values{};
    double                         current = 1, previous = 0;
    for (unsigned int k = 0; k < max_points; ++k)
      {
        values[k] = std::sqrt(2.0 * k + 1) * current;
        previous =
          std::exchange(current,
                        ((2 * k + 1) * (2 * x - 1) * current - k * previous) /
                          (k + 1));
      }
    return values;
  }

  const GaussRule &
  gauss_rule(const unsigned int n_points)
  {
    static const auto rules = [] {
      std::array<GaussRule, max_points> all{};
      for (unsigned int n = 1; n <= max_points; ++n)
        all[n - 1] = make_gauss_rule(n);
      return all;
    }();
    return rules.at(n_points - 1);
  }
} // namespace hpmaxwell
