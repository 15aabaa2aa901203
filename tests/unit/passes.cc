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
      assess(const std::vector<double> &earlier) const
      {
        Assessment result{"x", {value}};
        result.shared = shared;
        result.cause  = "Blame y.";
        if (!earlier.empty())
          result.change = std::abs(value - earlier[0]);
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
} // namespace hpmaxwell::tests
