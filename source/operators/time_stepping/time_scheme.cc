#include <hpmaxwell/model/box.h>
#include <hpmaxwell/operators/time_scheme.h>

// contrib/design-integrators.py and design-order-6.py derive the polynomials
// and their reach.
namespace hpmaxwell
{
  namespace
  {
    using Polynomial = std::array<long double, TimeScheme::max_stages + 1>;

    long double
    factorial(const unsigned int n)
    {
      return n < 2 ? 1 : n * factorial(n - 1);
    }

    /// What stage @p i makes of a function whose Taylor coefficients, in units
    /// of the step, are @p f.
    long double
    stage_value(const Polynomial  &gamma,
                const unsigned int n_stages,
                const unsigned int i,
                const Polynomial  &f)
    {
      long double sum = 0;
      for (unsigned int m = 0; m <= i; ++m)
        sum +=
          gamma[n_stages - i + m] / gamma[n_stages - i] * factorial(m) * f[m];
      return sum;
    }

    /// The extrema of a Chebyshev polynomial of a @p degree, from 0 to 1.
    std::vector<double>
    sample_times(const unsigned int degree)
    {
      std::vector<double> times;
      for (unsigned int q = 0; q <= degree; ++q)
        times.push_back(0.5 - 0.5 * std::cos(pi * q / degree));
      return times;
    }

    /// The Lagrange polynomial of one of the @p nodes.
    Polynomial
    lagrange(const std::vector<double> &nodes, const unsigned int q)
    {
      Polynomial p{1};
      for (unsigned int r = 0; r < nodes.size(); ++r)
        for (int m = p.size() - 1; m >= 0 && r != q; --m)
          p[m] = ((m > 0 ? p[m - 1] : 0) - nodes[r] * p[m]) /
                 (nodes[q] - static_cast<long double>(nodes[r]));
      return p;
    }

    /// p((half + x) / 2).
    Polynomial
    on_half(const Polynomial &p, const unsigned int half)
    {
      Polynomial result{};
      for (int k = p.size() - 1; k >= 0; --k)
        for (int m = p.size() - 1; m >= 0; --m)
          result[m] =
            (half * result[m] + (m > 0 ? result[m - 1] : 2 * p[k])) / 2;
      return result;
    }
  } // namespace

  const TimeScheme &
  TimeScheme::of(const Integrator integrator)
  {
    static const TimeScheme all[] = {TimeScheme(Integrator::order_4),
                                     TimeScheme(Integrator::order_8),
                                     TimeScheme(Integrator::leapfrog),
                                     TimeScheme(Integrator::symplectic_4),
                                     TimeScheme(Integrator::order_6)};
    return all[int(integrator)];
  }

  TimeScheme::TimeScheme(const Integrator integrator)
    : integrator(integrator)
  {
    // Omelyan, Mryglod and Folk, Comput. Phys. Commun. 146 (2002) 188.
    const double xi = 0.1786178958448091, lambda = -0.2123418310626054,
                 chi = -0.06626458266981849;
    if (integrator == Integrator::order_4)
      make_polynomial(4, 0.55);
    else if (integrator == Integrator::order_8)
      make_polynomial(8, 0.62);
    else if (integrator == Integrator::order_6)
      make_product({{0.10631210291977605, 0.2920216477716634},
                    {0.034812892446648584, 0.1336136890662337},
                    {0.25790645969874293, 0.09157759038099582},
                    {0.03995528173715526, 0.12840856667611708},
                    {-0.16219288911997679, -0.10227831547424793},
                    {0.05869795095594424, 0.1216957552542348},
                    {0.045793458932216376, 0.24501369597877204},
                    {0.12563585635226607, 0.08994737034623122}});
    else if (integrator == Integrator::leapfrog)
      make_splitting({0.5, 1, 0.5});
    else
      make_splitting({xi,
                      0.5 - lambda,
                      chi,
                      lambda,
                      1 - 2 * (chi + xi),
                      lambda,
                      chi,
                      0.5 - lambda,
                      xi});
  }

  void
  TimeScheme::make_polynomial(const unsigned int order, const double last_term)
  {
    const unsigned int s = order + 1;
    Polynomial         gamma{};
    for (unsigned int k = 0; k <= s; ++k)
      gamma[k] = (k == s ? last_term : 1) / factorial(k);
    times = sample_times(order);

    stages.resize(s);
    for (unsigned int i = 0; i < s; ++i)
      {
        stages[i].step[0] = stages[i].step[1] = gamma[s - i] / gamma[s - i - 1];
        for (unsigned int q = 0; q < s; ++q)
          stages[i].samples[q] = stage_value(gamma, s, i, lagrange(times, q));
      }

    for (unsigned int unit = 0; unit <= s; ++unit)
      {
        // The course of a step whose vectors are all zero but this one.
        Polynomial course{};
        for (unsigned int i = 0; i <= s; ++i)
          course[i] = ((i == unit) - stage_value(gamma, s, i, course)) *
                      gamma[s - i] / (gamma[s] * factorial(i));
        course[s] *= last_term;
        for (unsigned int i = 0; i < s; ++i)
          for (const unsigned int half : {0, 1})
            stages[i].halves[half][unit] =
              stage_value(gamma, s, i, on_half(course, half));
      }
  }

  /// The product of the @p factors 1 + b z (1 + a z), given as a and b.
  void
  TimeScheme::make_product(const std::vector<std::array<double, 2>> &factors)
  {
    times = sample_times(order());
    for (const std::array<double, 2> &factor : factors)
      for (const double part : factor)
        stages.push_back({{part, part}, {}, {}});

    // The sources take the same stages, with the derivative in place of L.
    for (unsigned int q = 0; q < times.size(); ++q)
      {
        Polynomial f = lagrange(times, q), base{};
        for (unsigned int i = 0; i < stages.size(); ++i)
          {
            if (i % stages_per_factor() == 0)
              base = f;
            stages[i].samples[q] = f[0];
            for (unsigned int m = 0; m + 1 < f.size(); ++m)
              f[m] = base[m] + stages[i].step[0] * (m + 1) * f[m + 1];
          }
      }
  }

  void
  TimeScheme::make_splitting(const std::vector<double> &parts)
  {
    double reached[2] = {0, 0};
    stages.resize(parts.size());
    for (unsigned int i = 0; i < parts.size(); ++i)
      {
        // H moves first, so that E, which currents drive, gets the middle.
        const unsigned int moving = 1 - i % 2;
        stages[i].step[moving]    = parts[i];
        stages[i].samples[i]      = 1;
        times.push_back(reached[1 - moving]);
        reached[moving] += parts[i];
      }
  }

  double
  TimeScheme::stable_step(std::array<double, 3> rates,
                          const double          damping,
                          const double          oscillation) const
  {
    // A part 0.7 of a rate counts as a frequency.
    std::sort(rates.begin(), rates.end());
    if (integrator != Integrator::order_6)
      rates[2] = std::hypot(rates[2], oscillation / 0.7);
    const double frequency = 0.7 * std::hypot(rates[0], rates[1], rates[2]);
    if (is_symplectic())
      return (integrator == Integrator::leapfrog ? 1.9 : 2.7) / frequency;

    // No mode jumps across more than two axes' faces at full strength.
    const double one = rates[2] + damping, two = one + rates[1];
    if (integrator == Integrator::order_4)
      return std::min({3.7 / one, 4.1 / two, 3.2 / frequency});
    if (integrator == Integrator::order_8)
      return std::min({5.2 / one, 5.5 / two, 3.8 / frequency});

    // Order 6 counts on the flux to damp high frequencies. Its stable region is
    // convex, and holds only a little of the imaginary axis.
    return 1 / (std::max({one / 13.8, two / 16.1, frequency / 12.6}) +
                oscillation / 3);
  }

  double
  TimeScheme::error_per_radian(const double angle) const
  {
    // A polynomial errs by what its last term lacks of the Taylor series's.
    switch (integrator)
      {
        case Integrator::order_4:
          return 0.45 / 120 * std::pow(angle, 4);
        case Integrator::order_6:
          return 3e-7 * std::pow(angle, 6);
        case Integrator::order_8:
          return 0.38 / 362880 * std::pow(angle, 8);
        case Integrator::leapfrog:
          return angle * angle / 24;
        default:
          return 6.1e-5 * std::pow(angle, 4);
      }
  }
} // namespace hpmaxwell
