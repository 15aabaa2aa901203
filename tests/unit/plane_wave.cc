// The entries of a plane wave, and the sides of the domain that it may touch.

#include <hpmaxwell/model/model.h>

#include "input_fixture.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;

  /// The wave of these @p entries, in a square from -1 to 1 with these @p
  /// sides.
  PlaneWave
  read_wave(const std::string &entries, const std::string &sides = "")
  {
    Parameters parameters;
    parameters.read_text(
      "set Dimension = 2\n" +
      section("Mesh", "Lower corner=-1,-1|Upper corner=1,1") +
      section("Boundary", sides) +
      section("Source s", "Type=plane wave|Frequency range=1,2|" + entries));
    Model::declare_parameters(parameters.root());
    parameters.check_names();
    return *Model(parameters.root()).sources.at(0)->plane_wave();
  }

  TEST(PlaneWave, TakesVectorsOfAnyLength)
  {
    const auto along = [](const std::string &k, const std::string &p) {
      return read_wave("Lower corner=0,0|Upper corner=0.5,0.5|Direction=" + k +
                       "|Polarization=" + p);
    };
    for (const char *e : {"", "e200", "e-200"})
      {
        const PlaneWave wave =
          along(message(3, e, ",4", e), message("0,0,2", e));
        EXPECT_LT(norm(wave.direction - Point(0.6, 0.8)), 1e-15) << e;
        EXPECT_EQ(wave.polarization, Point(0, 0, 1)) << e;
      }
    expect_refusals([&](auto &k) { along(k, "0,0,1"); },
                    {{"0,0", "must not be zero"},
                     {"1.7e308,1.7e308", "too large"}});
  }

  TEST(PlaneWave, TouchesOnlySidesWhoseConditionItMeets)
  {
    // The box spans the domain in y, and reaches its upper side in x.
    const auto build = [](const std::string &wave, const std::string &kind) {
      return [=] {
        read_wave("Lower corner=0,-1|Upper corner=1,1|" + wave,
                  "Y lower=" + kind + "|Y upper=" + kind);
      };
    };
    const std::string normal     = "Direction=1,0|Polarization=0,1,0";
    const std::string tangential = "Direction=1,0|Polarization=0,0,1";
    const std::string slanted    = "Direction=1,1|Polarization=0,0,1";
    const std::string entering   = "Direction=-1,0|Polarization=0,1,0";
    EXPECT_NO_THROW(build(normal, "pec")());
    EXPECT_NO_THROW(build(tangential, "pmc")());
    EXPECT_NO_THROW(build(normal, "periodic")());
    EXPECT_NO_THROW(build(slanted, "pml")());
    EXPECT_TRUE(fails_with("side along y", build(tangential, "pec")));
    EXPECT_TRUE(fails_with("side along y", build(normal, "pmc")));
    EXPECT_TRUE(fails_with("side along y", build(normal, "radiation")));
    EXPECT_TRUE(fails_with("side along y", build(slanted, "periodic")));
    EXPECT_TRUE(fails_with("side along x", build(entering, "pec")));
  }
} // namespace
