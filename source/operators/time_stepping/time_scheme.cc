#include <hpmaxwell/model/box.h>
#include <hpmaxwell/operators/time_scheme.h>

#include <Eigen/Core>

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
    /// of the step, are @p f. Horner's rule for the polynomial with the
    /// coefficients @p gamma and s stages gives v_i as the sum, over m up to i,
    /// of gamma[s - i + m] / gamma[s - i] times the m-th derivative.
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

    /// The polynomial p((half + x) / 2), which is @p p on a half step.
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

    /// Fills in the weights that convert the vectors of a step to those of its
    /// halves and back. See stage_value() for @p gamma.
    void
    add_local_steps(TimeScheme &scheme, const Polynomial &gamma)
    {
      const unsigned int s = scheme.stages.size();
      for (unsigned int unit = 0; unit <= s; ++unit)
        {
          // Find the Taylor coefficients of the solution within a step whose
          // vectors are all zero but this one. Vector i brings in derivative i.
          Polynomial course{};
          for (unsigned int i = 0; i <= s; ++i)
            course[i] = ((i == unit) - stage_value(gamma, s, i, course)) *
                        gamma[s - i] / (gamma[s] * factorial(i));

          // The last one is scaled as the scheme scales it, so that the course
          // ends at the step's result.
          course[s] *= gamma[s] * factorial(s);
          for (unsigned int i = 0; i < s; ++i)
            for (const unsigned int half : {0, 1})
              scheme.stages[i].halves[half][unit] =
                stage_value(gamma, s, i, on_half(course, half));
        }

      // Vector i is a polynomial of degree i in L. So the weights of the first
      // half are a triangular matrix, whose inverse doubles a step.
      using Weights =
        Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;
      Weights halving(s, s);
      for (unsigned int i = 0; i < s; ++i)
        for (unsigned int j = 0; j < s; ++j)
          halving(i, j) = scheme.stages[i].halves[0][j];
      for (unsigned int j = 0; j < s; ++j)
        {
          Eigen::Matrix<long double, Eigen::Dynamic, 1> column =
            Weights::Identity(s, s).col(j);
          halving.triangularView<Eigen::Lower>().solveInPlace(column);
          for (unsigned int i = 0; i < s; ++i)
            scheme.stages[i].doubled[j] = column[i];
        }
      scheme.has_local_steps = true;
    }

    /// The Taylor polynomial of the exponential up to an @p order, plus the
    /// part @p last_term of its next term, by Horner's rule.
    TimeScheme
    polynomial(const unsigned int order, const double last_term)
    {
      const unsigned int s = order + 1;
      Polynomial         gamma{};
      for (unsigned int k = 0; k <= s; ++k)
        gamma[k] = (k == s ? last_term : 1) / factorial(k);

      TimeScheme scheme;
      scheme.order             = order;
      scheme.times             = sample_times(order);
      scheme.stages_per_factor = s;
      scheme.error_constant    = (1 - last_term) / double(factorial(s));

      // The forcing is interpolated between its samples, and takes the same
      // stages as the solution does, with the time derivative in place of L.
      scheme.stages.resize(s);
      for (unsigned int i = 0; i < s; ++i)
        {
          TimeScheme::Stage &stage = scheme.stages[i];
          stage.step[0] = stage.step[1] = gamma[s - i] / gamma[s - i - 1];
          for (unsigned int q = 0; q < s; ++q)
            stage.samples[q] =
              stage_value(gamma, s, i, lagrange(scheme.times, q));
        }
      add_local_steps(scheme, gamma);
      return scheme;
    }

    /// The product of the @p factors 1 + b z (1 + a z), given as a and b.
    TimeScheme
    product(const unsigned int                        order,
            const std::vector<std::array<double, 2>> &factors)
    {
      TimeScheme scheme;
      scheme.order             = order;
      scheme.times             = sample_times(order);
      scheme.stages_per_factor = 2;
      for (const std::array<double, 2> &factor : factors)
        for (const double part : factor)
          scheme.stages.push_back({{part, part}, {}, {}, {}});

      // The forcing takes the same stages, with the derivative in place of L.
      for (unsigned int q = 0; q < scheme.times.size(); ++q)
        {
          Polynomial f = lagrange(scheme.times, q), base{};
          for (unsigned int i = 0; i < scheme.stages.size(); ++i)
            {
              if (i % scheme.stages_per_factor == 0)
                base = f;
              scheme.stages[i].samples[q] = f[0];
              for (unsigned int m = 0; m + 1 < f.size(); ++m)
                f[m] = base[m] + scheme.stages[i].step[0] * (m + 1) * f[m + 1];
            }
        }
      return scheme;
    }

    /// The symplectic scheme that moves H and E in turn, by these @p parts of
    /// the step.
    TimeScheme
    splitting(const unsigned int order, const std::vector<double> &parts)
    {
      TimeScheme scheme;
      scheme.order             = order;
      scheme.stages_per_factor = parts.size();
      scheme.is_symplectic     = true;
      scheme.stages.resize(parts.size());

      // Each stage samples the forcing at the time that the resting field has
      // reached. H moves first, so that E, which currents drive, gets the
      // middle.
      double reached[2] = {0, 0};
      for (unsigned int i = 0; i < parts.size(); ++i)
        {
          const unsigned int moving     = 1 - i % 2;
          scheme.stages[i].step[moving] = parts[i];
          scheme.stages[i].samples[i]   = 1;
          scheme.times.push_back(reached[1 - moving]);
          reached[moving] += parts[i];
        }
      return scheme;
    }

    // The steepest rises below are empirical: half of what first fails the
    // tests Stepper.*ForALongTime*.

    TimeScheme
    order_4()
    {
      TimeScheme scheme    = polynomial(4, 0.55);
      scheme.integrator    = Integrator::order_4;
      scheme.name          = "order 4";
      scheme.reach         = {3.7, 4.1, 3.2, 0};
      scheme.steepest_rise = 9.0 / 16;
      return scheme;
    }

    TimeScheme
    order_8()
    {
      TimeScheme scheme    = polynomial(8, 0.62);
      scheme.integrator    = Integrator::order_8;
      scheme.name          = "order 8";
      scheme.reach         = {5.2, 5.5, 3.8, 0};
      scheme.steepest_rise = 4.0 / 16;
      return scheme;
    }

    /// It counts on the flux to damp high frequencies: its region of stability
    /// holds only a little of the imaginary axis.
    TimeScheme
    order_6()
    {
      TimeScheme scheme        = product(6,
                                  {{0.10631210291977605, 0.2920216477716634},
                                          {0.034812892446648584, 0.1336136890662337},
                                          {0.25790645969874293, 0.09157759038099582},
                                          {0.03995528173715526, 0.12840856667611708},
                                          {-0.16219288911997679, -0.10227831547424793},
                                          {0.05869795095594424, 0.1216957552542348},
                                          {0.045793458932216376, 0.24501369597877204},
                                          {0.12563585635226607, 0.08994737034623122}});
      scheme.integrator        = Integrator::order_6;
      scheme.name              = "order 6";
      scheme.reach             = {13.8, 16.1, 12.6, 3};
      scheme.error_constant    = 3e-7;
      scheme.needs_upwind_flux = true;
      scheme.counts_as         = 4;
      return scheme;
    }

    TimeScheme
    leapfrog()
    {
      TimeScheme scheme     = splitting(2, {0.5, 1, 0.5});
      scheme.integrator     = Integrator::leapfrog;
      scheme.name           = "leapfrog";
      scheme.reach          = {HUGE_VAL, HUGE_VAL, 1.9, 0};
      scheme.error_constant = 1.0 / 24;
      scheme.energy_slack   = 12;
      return scheme;
    }

    /// Omelyan, Mryglod and Folk, Comput. Phys. Commun. 146 (2002) 188.
    TimeScheme
    symplectic_4()
    {
      const double xi = 0.1786178958448091, lambda = -0.2123418310626054,
                   chi      = -0.06626458266981849;
      TimeScheme scheme     = splitting(4,
                                    {xi,
                                         0.5 - lambda,
                                         chi,
                                         lambda,
                                         1 - 2 * (chi + xi),
                                         lambda,
                                         chi,
                                         0.5 - lambda,
                                         xi});
      scheme.integrator     = Integrator::symplectic_4;
      scheme.name           = "symplectic 4";
      scheme.reach          = {HUGE_VAL, HUGE_VAL, 2.7, 0};
      scheme.error_constant = 6.1e-5;
      scheme.energy_slack   = 2;
      return scheme;
    }
  } // namespace

  const std::vector<TimeScheme> &
  TimeScheme::all()
  {
    static const std::vector<TimeScheme> schemes = {
      order_4(), order_8(), leapfrog(), symplectic_4(), order_6()};
    return schemes;
  }

  const TimeScheme &
  TimeScheme::of(const Integrator integrator)
  {
    return all()[int(integrator)];
  }

  double
  TimeScheme::stable_step(std::array<double, 3> rates,
                          const double          damping,
                          const double          oscillation) const
  {
    // Along one axis, the upwind flux damps a mode by up to the rate, and the
    // finest wave has 0.7 of the rate as its angular frequency. The squares of
    // frequencies add up, that of the medium too unless it has its own reach.
    std::sort(rates.begin(), rates.end());
    if (!needs_upwind_flux)
      rates[2] = std::hypot(rates[2], oscillation / 0.7);
    const double frequency = 0.7 * std::hypot(rates[0], rates[1], rates[2]);

    // No mode jumps across more than two axes' faces at full strength.
    const double one = rates[2] + damping, two = one + rates[1];
    const double step = std::min(
      {reach.one_axis / one, reach.two_axes / two, reach.waves / frequency});

    // A region that is convex holds the sum of two eigenvalues, if the parts of
    // their reaches that they use add up to one.
    return needs_upwind_flux ? 1 / (1 / step + oscillation / reach.undamped) :
                               step;
  }

  double
  TimeScheme::error_per_radian(const double angle) const
  {
    return error_constant * std::pow(angle, order);
  }
} // namespace hpmaxwell
