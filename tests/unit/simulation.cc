// Cases that are set up from C++, and several of them in one program.

#include <hpmaxwell/simulation/simulation.h>

#include <gtest/gtest.h>

namespace hpmaxwell::tests
{
  namespace
  {
    class Simulations : public testing::Test
    {
    protected:
      void
      SetUp() override
      {
        std::string name = testing::TempDir() + "hpmaxwell-XXXXXX";
        ASSERT_NE(mkdtemp(name.data()), nullptr);
        folder = name;
      }

      void
      TearDown() override
      {
        std::filesystem::remove_all(folder);
      }

      /// A standing wave of @p mode half wavelengths between metal plates.
      Parameters
      cavity(const std::string &name, const unsigned int mode) const
      {
        Parameters parameters;
        for (const char *entry :
             {"Dimension = 1",
              "Units = natural",
              "Mesh/Lower corner = 0",
              "Mesh/Upper corner = 1",
              "Mesh/Degree = 4",
              "Solver/End time = 0.7",
              "Initial field/E = 0; 0; sin(m*pi*x)",
              "Exact field/E = 0; 0; sin(m*pi*x)*cos(m*pi*t)",
              "Exact field/H = 0; cos(m*pi*x)*sin(m*pi*t); 0"})
          parameters.set(entry);
        parameters.set(message("Initial field/Constants = m=", mode));
        parameters.set(message("Exact field/Constants = m=", mode));
        parameters.set("Output/Directory = " + (folder / name).string());
        return parameters;
      }

      std::filesystem::path folder;
      std::ostringstream    log;
    };
  } // namespace

  TEST_F(Simulations, ACaseNeedsNoFile)
  {
    Simulation    simulation(cavity("one", 1), Communicator(), log);
    const Summary summary = simulation.run();
    EXPECT_EQ(summary.end_time, 0.7);
    EXPECT_LT(summary.error.value(), 1e-6);
    EXPECT_NEAR(simulation.field().norm_square(), 0.5, 1e-8);
    EXPECT_TRUE(std::filesystem::exists(folder / "one/summary.json"));
  }

  TEST_F(Simulations, OneRunsBetweenTheStepsOfAnother)
  {
    Parameters adaptive = cavity("inner", 3);
    adaptive.set("Adaptivity/Strategy = hp");
    adaptive.set("Adaptivity/Tolerance = 1e-4");
    const Parameters fixed = cavity("outer", 1);

    const Summary inner_alone = Simulation(adaptive, Communicator(), log).run();
    const Summary outer_alone = Simulation(fixed, Communicator(), log).run();
    EXPECT_LT(inner_alone.error.value(), 1e-4);
    EXPECT_NE(inner_alone.error, outer_alone.error);

    Simulation    inner(adaptive, Communicator(), log);
    Simulation    outer(fixed, Communicator(), log);
    Summary       nested;
    unsigned int  steps  = 0;
    const Summary around = outer.run(Simulation::Start::anew, [&] {
      if (++steps == 3)
        nested = inner.run();
      return false;
    });
    EXPECT_EQ(nested.error, inner_alone.error);
    EXPECT_EQ(nested.steps, inner_alone.steps);
    EXPECT_EQ(around.error, outer_alone.error);
    EXPECT_EQ(around.steps, outer_alone.steps);
  }

  TEST_F(Simulations, AMisspeltEntryIsRefusedBeforeAnythingIsWritten)
  {
    Parameters parameters = cavity("none", 1);
    parameters.set("Solver/Flx = centered");
    EXPECT_THROW(Simulation(parameters, Communicator(), log), InputError);
    EXPECT_TRUE(std::filesystem::is_empty(folder));
  }
} // namespace hpmaxwell::tests
