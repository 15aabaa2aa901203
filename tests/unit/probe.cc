// Probes of a polynomial field, which the mesh holds exactly.

#include "monitor_fixture.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;

  std::string
  square(const std::string &probe)
  {
    return "set Dimension = 2\n" +
           section("Mesh", "Lower corner=0,0|Upper corner=1,1|Root cells=4,4") +
           section("Boundary", "X upper=pml") +
           section("Exact field", "E=x*y+t; y^2; 1|H=2; x*t; x-y") +
           section("Probe p", probe);
  }

  TEST(Probe, FollowsTheFieldThroughMeshChangesAndAResume)
  {
    const std::string text = square("From=0,0|To=1,1|Points=9|Interval=0.25");
    const Folder      folder;
    std::string       saved;
    {
      Bench bench(text, folder);
      bench.remesh(2);
      bench.start();
      bench.advance(0.3, 0.07);
      bench.remesh(3, Box{{0.3, 0.3}, {0.6, 0.6}});
      bench.advance(0.5, 0.07);
      saved = bench.save();
      bench.advance(0.8, 0.07);
    }
    Bench bench(text, folder);
    bench.remesh(2, {}, Precision::in_single);
    bench.start(saved);
    bench.advance(0.9, 0.07);
    bench.finish();

    const auto rows = folder.rows("probe-p.csv");
    ASSERT_EQ(rows.size(), 5U * 9);
    for (std::size_t i = 0; i < rows.size(); ++i)
      {
        const double t = std::min(i / 9 * 0.25, 0.9), x = i % 9 / 8.0;
        const double right[] = {t, x, x, 0, x * x + t, x * x, 1, 2, x * t, 0};
        for (unsigned int c = 0; c < 10; ++c)
          EXPECT_NEAR(rows[i].at(c), right[c], t > 0.5 ? 1e-6 : 1e-13);
      }
  }

  TEST(Probe, SamplesEveryStepAndTheLastOnlyOnce)
  {
    const Folder folder;
    Bench        bench(square("Position=0.5,0.5"), folder);
    bench.remesh(1);
    for (const unsigned int steps : {8, 4})
      {
        bench.start();
        bench.advance(1, 1.0 / steps);
        bench.finish();
        EXPECT_EQ(folder.rows("probe-p.csv").size(), steps + 1);
      }
  }

  TEST(Probe, RefusesPointsWithoutAField)
  {
    const Folder      folder;
    const std::string metal =
      section(
        "Object a",
        "Shape=box|Lower corner=0,0|Upper corner=0.25,0.25|Material=pec") +
      section("Object b",
              "Shape=sphere|Center=0.75,0.75|Radius=0.11|Material=pec");
    const auto build = [&](const std::string &probe) {
      return [&, probe] { const Bench bench(square(probe) + metal, folder); };
    };
    EXPECT_TRUE(fails_with("Probe p/Position", build("Position=1.01,0.5")));
    EXPECT_TRUE(fails_with("lies in metal", build("Position=0,0.1")));
    EXPECT_TRUE(fails_with("lies in metal", build("From=0.5,0.75|To=1,0.75")));
    EXPECT_TRUE(fails_with("as the mesh sees", build("Position=0.87,0.8")));
    EXPECT_TRUE(fails_with("either", build("Position=1,1|Points=3")));
    EXPECT_TRUE(fails_with("Points", build("From=0,1|To=1,1|Points=2000000")));
    EXPECT_TRUE(fails_with("Interval", build("Position=1,1|Interval=1e-20")));
    EXPECT_NO_THROW(build("Position=0.25,0.1")());
  }
} // namespace
