// The arrays that a Simulation returns: against exact solutions, against the
// files, and after a resume.

#include <hpmaxwell/simulation/simulation.h>

#include "monitor_fixture.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;
  using Complex = std::complex<double>;
  using Rows    = std::vector<std::vector<double>>;

  /// A parallel-plate line of length 3 and impedance 1, between a lumped port
  /// of that impedance and one of 3. Each port has a run of its own.
  const std::string mismatched_line =
    "set Dimension = 2\n" + section("Boundary", "X lower=pmc|X upper=pmc") +
    section("Mesh",
            "Lower corner=0,0|Upper corner=3,1|Root cells=6,1|Degree=4,0") +
    section("Port a",
            "Lower corner=0,0|Upper corner=0,1|Type=lumped|Direction=+y|"
            "Impedance=1|Excite=true|Frequency range=0,0.4") +
    section("Port b",
            "Lower corner=3,0|Upper corner=3,1|Type=lumped|Direction=+y|"
            "Impedance=3|Excite=true|Frequency range=0,0.4") +
    section("Spectra", "Frequencies=4") +
    section("Probe p", "From=1,0.5|To=2,0.5|Points=2|Interval=0.5") +
    section("Resonances r", "Position=1,0.5") +
    section("Solver", "End time=30|Precision=double");

  Parameters
  case_in(const Folder &folder, const std::string &text)
  {
    Parameters parameters;
    parameters.read_text("set Units = natural\n" + text);
    parameters.set("Output/Field interval=never");
    parameters.set("Output/Directory=" + folder.path.string());
    return parameters;
  }

  Results
  solve(const Parameters            &parameters,
        const Simulation::Start      start       = Simulation::Start::anew,
        const std::function<bool()> &interrupted = {})
  {
    std::ostringstream log;
    return Simulation(parameters, world(), log).run(start, interrupted);
  }

  Rows
  rows_of(const ProbeSignal &signal)
  {
    Rows rows;
    for (std::size_t t = 0; t < signal.times.size(); ++t)
      for (std::size_t p = 0; p < signal.points.size(); ++p)
        {
          rows.push_back({signal.times[t]});
          for (const Point &vector : {signal.points[p],
                                      signal.electric[signal.index(t, p)],
                                      signal.magnetic[signal.index(t, p)]})
            rows.back().insert(rows.back().end(), vector.begin(), vector.end());
        }
    return rows;
  }

  /// The data lines of a Touchstone file of two ports.
  Rows
  touchstone_rows(const std::string &text)
  {
    Rows               rows;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);)
      if (line[0] != '!' && line[0] != '#')
        {
          std::istringstream numbers(line);
          rows.emplace_back(std::istream_iterator<double>(numbers),
                            std::istream_iterator<double>());
        }
    return rows;
  }

  std::string
  bytes_of(MonitorResults results)
  {
    Archive archive;
    results.serialize(archive);
    return archive.bytes();
  }

  TEST(Results, OfALineAreExactAndEqualItsFiles)
  {
    const Folder       folder;
    const Results      results = solve(case_in(folder, mismatched_line));
    const SParameters &s       = results.s_parameters.value();
    ASSERT_EQ(s.frequencies.size(), 4U);

    // Port b reflects half of a wave. Seen from there, the line is matched.
    Rows matrix, impedances;
    for (std::size_t f = 0; f < s.frequencies.size(); ++f)
      {
        const Complex delay = std::polar(1.0, -6 * pi * s.frequencies[f]);
        EXPECT_LT(std::abs(s(0, 0)[f] - 0.5 * delay * delay), 1e-4);
        EXPECT_LT(std::abs(s(1, 0)[f] - std::sqrt(0.75) * delay), 1e-4);
        EXPECT_LT(std::abs(s(0, 1)[f] - std::sqrt(0.75) * delay), 1e-4);
        EXPECT_LT(std::abs(s(1, 1)[f] + 0.5), 1e-4);
        EXPECT_EQ(s.ports[1].reference_impedance[f], 3.0);
        const Complex input = s.ports[1].input_impedance[f];
        EXPECT_LT(std::abs(input - 1.0), 1e-3);

        impedances.push_back({s.frequencies[f], input.real(), input.imag()});
        matrix.push_back({s.frequencies[f]});
        for (const Complex value :
             {s(0, 0)[f], s(1, 0)[f], s(0, 1)[f], s(1, 1)[f]})
          matrix[f].insert(matrix[f].end(), {value.real(), value.imag()});
      }
    EXPECT_EQ(touchstone_rows(folder.text("s-parameters.s2p")), matrix);
    EXPECT_EQ(folder.rows("impedance-b.csv"), impedances);

    // What port b launches passes the probe once, towards -x.
    ASSERT_EQ(results.probes.size(), 2U);
    const ProbeSignal &from_b = results.probes[1];
    EXPECT_EQ(from_b.excited_port, "b");
    ASSERT_EQ(from_b.times.size(), 61U);
    double peak = 0;
    for (std::size_t t = 2; t < from_b.times.size(); ++t)
      {
        const double field = from_b.electric[from_b.index(t, 0)][1];
        peak               = std::max(peak, std::abs(field));
        EXPECT_NEAR(field, from_b.electric[from_b.index(t - 2, 1)][1], 1e-3);
        EXPECT_NEAR(field, -from_b.magnetic[from_b.index(t, 0)][2], 1e-3);
      }
    EXPECT_GT(peak, 0.3);
    EXPECT_EQ(folder.rows("probe-p.csv"), rows_of(results.probes[0]));
    EXPECT_EQ(folder.rows("excited-b/probe-p.csv"), rows_of(from_b));
  }

  TEST(Results, AreWholeAfterAResumeInTheSecondRun)
  {
    const Folder     first, second;
    const Results    unbroken   = solve(case_in(first, mismatched_line));
    const Parameters parameters = case_in(second, mismatched_line);
    unsigned int     n_steps    = 0;
    EXPECT_THROW(solve(parameters,
                       Simulation::Start::anew,
                       [&] {
                         n_steps +=
                           std::filesystem::exists(second.path / "excited-b");
                         return n_steps > 100;
                       }),
                 RunError);
    const std::size_t n_rows = second.rows("excited-b/probe-p.csv").size();
    EXPECT_GT(n_rows, 2U);
    EXPECT_LT(n_rows, 100U);

    const Results resumed = solve(parameters, Simulation::Start::resume);
    ASSERT_EQ(resumed.probes.size(), 2U);
    EXPECT_EQ(resumed.resonances.size(), 2U);
    for (const unsigned int run : {0, 1})
      {
        EXPECT_EQ(resumed.probes[run].excited_port, run == 0 ? "a" : "b");
        EXPECT_EQ(rows_of(resumed.probes[run]), rows_of(unbroken.probes[run]));
        EXPECT_EQ(resumed.s_parameters.value().ports[run].column,
                  unbroken.s_parameters.value().ports[run].column);
      }
  }

  TEST(Results, LeaveOutSignalsThatAreOnlyWritten)
  {
    const Folder       folder;
    std::ostringstream log;
    const Results      results = Simulation(case_in(folder, mismatched_line),
                                       world(),
                                       log,
                                       Simulation::Signals::only_written)
                              .run();
    EXPECT_TRUE(results.probes.empty());
    EXPECT_EQ(folder.rows("probe-p.csv").size(), 2U * 61);
  }

  TEST(Results, OfAGuideHaveItsModeAndNoEntryThatIsUnknown)
  {
    const Folder       folder;
    const Results      results = solve(case_in(
      folder,
      "set Dimension = 2\n" +
        section("Mesh",
                "Lower corner=0,0|Upper corner=1,1|Root cells=2,2|Degree=3") +
        section("Port a",
                "Lower corner=0,0|Upper corner=0,1|Direction=+x|Excite=true|"
                     "Frequency range=0.6,0.9") +
        section("Port b",
                "Lower corner=1,0|Upper corner=1,1|Direction=-x|Excite=false") +
        section("Spectra", "Frequencies=3") +
        section("Solver", "End time=40")));
    const SParameters &s       = results.s_parameters.value();
    const ModeTable   &mode    = s.ports[1].mode.value();
    Rows               rows;
    for (std::size_t f = 0; f < 3; ++f)
      {
        const double index = std::sqrt(1 - std::pow(0.5 / s.frequencies[f], 2));
        EXPECT_NEAR(mode.effective_index.at(f).real(), index, 1e-12);
        EXPECT_NEAR(mode.impedance.at(f).real(), 1 / index, 1e-12);
        rows.push_back({mode.frequencies[f],
                        mode.effective_index[f].real(),
                        mode.impedance[f].real()});
      }
    EXPECT_EQ(folder.rows("mode-b.csv"), rows);
    EXPECT_EQ(s(0, 1), s(1, 0));
    EXPECT_FALSE(s.is_known(1, 1));
    EXPECT_THROW(s(1, 1), std::out_of_range);
  }

  TEST(Results, OfSeveralPassesAreTheLastOnesResonances)
  {
    // Between two walls, E'' + sigma E' + pi^2 E = 0 for the lowest mode.
    const Folder  folder;
    const Results results = solve(
      case_in(folder,
              "set Dimension = 1\n" +
                section("Mesh", "Lower corner=0|Upper corner=1") +
                section("Object all",
                        "Lower corner=0|Upper corner=1|Conductivity=0.02") +
                section("Source s",
                        "Type=dipole|Position=0.3|Frequency range=0.3,0.7") +
                section("Resonances r", "Position=0.4") +
                section("Solver", "Accuracy=1e-4")));
    EXPECT_GT(results.passes, 1U);
    const ResonanceList &list = results.resonances.at(0);
    ASSERT_EQ(list.frequencies.size(), 1U);
    const double omega = std::sqrt(pi * pi - 1e-4);
    EXPECT_NEAR(list.frequencies[0] / (omega / (2 * pi)), 1, 1e-4);
    EXPECT_NEAR(list.qualities[0] / (omega / 0.02), 1, 1e-2);
    EXPECT_EQ(folder.rows("resonances-r.csv"),
              Rows({{list.frequencies[0],
                     list.qualities[0],
                     list.amplitudes[0],
                     list.errors[0]}}));
  }

  TEST(Results, OfAnAntennaEqualItsFilesAndSurviveAnArchive)
  {
    const Folder           folder;
    const Results          results = solve(case_in(
      folder,
      section(
        "Mesh",
        "Lower corner=0,0,0|Upper corner=1,1,1|Root cells=3,3,3|Degree=1") +
        section("Boundary",
                "Default=radiation|X lower=pmc|Y lower=pmc|Z lower=pec") +
        section("Port a",
                "Lower corner=0,0,0|Upper corner=0.25,0,0.25|Type=lumped|"
                         "Direction=+z|Impedance=1|Excite=true|Frequency range=0,1") +
        section("Object arm",
                "Lower corner=0,0,0.25|Upper corner=0.25,0,0.5|Material=pec") +
        section("Far field f",
                "Lower corner=0,0,0|Upper corner=0.7,0.7,0.7|Theta=30,60,90") +
        section("Spectra", "Frequency range=0.3,0.5|Frequencies=2") +
        section("Solver", "End time=10")));
    const FarFieldPattern &far     = results.far_fields.at(0);
    ASSERT_EQ(far.frequencies.size(), 2U);
    Rows directions, powers;
    for (std::size_t f = 0; f < 2; ++f)
      {
        const Complex reflection = results.s_parameters.value()(0, 0)[f];
        EXPECT_NEAR(far.accepted_power[f], 1 - std::norm(reflection), 1e-3);
        powers.push_back({far.frequencies[f],
                          far.accepted_power[f],
                          far.radiated_power[f],
                          far.efficiency[f]});
        for (std::size_t p = 0; p < 2; ++p)
          for (std::size_t t = 0; t < 3; ++t)
            {
              const std::size_t i = far.index(f, p, t);
              EXPECT_NEAR(far.gain[i] * far.accepted_power[f],
                          far.realized_gain[i],
                          1e-12);
              directions.push_back({far.frequencies[f],
                                    far.thetas[t],
                                    far.phis[p],
                                    far.e_theta[i].real(),
                                    far.e_theta[i].imag(),
                                    far.e_phi[i].real(),
                                    far.e_phi[i].imag(),
                                    far.directivity[i],
                                    far.realized_gain[i]});
            }
      }
    EXPECT_EQ(folder.rows("far-field-f.csv"), directions);
    EXPECT_EQ(folder.rows("antenna-f.csv"), powers);

    MonitorResults loaded;
    Archive        archive(bytes_of(results));
    loaded.serialize(archive);
    EXPECT_EQ(loaded.far_fields.at(0).gain, far.gain);
    EXPECT_TRUE(bytes_of(loaded) == bytes_of(results));
  }
} // namespace
