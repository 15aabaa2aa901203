#pragma once

#include "pass_setup.h"
#include "simulation/reporting/output_folder.h"
#include "simulation/reporting/progress_reporter.h"
#include "simulation/restart/case_identity.h"
#include "tally.h"

namespace hpmaxwell
{
  /**
   * What a simulation has found so far, and the places where it says so: the
   * log, the output folder and the checkpoint. It outlives the passes, and is
   * the same for every method of solving them. All processes call its functions
   * together.
   */
  class Journal
  {
  public:
    /// Stands for the number of the run in a checkpoint from the start of a
    /// pass.
    static constexpr std::uint32_t before_any_run = ~0U;

    /// The folder is that of the @p input, and is not touched yet. The @p watch
    /// has run since the simulation began.
    Journal(const Case &input, std::ostream &log, const Stopwatch &watch);

    /// What the monitors are told of the run with the number @p run. Their
    /// notes and warnings come here.
    Run
    describe_run(const PassSetup &setup, std::uint32_t run);

    /// Prepares the folder for that run.
    void
    begin_run(const PassSetup &setup, std::uint32_t run);

    /// Takes the monitors' results of that run into the passes, if the case has
    /// any.
    void
    assess_run(const PassSetup &setup, std::uint32_t run);

    /// Writes a checkpoint, with the @p state and the @p field that the
    /// PassSolver needs to go on in the run with the number @p run. At the
    /// start of a pass it needs neither.
    void
    save_checkpoint(const PassSetup &setup,
                    std::uint32_t    run,
                    const Archive   &state,
                    const Field     *field);

    /// Loads its own part of a checkpoint's state, and returns the number of
    /// the run. The PassSolver's part is left in the @p archive.
    std::uint32_t
    load_checkpoint(const PassSetup &setup, Archive &archive);

    /// The accuracy of a run, and one if it ends by itself. Its monitors keep
    /// other things if these change.
    using StoredGoal = std::array<double, 2>;

    /// Refuses to resume a run that has had another goal.
    static void
    check_goal(const PassSetup &setup, const StoredGoal &stored);

    /// Throws the RunError with which an interrupted simulation ends, once its
    /// checkpoint is written. @p where is as in "at time 3".
    [[noreturn]] void
    stop(const PassSetup &setup, const std::string &where) const;

    Passes           passes;
    Tally            tally;
    ProgressReporter reporter;
    OutputFolder     folder;

    /// The case, as its checkpoints tell it from others.
    CaseIdentity identity;

    /// Whether it is of a run on the side, whose passes are not the user's.
    bool is_repetition = false;

  private:
    void
    serialize(const PassSetup &setup, std::uint32_t &run, Archive &archive);
  };
} // namespace hpmaxwell
