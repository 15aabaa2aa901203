#include <hpmaxwell/operators/time_scheme.h>

#include <gtest/gtest.h>

#include <complex>

#include "operators/time_stepping/port_history.h"

namespace
{
  using namespace hpmaxwell;
  using Complex = std::complex<double>;

  constexpr Integrator runge_kutta[] = {Integrator::order_4,
                                        Integrator::order_6,
                                        Integrator::order_8};

  /// The vectors of one step of u' = z u + f from u = 1, and last its result.
  template <typename Source>
  std::vector<Complex>
  stages_of(const TimeScheme &scheme, const Complex z, const Source &f)
  {
    std::vector<Complex> v = {1};
    for (const TimeScheme::Stage &stage : scheme.stages)
      {
        const std::size_t i    = v.size() - 1;
        Complex           rate = z * v[i];
        for (std::size_t q = 0; q < scheme.times.size(); ++q)
          rate += stage.samples[q] * f(scheme.times[q]);
        v.push_back(v[i - i % scheme.stages_per_factor] + stage.step[0] * rate);
      }
    return v;
  }

  std::vector<Complex>
  stages_of(const TimeScheme &scheme, const Complex z)
  {
    return stages_of(scheme, z, [](double) { return 0.0; });
  }

  TEST(TimeScheme, AWaveErrsAsPredicted)
  {
    for (const Integrator integrator : runge_kutta)
      for (const double angle : {0.2, 0.6, 1.2})
        {
          const TimeScheme &scheme = TimeScheme::of(integrator);
          const double error = std::abs(stages_of(scheme, {0, angle}).back() -
                                        std::polar(1.0, angle));
          EXPECT_NEAR(error / angle / scheme.error_per_radian(angle), 1, 0.35)
            << scheme.order << ' ' << angle;
        }
  }

  TEST(TimeScheme, SourcesKeepTheOrder)
  {
    for (const Integrator integrator : runge_kutta)
      {
        // u = exp(j angle t), whatever the free field does.
        const TimeScheme &scheme = TimeScheme::of(integrator);
        const auto        error  = [&](const double angle) {
          const Complex z(-angle, angle / 3), wave(0, angle);
          const auto    f = [&](const double t) {
            return (wave - z) * std::exp(wave * t);
          };
          return std::abs(stages_of(scheme, z, f).back() - std::exp(wave));
        };
        EXPECT_GT(std::log2(error(0.24) / error(0.12)), scheme.order + 0.8);
      }
  }

  TEST(TimeScheme, OrderSixIsCheaperAndMoreAccurateThanOrderFour)
  {
    const TimeScheme &four = TimeScheme::of(Integrator::order_4),
                     &six  = TimeScheme::of(Integrator::order_6);
    for (const std::array<double, 3> &rates :
         {std::array{1.0, 0.0, 0.0}, {1, 1, 0}, {1, 1, 1}})
      {
        const double ratio =
          six.stable_step(rates, 0) / four.stable_step(rates, 0);
        EXPECT_GT(ratio / six.stages.size(), 1.15 / four.stages.size());

        // A wave with six unknowns to its length, at degree 1, turns this far.
        const double angle = 0.35 * four.stable_step(rates, 0);
        EXPECT_LT(six.error_per_radian(ratio * angle),
                  four.error_per_radian(angle));
      }
  }

  TEST(TimeScheme, AnUndampedOscillationIsStable)
  {
    for (const Integrator integrator : runge_kutta)
      for (int part = 1; part <= 100; ++part)
        {
          const TimeScheme &scheme = TimeScheme::of(integrator);
          const double      angle  = 0.01 * part * scheme.stable_step({}, 0, 1);
          EXPECT_LT(std::abs(stages_of(scheme, {0, angle}).back()), 1 + 1e-14)
            << scheme.order << ' ' << angle;
        }
  }

  /// The largest error of the real and imaginary part of a wave within two
  /// steps, whose stages are rounded to the type Number.
  template <typename Number>
  double
  error_within_steps(const TimeScheme &scheme, const double angle)
  {
    PortHistory history(scheme);
    for (const double start : {3, 4})
      {
        history.begin_step(start, 1);
        std::vector<Complex> stages = stages_of(scheme, {0, angle});
        stages.pop_back();
        for (Complex stage : stages)
          {
            stage *= std::polar(1.0, angle * start);
            history.add_stage({Number(stage.real()), Number(stage.imag())});
          }
      }
    double largest = 0;
    for (int i = 0; i <= 20; ++i)
      {
        const double        time = 3 + i / 10.0;
        std::vector<double> parts(2);
        history.add_signals(time, parts);
        largest = std::max(largest,
                           std::abs(Complex(parts[0], parts[1]) -
                                    std::polar(1.0, angle * time)));
      }
    return largest;
  }

  TEST(PortHistory, HasTheOrderOfTheSchemeAndAmplifiesLittleRoundOff)
  {
    for (const Integrator integrator : runge_kutta)
      {
        const TimeScheme &scheme = TimeScheme::of(integrator);
        const double      coarse = error_within_steps<double>(scheme, 0.6);
        EXPECT_NEAR(std::log2(coarse / error_within_steps<double>(scheme, 0.3)),
                    scheme.order + 1,
                    0.2);
        EXPECT_LT(coarse, scheme.order == 4 ? 7e-4 : 1e-5);

        // The weights have the norms 60, 1.7 and 320.
        EXPECT_LT(error_within_steps<float>(scheme, 0.05) /
                    std::numeric_limits<float>::epsilon(),
                  scheme.order == 4 ? 60 :
                  scheme.order == 6 ? 2 :
                                      320);
      }
  }
} // namespace
