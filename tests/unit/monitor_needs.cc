// A plugin's monitor gets its band, its cells and an accuracy as ours do.

#include <hpmaxwell/simulation/simulation.h>

#include "monitor_fixture.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;

  /// Integrates the square of E at a point over time.
  class Exposure : public Monitor
  {
  public:
    static void
    declare_parameters(const Section &section)
    {
      section.declare("Position", "", "Where it is measured.");
      section.declare("Frequency range", "", "What must be resolved.");
      section.declare("Resolved", "true", "Whether it tells of its point.");
    }

    static MonitorNeeds
    needs(const Section &section, const unsigned int dim)
    {
      MonitorNeeds needs;
      needs.frequencies         = MonitorNeeds::Frequencies::own;
      needs.band                = Band(section);
      needs.is_held_to_accuracy = true;
      if (section.flag("Resolved"))
        needs.resolved_points = {section.point("Position", dim)};
      return needs;
    }

    Exposure(const Section &section, const MonitorContext &context)
      : position(section.point("Position", context.model.dim))
    {
    }

    void
    record(const Snapshot &snapshot) override
    {
      const Point  e      = value_at(snapshot.field, position).value().electric;
      const double square = dot(e, e);
      integral += (snapshot.time - time) * (last_square + square) / 2;
      time        = snapshot.time;
      last_square = square;
    }

    std::optional<Assessment>
    assess(const MonitorResults &earlier) override
    {
      Assessment assessment{"Exposure"};
      add_results(assessment.result);
      if (!earlier.arrays.empty())
        assessment.change =
          std::abs(earlier.arrays[0].values[0] / integral - 1);
      return assessment;
    }

    void
    add_results(MonitorResults &results) override
    {
      results.arrays.push_back({"Exposure", "", {integral}});
    }

  private:
    const Point position;
    double      time = 0, last_square = 0, integral = 0;
  };

  const bool has_exposure = MonitorRegistry::add<Exposure>("Exposure");

  Parameters
  open_space(const Folder &folder, const std::string &text)
  {
    Parameters parameters;
    parameters.read_text("set Units = natural\n" +
                         section("Boundary", "Default=radiation") + text);
    parameters.set("Output/Field interval=never");
    parameters.set("Output/Directory=" + folder.path.string());
    return parameters;
  }

  /// A plane wave passes a monitor that asks for a @p band.
  std::string
  plane_wave(const std::string &band)
  {
    return "set Dimension = 1\n" +
           section("Mesh", "Lower corner=0|Upper corner=10") +
           section("Source s",
                   "Type=plane wave|Lower corner=1|Upper corner=10|Direction=1|"
                   "Polarization=0,1,0|Frequency range=0,1") +
           section("Exposure e", "Position=8|Frequency range=" + band);
  }

  /// Those of the first mesh.
  std::size_t
  count_cells(const std::string &text)
  {
    const Folder       folder;
    std::ostringstream log;
    Simulation simulation(open_space(folder, text), Communicator(), log);
    simulation.check();
    return simulation.field().space().n_cells;
  }

  TEST(MonitorNeeds, GiveAPluginTheDefaultAccuracy)
  {
    const Folder       folder;
    std::ostringstream log;
    const Results      results =
      Simulation(open_space(folder, plane_wave("0,1")), Communicator(), log)
        .run();

    // The pulse is exp(-(t / w)^2) sin(pi t).
    const double w     = 2 * std::sqrt(std::log(10.0)) / pi,
                 exact = w * std::sqrt(pi / 8) *
                         (1 - std::exp(-std::pow(pi * w, 2) / 2));
    EXPECT_GT(results.passes, 1U);
    EXPECT_LE(results.result_error.value(), 2e-2);
    EXPECT_NEAR(results.arrays.at(0).values.at(0) / exact, 1, 2e-2);
    EXPECT_TRUE(results.warnings.empty());
  }

  TEST(MonitorNeeds, SizeTheCellsByAPluginsBand)
  {
    EXPECT_GT(count_cells(plane_wave("0,4")),
              3 * count_cells(plane_wave("0,1")));
  }

  TEST(MonitorNeeds, RefineAroundAPluginsPointNearASource)
  {
    const auto near_dipole = [](const std::string &resolved) {
      return "set Dimension = 2\n" +
             section("Mesh", "Lower corner=0,0|Upper corner=2,2") +
             section("Source s",
                     "Type=dipole|Position=1,1|Frequency range=0,0.5") +
             section("Exposure e",
                     "Position=1.05,1|Frequency range=0,0.5|Resolved=" +
                       resolved);
    };
    EXPECT_GT(count_cells(near_dipole("true")),
              count_cells(near_dipole("false")));
  }
} // namespace
