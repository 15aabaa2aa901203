// The files of a monitor that does not name them beforehand.

#include <hpmaxwell/output/table_file.h>
#include <hpmaxwell/simulation/simulation.h>

#include "monitor_fixture.h"
#include "output/files/files.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;

  /// Writes a table, which it never flushes, and a report.
  class Times : public Monitor
  {
  public:
    static void
    declare_parameters(const Section &section)
    {
      section.declare("Report", "", "The name of the report.");
    }

    Times(const Section &section, const MonitorContext &context)
      : name(section.name())
      , report(section.text("Report"))
      , table(context.communicator, {"time"})
    {
    }

    void
    start(const Run &run) override
    {
      folder = run.folder;
      table.open(folder / ("times-" + name + ".csv"), run.resumed);
    }

    void
    record(const Snapshot &snapshot) override
    {
      table.write({snapshot.time});
    }

    void
    finish(const Snapshot &) override
    {
      write_atomically(folder / report, "done");
    }

  private:
    const std::string     name, report;
    std::filesystem::path folder;
    TableFile             table;
  };

  const bool has_times = MonitorRegistry::add<Times>("Times");

  class PluginFiles : public testing::Test
  {
  protected:
    Parameters
    parameters(const bool with_plugin) const
    {
      Parameters all;
      for (const char *entry : {"Dimension = 1",
                                "Units = natural",
                                "Mesh/Lower corner = 0",
                                "Mesh/Upper corner = 1",
                                "Solver/End time = 0.5",
                                "Output/Field interval = never",
                                "Initial field/E = 0; 0; sin(pi*x)"})
        all.set(entry);
      all.set("Output/Directory = " + out.path.string());
      if (with_plugin)
        all.set("Times t/Report = a \"report\".txt");
      return all;
    }

    void
    simulate(const bool with_plugin = true)
    {
      Simulation(parameters(with_plugin), Communicator(), log).run();
    }

    const std::string  table = "times-t.csv", report = "a \"report\".txt";
    const Folder       out;
    std::ostringstream log;
  };

  TEST_F(PluginFiles, AreResults)
  {
    simulate();
    simulate();
    EXPECT_EQ(out.text(report), "done");
    EXPECT_EQ(out.rows(table).back()[0], 0.5);
    simulate(false);
    EXPECT_FALSE(std::filesystem::exists(out.path / table));
    EXPECT_FALSE(std::filesystem::exists(out.path / report));
  }

  TEST_F(PluginFiles, DoNotReplaceThoseOfTheUser)
  {
    for (const std::string &name : {table, report})
      {
        simulate();
        std::ofstream(out.path / name) << "measured";
        EXPECT_TRUE(fails_with(name, [&] { simulate(); }));
        EXPECT_EQ(out.text(name), "measured");
        std::filesystem::remove(out.path / name);
      }
  }

  TEST_F(PluginFiles, AreRefusedWithoutAList)
  {
    simulate();
    std::filesystem::remove(out.path / ".hpmaxwell-files");
    EXPECT_TRUE(fails_with("no list of results", [&] { simulate(); }));
    EXPECT_EQ(out.text(report), "done");
    EXPECT_EQ(out.rows(table).back()[0], 0.5);
  }

  TEST_F(PluginFiles, AreCopiedBeforeARunWithoutAListGoesOn)
  {
    Parameters saving = parameters(true);
    saving.set("Checkpoint/Interval = 1");
    Simulation(saving, Communicator(), log).run();
    std::filesystem::remove(out.path / ".hpmaxwell-files");
    std::ofstream(out.path / report) << "measured";
    const std::string rows = out.text(table);

    saving.set("Solver/End time = 1");
    Simulation(saving, Communicator(), log).run(Simulation::Start::resume);
    EXPECT_EQ(out.text(report), "done");
    EXPECT_EQ(out.rows(table).back()[0], 1);
    EXPECT_EQ(out.text("before-resume/" + report), "measured");
    EXPECT_EQ(out.text("before-resume/" + table), rows);
  }

  TEST_F(PluginFiles, WhatAProgramWritesAfterTheRunIsItsOwn)
  {
    {
      Simulation simulation(parameters(false), Communicator(), log);
      simulation.run();
      write_atomically(out.path / report, "mine");
    }
    simulate(false);
    EXPECT_EQ(out.text(report), "mine");
  }
} // namespace
