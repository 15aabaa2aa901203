#pragma once

#include "journal.h"

namespace hpmaxwell
{
  struct Checkpoint;

  /// Tells whether this process has been asked to stop. It may be empty, and
  /// once it has said so, it goes on saying so.
  using Interruption = std::function<bool()>;

  /**
   * A method of solving one pass, as the loop of passes sees it. It gets a
   * PassSetup and a Journal, which outlive it. For each excited port it calls
   * Journal::begin_run(), shows its solution to the monitors, and calls
   * Journal::assess_run(). It counts its work in Journal::tally.
   *
   * Either set_up() or resume() comes first, and then solve(). All processes
   * call each function together, except for result_files().
   */
  class PassSolver
  {
  public:
    /// The method that suits the case.
    static std::unique_ptr<PassSolver>
    create(const PassSetup &setup, Journal &journal);

    virtual ~PassSolver() = default;

    /// Builds the mesh and describes it, with the objects if @p in_full. A case
    /// that cannot run is an InputError. It touches no file, so that bad input
    /// costs no earlier results.
    virtual void
    set_up(bool in_full) = 0;

    /// Goes on in the run with the number @p run, from the @p state and the
    /// cells that it has given to Journal::save_checkpoint().
    virtual void
    resume(std::uint32_t run, Archive &state, const Checkpoint &checkpoint) = 0;

    /// The reasons to doubt the results that show before any work is done.
    virtual std::vector<std::string>
    check() const = 0;

    /// The files that solve() and the monitors will write.
    virtual std::vector<std::filesystem::path>
    result_files() const = 0;

    /// Solves for all ports that are left. If it is @p interrupted, it saves a
    /// checkpoint and throws a RunError.
    virtual void
    solve(const Interruption &interrupted) = 0;

    /// Whether the passes so far have taken a few seconds at most. It must not
    /// go by the clock, so that results do not depend on the machine's load.
    virtual bool
    is_cheap() const = 0;

    /// Frees all that field() does not need, to make room for another pass.
    virtual void
    release() = 0;

    /// The present solution, or null before there is a mesh.
    virtual const Field *
    field() const = 0;
  };
} // namespace hpmaxwell
