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

    /// Takes passes until they are content. Each leaves the next of @p ratios.
    Passes
    converge(Converging                &result,
             const std::vector<double> &ratios,
             const double               accuracy)
    {
      Passes     passes;
      const auto add = [&] {
        passes.add({}, result.assess(passes.earlier({})));
      };
      for (add(); passes.needs_another(accuracy); add())
        {
          result.value *= ratios[passes.pass.index % ratios.size()];
          passes.advance();
        }
      return passes;
    }
  } // namespace

  TEST(Passes, KeepTheirPromiseAtSlowFastAndUnevenRates)
  {
    for (const std::vector<double> &ratios :
         std::vector<std::vector<double>>{{0.01},
                                          {0.1},
                                          {0.4},
                                          {0.7},
                                          {-0.3},
                                          {0.04, 0.35},
                                          {0.2, 0.33},
                                          {0.05, 0.4, 0.1}})
      for (double accuracy = 0.1; accuracy > 1e-6; accuracy /= 1.3)
        {
          Converging   result;
          const Passes passes = converge(result, ratios, accuracy);
          EXPECT_LE(std::abs(result.value), accuracy) << ratios[0];
          EXPECT_LE(std::abs(result.value), 2 * passes.error()) << ratios[0];
          EXPECT_EQ(passes.shortfall(accuracy, ""), "");
        }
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
      Passes passes;
      for (;; passes.advance(), derived /= 5)
        {
          Assessment result = Converging{1}.assess(passes.earlier({}));
          result.derived    = {{"y", {derived}, "Blame z."}};
          passes.add({}, std::move(result));
          if (!passes.needs_another(1e-2, is_cheap))
            return passes;
        }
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
