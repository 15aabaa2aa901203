#include <hpmaxwell/adaptivity/estimator.h>

#include "adaptivity/tuning.h"

namespace hpmaxwell
{
  Sinusoid::Sinusoid(const AxisEstimate &estimate, const unsigned int degree)
  {
    // With x = (kh)^2, mode n of a long wave with the energy E holds
    // E factors[n] x^n, times 2 cos^2 or 2 sin^2 of the wave's phase for even
    // and odd n. Dividing by the factor gives D(n), a squared n-th derivative.
    // One mode swings as the wave moves, but a pair does not:
    //   D(n + 1) + x D(n) = 2 E x^(n + 1).
    // So the ratio of two pairs that are two degrees apart is x^2.
    const auto derivative = [&](const unsigned int n) {
      return estimate.spectrum[n] / factors[n];
    };
    const double top = derivative(degree + 1), second = derivative(degree);

    // At this x, the missing mode would be as large as the last one.
    const double highest = 4 * (2 * degree + 1) * (2 * degree + 3);
    const auto   ratio =
      [&](const double above, const double below, const double limit) {
        return above >= limit * below ? limit : above / below;
      };
    if (top + (degree > 1 ? second : 0) == 0)
      return;

    // Degrees 0 and 1 have too few modes for two pairs, and take the ratio of
    // single modes. Otherwise x stands on both sides, and is found by two steps
    // of a fixed-point iteration.
    double &x = kh_square;
    if (degree == 0)
      x = ratio(top, second, highest);
    else if (degree == 1)
      x = std::sqrt(ratio(top, derivative(0), highest * highest));
    else
      {
        x = highest / 16;
        for (unsigned int i = 0; i < 2; ++i)
          x =
            std::sqrt(ratio(top + x * second,
                            derivative(degree - 1) + x * derivative(degree - 2),
                            highest * highest));
      }
    x      = std::max(x, 1e-12);
    energy = (degree > 1 ? (top + x * second) / 2 : top) * factors[degree + 1] /
             share(degree + 1, x);
  }

  double
  Sinusoid::breadth(const unsigned int degree) const
  {
    // A smooth field has kh far below the number of modes. Where the two are
    // alike, the modes fall slowly, as they do at a kink.
    const double slowness =
      std::min(1.0, kh_square / ((degree + 1) * (degree + 1)));
    return degree < 2 ? 1 : 1 + tuning::breadth_slope * slowness * slowness;
  }
} // namespace hpmaxwell
