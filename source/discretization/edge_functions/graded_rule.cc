#include "graded_rule.h"

#include <cmath>

namespace hpmaxwell
{
  namespace
  {
    /// Adds a panel of Gauss points for a variable g between two limits. They
    /// lie at the distance x = scale g^power from an @p end of the interval, so
    /// their weights have the factor dx/dg = power x / g.
    void
    add_panel(GradedRule        &rule,
              const unsigned int end,
              const double       from,
              const double       to,
              const double       scale = 1,
              const int          power = 1)
    {
      const GaussRule &gauss = gauss_rule(max_points);
      for (unsigned int q = 0; q < max_points; ++q)
        {
          const double g = from + (to - from) * gauss.points[q],
                       x = scale * std::pow(g, power);
          rule.distances.push_back({end ? 1 - x : x, end ? x : 1 - x});
          rule.weights.push_back((to - from) * gauss.weights[q] * power * x /
                                 g);
          rule.legendre.push_back(legendre_values(rule.distances.back()[0]));
        }
    }

    GradedRule
    make_rule(const unsigned int ends)
    {
      // The panels shrink geometrically towards a singular end. On a panel from
      // x to 4x, a function that is singular only at 0 is analytic within the
      // Bernstein ellipse of radius 3, so ten points err by about 3^-20. The
      // last 1/64 substitutes x = g^6, which turns the usual exponents, halves
      // and thirds, into whole ones.
      GradedRule rule;
      add_panel(rule, 0, ends & 1 ? 0.25 : 0, ends & 2 ? 0.75 : 1);
      for (const unsigned int end : {0, 1})
        if (ends >> end & 1)
          {
            add_panel(rule, end, 1.0 / 16, 1.0 / 4);
            add_panel(rule, end, 1.0 / 64, 1.0 / 16);
            add_panel(rule, end, 0.5, 1, 1.0 / 64, 6);
            add_panel(rule, end, 0, 0.5, 1.0 / 64, 6);
          }
      return rule;
    }
  } // namespace

  const GradedRule &
  GradedRule::of(const unsigned int ends)
  {
    static const GradedRule all[] = {make_rule(0),
                                     make_rule(1),
                                     make_rule(2),
                                     make_rule(3)};
    return all[ends];
  }

  const GradedRule &
  GradedRule::flat()
  {
    static const GradedRule rule{{{0, 0}}, {1}, {{1}}};
    return rule;
  }
} // namespace hpmaxwell
