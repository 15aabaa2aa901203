#pragma once

#include <hpmaxwell/output/monitor.h>

#include "simulation/reporting/history_writer.h"
#include "simulation/reporting/loss_writer.h"
#include "simulation/reporting/output_folder.h"
#include "simulation/reporting/progress_reporter.h"

namespace hpmaxwell
{
  /// The time loop of one pass of a Simulation, with its monitors and
  /// checkpoints.
  class Driver
  {
  public:
    Driver(const Parameters   &parameters,
           const Communicator &communicator,
           std::ostream       &log,
           const Grid::Layout &layout = Grid::Layout(),
           Passes              so_far = {});

    /// A driver of the same case in the pass and on the grid of its checkpoint,
    /// or null if this one is.
    std::unique_ptr<Driver>
    for_checkpoint() const;

    /// The driver of the next pass, which is set up and holds the output
    /// folder. It is null if the results are good enough, or can get no better.
    std::unique_ptr<Driver>
    for_next_pass();

    /// See Simulation.
    void
    check();
    void
    run(Simulation::Start start, const std::function<bool()> &interrupted);

    /// Takes the runs of a pass that is set up.
    void
    solve(bool resumed, const std::function<bool()> &interrupted);

    /// Follows the last pass.
    Summary
    conclude();

    /// What one run has of its own.
    struct ExcitationRun
    {
      ExcitationRun(const Case &input, const Port *excited)
        : state(input, excited)
        , controller(state)
        , history_writer(state)
        , loss_writer(state)
      {
      }

      SolverState          state;
      AdaptivityController controller;
      HistoryWriter        history_writer;
      LossWriter           loss_writer;
    };

    /// The present one, or null.
    const ExcitationRun *
    current_run() const
    {
      return excitation_run.get();
    }

  private:
    bool
    prepare(Simulation::Start start);
    std::filesystem::path
    folder_of_run(std::size_t index) const;
    std::vector<std::filesystem::path>
    result_files(bool resumed) const;
    void
    set_up(bool in_full);
    std::vector<Monitor::Site>
    sites() const;
    std::vector<std::string>
    check_set_up() const;
    void
    start_run(bool resumed);
    void
    plan_steps();
    bool
    is_over() const;
    bool
    is_energy_due() const;
    void
    check_if_settled();
    void
    adapt_if_due();
    void
    take_step();
    void
    record();
    void
    finish_run();

    // These are in driver_passes.cc.
    void
    assess_results();
    void
    finish_pass();
    Passes
    repeat(const std::vector<std::string> &assignments,
           Passes                          so_far,
           const std::function<bool()>    &interrupted);
    void
    measure_radiation_sides(const std::function<bool()> &interrupted);
    std::string
    describe_unfinished() const;

    double
    progress() const;
    double
    next_event() const;
    void
    show(void (Monitor::*function)(const Snapshot &));

    // These are in driver_checkpoints.cc.
    bool
    is_checkpoint_due() const;
    void
    save(bool stop);
    void
    save_start_of_pass();
    bool
    load();
    void
    serialize_passes(Archive &archive);
    void
    serialize_summary(Archive &archive);
    void
    serialize(Archive &archive);

    const Stopwatch      watch;
    Passes               passes;
    const Case           input;
    ProgressReporter     reporter;
    OutputFolder         folder;
    const MonitorContext context;
    const double         checkpoint_interval;

    std::vector<const Port *>             excited;
    std::vector<std::unique_ptr<Monitor>> monitors;
    std::unique_ptr<ExcitationRun>        excitation_run;
    Run                                   current{};
    bool                                  has_run = false;

    /// Whether it serves another driver's repeat().
    bool is_repetition = false;

    std::uint32_t run_index = 0;
    Summary       summary;
    double        time_simulated = 0, saved_at = 0;

    double next_check  = 0; ///< The time to ask if the results have settled.
    bool   has_settled = false;
    double earlier_seconds = 0; ///< Of the passes before.
    std::string obstacle;       ///< To another pass.
  };
} // namespace hpmaxwell
