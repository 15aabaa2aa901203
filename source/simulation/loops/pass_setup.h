#pragma once

#include <hpmaxwell/output/monitor.h>

#include "simulation/setup/case.h"

namespace hpmaxwell
{
  /**
   * What one pass is to solve, whatever the method: the case with the mesh of
   * that pass, the ports to excite, and the monitors that turn solutions into
   * results. Building it checks the input, and writes nothing.
   */
  struct PassSetup
  {
    /// All processes must call it. For @p keeps_signals see MonitorContext.
    PassSetup(const CaseDescription &description,
              const Communicator    &communicator,
              const Grid::Layout    &layout,
              const Pass            &pass,
              bool                   keeps_signals);

    /// Whether "Solver/Accuracy" asks for passes. If not, this is the only one.
    bool
    has_passes() const
    {
      return input.solver.mode == RunMode::passes;
    }

    /// Where the monitors look at the field.
    std::vector<Monitor::Site>
    sites() const;

    /// The folder for the files of the run with the number @p run. The first
    /// run writes into the output @p folder itself.
    std::filesystem::path
    folder_of_run(const std::filesystem::path &folder, std::size_t run) const;

    /// The memory that the monitors take in a run, in all processes together.
    /// All of them must call it.
    double
    monitor_bytes() const;

    /// What this pass holds once it is solved and its solver is released, if
    /// that leaves a @p field. All processes must call it.
    double
    held_bytes(const Field &field) const;

    /// Counts the monitors against the memory limit, and the @p bytes of
    /// another pass that is held meanwhile. All processes must call it.
    void
    reserve(double bytes);

    Case                 input;
    const MonitorContext context;

    /// The simulated time between checkpoints; infinity for never.
    const double checkpoint_interval;

    /// Those of the user, and then those that every case has.
    std::vector<std::unique_ptr<Monitor>> monitors;

    /// The port that each run excites. A case that excites none has one run,
    /// and a null pointer here.
    std::vector<const Port *> excited;
  };
} // namespace hpmaxwell
