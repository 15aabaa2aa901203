#pragma once

#include <hpmaxwell/discretization/mesh.h>
#include <hpmaxwell/discretization/sampling.h>

#include <gtest/gtest.h>

#include <fstream>
#include <utility>

#include "input_fixture.h"
#include "output/ports/port_results.h"
#include "output/vtk/frames.h"

/// @file
/// Monitors, fed with exact fields. These tests may also be run under mpirun.
namespace hpmaxwell::tests
{
  /// All processes, with two threads if there is only one.
  inline const Communicator &
  world()
  {
    static const Communicator all(MPI_COMM_WORLD,
                                  Communicator(MPI_COMM_WORLD, 1).size > 1 ? 1 :
                                                                             2);
    return all;
  }

  /// An empty folder for the current test. HPMAXWELL_KEEP keeps it afterwards.
  struct Folder
  {
    Folder()
    {
      std::string name =
        message(testing::TempDir(),
                testing::UnitTest::GetInstance()->current_test_info()->name(),
                "-XXXXXX");
      world().on_root([&] { ASSERT_TRUE(mkdtemp(name.data())); });
      const std::vector<char> first =
        world().gather(std::vector<char>(name.begin(), name.end()))[0];
      path = std::string(first.begin(), first.end());
    }

    ~Folder()
    {
      if (!world().any(std::getenv("HPMAXWELL_KEEP")) && world().rank == 0)
        std::filesystem::remove_all(path);
    }

    /// The content of a file, as all processes find it.
    std::string
    text(const std::string &name) const
    {
      MPI_Barrier(MPI_COMM_WORLD);
      std::ostringstream content;
      content << std::ifstream(path / name).rdbuf();
      MPI_Barrier(MPI_COMM_WORLD);
      return content.str();
    }

    /// The rows of a CSV file below its header. Text counts as zero.
    std::vector<std::vector<double>>
    rows(const std::string &name) const
    {
      std::vector<std::vector<double>> all;
      std::istringstream               lines(text(name));
      std::string                      line, entry;
      for (std::getline(lines, line); std::getline(lines, line);)
        {
          all.emplace_back();
          for (std::istringstream row(line); std::getline(row, entry, ',');)
            all.back().push_back(std::strtod(entry.c_str(), nullptr));
        }
      return all;
    }

    std::filesystem::path path;
  };

  /// A case with its registered monitors, and a time loop without a solver.
  struct Bench
  {
    Bench(const std::string &text, const Folder &folder)
      : model(declare(parameters, text))
      , grid(parameters.root(), model)
      , staircase(parameters.root(), grid)
      , context{parameters.root(), model, staircase, world()}
      , monitors(MonitorRegistry::create_all(parameters.root(), context))
      , run{folder.path,
            folder.path,
            nullptr,
            false,
            [this](const std::string &line) { notes += line + '\n'; },
            [this](const std::string &line) { warnings += line + '\n'; }}
      , signals(model.ports.size())
    {
    }

    static Section
    declare(Parameters &parameters, const std::string &text)
    {
      parameters.read_text(text);
      Section root = parameters.root();
      Model::declare_parameters(root);
      Grid::declare_parameters(root);
      Staircase::declare_parameters(root);
      MonitorRegistry::declare_subsections(root);
      Frames::declare_parameters(root);
      PortResults::declare_parameters(root);
      root.subsection("Solver").declare("End time", "1", "");
      parameters.check_names();
      return root;
    }

    /// Bisects the cells that meet @p region, and sets the degree.
    void
    remesh(const unsigned int        degree,
           const std::optional<Box> &region    = {},
           const Precision           precision = Precision::in_double)
    {
      if (!mesh)
        mesh = Mesh::create(staircase, world(), {});
      if (region)
        {
          std::vector<Mesh::Flag> flags;
          for (const CellId &id : mesh->cells())
            flags.push_back({std::uint8_t(
              grid.box(id).meets(*region) ? (1U << model.dim) - 1 : 0)});
          mesh->change(flags);
          mesh->repartition(std::vector<unsigned int>(mesh->cells().size(), 1));
        }
      Extents n = {1, 1, 1};
      std::fill_n(n.begin(), model.dim, degree + 1);
      field.emplace(
        std::make_shared<Space>(mesh->topology(),
                                std::vector<Extents>(mesh->cells().size(), n)),
        precision);
    }

    Snapshot
    snapshot()
    {
      const auto indicators = [this] {
        const std::size_t n = field.value().space().n_cells;
        return Indicators{std::vector<float>(n, 0.25),
                          std::vector<float>(n, 2)};
      };
      const auto earlier_ports = [this](const double earlier) {
        const double now = std::exchange(time, earlier);
        update();
        std::vector<PortSignal> then = signals;
        time                         = now;
        update();
        return then;
      };
      return {time, field.value(), signals, indicators, earlier_ports};
    }

    void
    record()
    {
      update();
      for (const auto &monitor : monitors)
        monitor->record(snapshot());
    }

    /// Begins a run, or goes on from what save() returned.
    void
    start(const std::string &saved = "")
    {
      time        = 0;
      run.resumed = !saved.empty();
      if (Archive archive(saved); run.resumed)
        serialize(archive);
      for (const auto &monitor : monitors)
        monitor->start(run);
      if (!run.resumed)
        record();
    }

    void
    advance(const double end, const double step)
    {
      while (time < end)
        {
          double next = std::min(end, time + step);
          for (const auto &monitor : monitors)
            next = std::min(next, monitor->next_time());
          ASSERT_GT(next, time);
          time = end - next < 1e-9 * step ? end : next;
          record();
        }
    }

    void
    finish()
    {
      for (const auto &monitor : monitors)
        monitor->finish(snapshot());
    }

    /// What the monitors give after their last run.
    MonitorResults
    results()
    {
      MonitorResults all;
      for (const auto &monitor : monitors)
        monitor->add_results(all);
      return all;
    }

    void
    serialize(Archive &archive)
    {
      archive(time);
      for (const auto &monitor : monitors)
        monitor->serialize(archive);
    }

    /// The first process's state.
    std::string
    save()
    {
      Archive archive;
      serialize(archive);
      const std::vector<char> first = world().gather(
        std::vector<char>(archive.bytes().begin(), archive.bytes().end()))[0];
      return {first.begin(), first.end()};
    }

    Parameters                            parameters;
    Model                                 model;
    Grid                                  grid;
    Staircase                             staircase;
    MonitorContext                        context;
    std::vector<std::unique_ptr<Monitor>> monitors;
    Run                                   run;
    std::vector<PortSignal>               signals;
    std::unique_ptr<Mesh>                 mesh;
    std::optional<Field>                  field;
    double                                time = 0;
    std::string                           notes, warnings;

    /// Sets the field and the signals for the present time.
    std::function<void()> update = [this] {
      project(model.exact_field, time, field.value());
    };
  };
} // namespace hpmaxwell::tests
