#include <hpmaxwell/adaptivity/estimator.h>

namespace hpmaxwell
{
  namespace
  {
    /// Mode n of a long wave holds this part of its energy, times (kh)^2n.
    constexpr std::array<double, max_degree + 2> factors = [] {
      std::array<double, max_degree + 2> all{1};
      for (unsigned int n = 1; n < all.size(); ++n)
        all[n] = all[n - 1] / (4 * (2 * n - 1) * (2 * n + 1));
      return all;
    }();

    double
    power(const double x, const unsigned int n)
    {
      double product = 1;
      for (unsigned int i = 0; i < n; ++i)
        product *= x;
      return product;
    }
  } // namespace

  Sinusoid::Sinusoid(const AxisEstimate &estimate, const unsigned int degree)
  {
    // Even and odd modes follow the cosine and the sine of the wave's phase, so
    // only pairs of them say something that lasts while the wave moves.
    const auto derivative = [&](const unsigned int n) {
      return estimate.spectrum[n] / factors[n];
    };
    const double top = derivative(degree + 1), second = derivative(degree);
    const double highest = 4 * (2 * degree + 1) * (2 * degree + 3);
    const auto   ratio =
      [&](const double above, const double below, const double limit) {
        return above >= limit * below ? limit : above / below;
      };
    if (top + (degree > 1 ? second : 0) == 0)
      return;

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
  Sinusoid::share(const unsigned int n, const double kh_square)
  {
    return std::min(0.5, factors[n] * power(kh_square, n));
  }

  double
  Sinusoid::error_rate(const unsigned int degree,
                       const double       kh_square,
                       const Flux         flux)
  {
    // The leading terms of the numerical dispersion relation.
    const double damping = 2 * (2 * degree + 3) * share(degree + 1, kh_square);
    if (flux == Flux::upwind || damping == 0)
      return damping;
    const double kh = std::sqrt(kh_square);
    return damping * (degree % 2 ? (2 * degree + 1.0) / (degree + 1) / kh :
                                   (degree + 1.0) / (2 * degree + 3) * kh);
  }
} // namespace hpmaxwell
