// Under the strategy 'hp', a cell that has taken back a coarsening rests.

#include <hpmaxwell/discretization/sampling.h>
#include <hpmaxwell/output/monitor.h>
#include <hpmaxwell/simulation/simulation.h>

#include <gtest/gtest.h>

#include <random>

namespace hpmaxwell::tests
{
  namespace
  {
    /// The level and the degree along x at one place, on each mesh of a run.
    struct Track
    {
      Point                            position;
      std::vector<std::pair<int, int>> resolutions;

      /// The meshes on which it took back a coarsening at most four meshes old.
      std::vector<std::size_t>
      flips() const
      {
        std::vector<std::size_t> found;
        std::size_t              lowered = 0;
        for (std::size_t i = 1; i < resolutions.size(); ++i)
          if (resolutions[i] < resolutions[i - 1])
            lowered = i;
          else if (resolutions[i] > resolutions[i - 1] && lowered > 0)
            {
              const auto was_split = [&](const std::size_t at) {
                return resolutions[at].first != resolutions[at - 1].first;
              };
              if (i - lowered <= 4 && was_split(i) == was_split(lowered))
                found.push_back(i);
              lowered = 0;
            }
        return found;
      }
    };

    std::vector<Track> tracks;

    class Tracker : public Monitor
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        section.declare("Points", "1", "How many places to track.");
      }

      /// The places crowd towards the origin.
      Tracker(const Section &section, const MonitorContext &)
      {
        std::mt19937 random(1);
        tracks.assign(section.integer("Points", 1, 1000), {});
        for (std::size_t i = 0; i < tracks.size(); ++i)
          for (unsigned int d = 0; d < 2; ++d)
            tracks[i].position[d] =
              (random() / 2147483648.0 - 1) / (1U << i % 8);
      }

      void
      record(const Snapshot &snapshot) override
      {
        if (space == snapshot.field.shared_space())
          return;
        space = snapshot.field.shared_space();
        for (Track &track : tracks)
          if (const auto cell = locate(*space, track.position))
            track.resolutions.emplace_back(space->topology->ids[*cell].level[0],
                                           space->n(*cell)[0]);
      }

    private:
      std::shared_ptr<const Space> space;
    };

    const bool registered = MonitorRegistry::add<Tracker>("Tracker");
  } // namespace

  TEST(Hysteresis, FlipsBecomeRareAtACornerWhoseFieldOscillates)
  {
    std::string folder = testing::TempDir() + "hpmaxwell-XXXXXX";
    ASSERT_NE(mkdtemp(folder.data()), nullptr);
    Parameters parameters;
    for (const char *entry :
         {"Dimension = 2",
          "Units = natural",
          "Mesh/Lower corner = -1, -1",
          "Mesh/Upper corner = 1, 1",
          "Mesh/Root cells = 2, 2",
          "Mesh/Edge functions = false",
          "Object notch/Lower corner = 0, -1",
          "Object notch/Upper corner = 1, 0",
          "Object notch/Material = pec",
          "Initial field/H = 0; 0; sin(pi*x/2)^3*(x>0) + sin(pi*y/2)^3*(y<0)",
          "Solver/End time = 12",
          "Adaptivity/Strategy = hp",
          "Adaptivity/Tolerance = 5e-3",
          "Adaptivity/Maximum level = 8",
          "Output/Field interval = never",
          "Tracker all/Points = 400"})
      parameters.set(entry);
    parameters.set("Output/Directory = " + folder);
    std::ostringstream log;
    const Summary summary = Simulation(parameters, Communicator(), log).run();
    std::filesystem::remove_all(folder);
    ASSERT_GT(summary.adaptations, 40U);
    ASSERT_GE(summary.largest.level, 4U);

    // The first flip cannot be foreseen. Each buys a longer rest.
    std::size_t most = 0;
    for (const Track &track : tracks)
      {
        const std::vector<std::size_t> flips = track.flips();
        most                                 = std::max(most, flips.size());
        for (std::size_t i = 1; i < flips.size(); ++i)
          ASSERT_GT(flips[i] - flips[i - 1], 4U) << track.position;
      }
    ASSERT_GE(most, 1U) << "the case no longer tries the hysteresis";
    EXPECT_LE(most, 4U);
  }
} // namespace hpmaxwell::tests
