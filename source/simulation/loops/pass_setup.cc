#include "pass_setup.h"

#include "output/ports/port_results.h"
#include "output/vtk/frames.h"
#include "simulation/accuracy/field_mixtures.h"

namespace hpmaxwell
{
  namespace
  {
    Goal
    goal_of(const Case &input)
    {
      Goal goal  = input.solver.goal;
      goal.grade = input.plan.grade;
      goal.pass =
        input.solver.mode == RunMode::passes ? input.pass_index + 1 : 0;
      return goal;
    }
  } // namespace

  PassSetup::PassSetup(const CaseDescription &description,
                       const Communicator    &communicator,
                       const Grid::Layout    &layout,
                       const Pass            &pass,
                       const bool             keeps_signals)
    : input(description, communicator, layout, pass)
    , context{description.root(),
              input.model,
              input.geometry,
              input.communicator,
              goal_of(input),
              keeps_signals}
    , checkpoint_interval(description.output.checkpoint_interval)
    , monitors(MonitorRegistry::create_all(description.root(), context))
  {
    monitors.push_back(
      std::make_unique<Frames>(context, description.output.has_frames));
    if (!input.model.ports.empty())
      {
        auto results = std::make_unique<PortResults>(context);
        excited      = results->excited_ports();
        monitors.push_back(std::move(results));
      }
    if (input.solver.ends_by_itself)
      monitors.push_back(std::make_unique<FieldMixtures>(context));
    if (excited.empty())
      excited = {nullptr};
    reserve(0);
  }

  double
  PassSetup::monitor_bytes() const
  {
    double bytes = 0;
    for (const auto &monitor : monitors)
      bytes += monitor->bytes_needed();
    return input.communicator.sum(bytes);
  }

  double
  PassSetup::held_bytes(const Field &field) const
  {
    const double of_monitors = monitor_bytes();
    return of_monitors + input.initial_mesh.resting_bytes(field.space());
  }

  void
  PassSetup::reserve(const double bytes)
  {
    input.initial_mesh.reserved_bytes = monitor_bytes() + bytes;
  }

  std::vector<Monitor::Site>
  PassSetup::sites() const
  {
    std::vector<Monitor::Site> all;
    for (const auto &monitor : monitors)
      if (std::optional<Monitor::Site> site = monitor->site())
        all.push_back(std::move(*site));
    return all;
  }

  std::filesystem::path
  PassSetup::folder_of_run(const std::filesystem::path &folder,
                           const std::size_t            run) const
  {
    return run == 0 ? folder : folder / ("excited-" + excited[run]->name);
  }
} // namespace hpmaxwell
