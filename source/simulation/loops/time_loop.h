#pragma once

#include "pass_solver.h"
#include "simulation/control/adaptivity_controller.h"
#include "simulation/energy/energy_meter.h"
#include "simulation/energy/loss_meter.h"
#include "simulation/reporting/history_writer.h"
#include "simulation/reporting/loss_writer.h"

namespace hpmaxwell
{
  /**
   * One run of the explicit method: with one port excited, it advances the
   * field from time zero, or from a checkpoint, to the end. That is "End time",
   * the decay of the energy, or the time at which the monitors' results have
   * settled. All processes call its functions together.
   */
  class TimeLoop
  {
  public:
    /// The run with the number @p run_index, without a field as yet.
    TimeLoop(const PassSetup &setup, Journal &journal, std::uint32_t run_index);

    /// The files that a @p planned run and its monitors will write.
    static std::vector<std::filesystem::path>
    result_files(const PassSetup &setup, const Run &planned);

    /// @name As in PassSolver
    /// @{
    void
    set_up(bool in_full);
    void
    resume(Archive &archive, const Checkpoint &checkpoint);
    std::vector<std::string>
    check() const;
    void
    run(const Interruption &interrupted);
    void
    release();
    const Field *
    field() const;
    /// @}

    /// Whether the run goes on from a checkpoint.
    bool
    is_resumed() const
    {
      return current.resumed;
    }

  private:
    // The parts of run(), in their order.
    void
    start();
    bool
    is_over() const;
    void
    adapt_if_due();
    void
    take_step();
    void
    record();
    void
    check_if_settled();
    bool
    must_stop(const Interruption &interrupted) const;
    bool
    is_checkpoint_due() const;
    void
    save_checkpoint();
    void
    finish();

    void
    plan_steps();
    double
    next_event() const;
    double
    progress() const;
    bool
    is_energy_due() const;
    void
    record_energy();
    void
    show(void (Monitor::*function)(const Snapshot &), double energy_left = 0);
    void
    tally_errors();
    void
    serialize(Archive &archive);

    const PassSetup    &setup;
    const Case         &input;
    Journal            &journal;
    Summary::Seconds   &seconds;
    const std::uint32_t run_index;

    SolverState          state;
    AdaptivityController controller;
    EnergyMeter          energy;
    LossMeter            losses;
    Space::Statistics    mesh{}; ///< Of the present space.

    double saved_at    = 0; ///< The time of the last checkpoint.
    double next_check  = 0; ///< The time to ask if the results have settled.
    bool   has_settled = false;

    Run           current; ///< What the monitors are told of this run.
    HistoryWriter history_writer;
    LossWriter    loss_writer;
  };
} // namespace hpmaxwell
