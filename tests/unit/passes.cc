#include "simulation/accuracy/passes.h"

#include <gtest/gtest.h>

namespace hpmaxwell::tests
{
  namespace
  {
    /// A result whose true value is zero.
    struct Converging
    {
      Assessment
      assess(const MonitorResults &earlier) const
      {
        Assessment result{"x"};
        result.result.arrays = {{"x", "", {value}}};
        result.shared        = shared;
        result.cause         = "Blame y.";
        if (!earlier.arrays.empty())
          result.change = std::abs(value - earlier.arrays[0].values[0]);
        return result;
      }

      double value = 1, shared = 0;
    };

    /// The first pass, with the repetition on a rougher mesh. @p assess takes
    /// the earlier results, and whether it is that repetition.
    template <typename Assess>
    Passes
    first_pass(const Assess &assess)
    {
      Passes passes;
      passes.add({}, assess(passes.earlier({}), false));
      Passes rough = passes;
      rough.add({}, assess(rough.earlier({}), true));
      passes.set_rough_change(rough);
      return passes;
    }

    /// Takes passes until they are content. Each leaves the next of @p ratios,
    /// the first of which leads from the rough mesh to the first pass.
    Passes
    converge(Converging                &result,
             const std::vector<double> &ratios,
             const double               accuracy,
             const bool                 has_rough_mesh = true)
    {
      Passes passes =
        first_pass([&](const MonitorResults &earlier, const bool is_rough) {
          if (is_rough && !has_rough_mesh)
            return result.assess({});
          return Converging{result.value / (is_rough ? ratios[0] : 1),
                            result.shared}
            .assess(earlier);
        });
      while (passes.needs_another(accuracy))
        {
          passes.advance();
          result.value *= ratios[passes.pass.index % ratios.size()];
          passes.add({}, result.assess(passes.earlier({})));
        }
      return passes;
    }
  } // namespace

  TEST(Passes, KeepTheirPromiseAtSlowFastAndUnevenRates)
  {
    // The last row is the inverse square of the degree plus one, as at an edge.
    const std::vector<std::vector<double>> all_ratios = {
      {0.01},
      {0.1},
      {0.4},
      {0.7},
      {-0.3},
      {0.04, 0.35},
      {0.35, 0.04},
      {0.2, 0.33},
      {0.05, 0.4, 0.1},
      {0.1, 0.05, 0.4},
      {4.0 / 9, 9.0 / 16, 16.0 / 25, 25.0 / 36, 36.0 / 49}};

    // The first error runs from far below the accuracy to far above it, so each
    // pass in turn is the one at which the rule only just stops.
    const double accuracy = 1e-2;
    double       closest  = 0;
    for (const std::vector<double> &ratios : all_ratios)
      for (const bool has_rough_mesh : {true, false})
        for (unsigned int i = 0; i < 300; ++i)
          {
            Converging   result{accuracy / 10 * std::pow(1.05, i)};
            const Passes passes =
              converge(result, ratios, accuracy, has_rough_mesh);
            const double error = std::abs(result.value);
            ASSERT_LE(error, passes.error()) << ratios[0] << ' ' << i;
            ASSERT_LE(passes.error(), accuracy) << ratios[0] << ' ' << i;
            ASSERT_EQ(passes.shortfall(accuracy, ""), "");
            closest = std::max(closest, error / accuracy);
          }
    // A smaller safety factor would break the promise.
    EXPECT_GT(closest, 0.9);
  }

  TEST(Passes, StopSoonerForAMeasuredRate)
  {
    Converging measured{0.1}, unknown{0.1};
    EXPECT_EQ(converge(measured, {0.1}, 0.1).pass.index, 1U);
    EXPECT_EQ(converge(unknown, {0.1}, 0.1, false).pass.index, 2U);
  }

  TEST(Passes, StopAtAnErrorThatNoMeshLessensAndNameIt)
  {
    Converging result;
    result.shared       = 0.02;
    const Passes passes = converge(result, {0.1}, 1e-5);
    EXPECT_EQ(passes.pass.index, 3U);
    EXPECT_GT(passes.error(), 0.02);
    EXPECT_NE(passes.shortfall(1e-5, "").find("Blame y."), std::string::npos);
  }

  TEST(Passes, HoldADerivedResultWithinReachAndNameAnother)
  {
    // The result is exact. What follows from it falls fivefold in a pass.
    const auto solve = [](double derived, const bool is_cheap) {
      const auto assess = [&](const MonitorResults &earlier,
                              const bool            is_rough) {
        Assessment result = Converging{1}.assess(earlier);
        result.derived    = {
             {"y", {is_rough ? 5 * derived : derived}, "Blame z."}};
        return result;
      };
      Passes passes = first_pass(assess);
      while (passes.needs_another(1e-2, is_cheap))
        {
          passes.advance();
          derived /= 5;
          passes.add({}, assess(passes.earlier({}), false));
        }
      return passes;
    };
    const Passes near = solve(0.05, false), far = solve(5, false),
                 cheap = solve(5, true);
    EXPECT_EQ(near.pass.index, 2U);
    EXPECT_TRUE(near.derived_shortfalls(1e-2).empty());
    EXPECT_EQ(far.pass.index, 1U);
    EXPECT_EQ(far.derived_shortfalls(1e-2).size(), 1U);
    EXPECT_EQ(far.shortfall(1e-2, ""), "");
    EXPECT_TRUE(cheap.derived_shortfalls(1e-2).empty());
  }
} // namespace hpmaxwell::tests
