#pragma once

#include "pass_setup.h"
#include "simulation/reporting/output_folder.h"
#include "simulation/reporting/progress_reporter.h"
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
    /// Where in a pass a checkpoint was taken.
    struct Position
    {
      /// Stands for the number of the run at the start of a pass.
      static constexpr std::uint32_t before_any_run = ~0U;

      std::uint32_t run  = before_any_run;
      double        time = 0;
    };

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
    /// PassSolver needs to go on from the @p position. At the start of a pass
    /// it needs neither.
    void
    save_checkpoint(const PassSetup &setup,
                    Position         position,
                    const Archive   &state,
                    const Field     *field);

    /// Loads its own part of a checkpoint. The PassSolver's state is left.
    Position
    load_checkpoint(const PassSetup &setup, Archive &archive);

    /// Throws the RunError with which an interrupted simulation ends, once its
    /// checkpoint is written. @p where is as in "at time 3".
    [[noreturn]] void
    stop(const PassSetup &setup, const std::string &where) const;

    Passes           passes;
    Tally            tally;
    ProgressReporter reporter;
    OutputFolder     folder;

    /// Whether it is of a run on the side, whose passes are not the user's.
    bool is_repetition = false;

  private:
    void
    serialize(const PassSetup &setup, Position &position, Archive &archive);
  };
} // namespace hpmaxwell
