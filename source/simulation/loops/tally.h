#pragma once

#include <hpmaxwell/model/archive.h>
#include <hpmaxwell/simulation/simulation.h>

#include "simulation/reporting/stopwatch.h"

namespace hpmaxwell
{
  /**
   * The Summary while it is being gathered. Work and times add up over all
   * passes, and over all sittings of a resumed simulation. The other figures
   * are those of the present pass.
   */
  class Tally
  {
  public:
    /// The @p watch has run since this sitting began.
    Tally(const Stopwatch &watch, const Communicator &communicator);

    /// The wall-clock time of all sittings so far.
    double
    seconds() const;

    /// Forgets the figures of a pass, for the next, which began at the time
    /// @p start by seconds().
    void
    begin_pass(double start);

    /// Notes that a @p mesh has served for some @p duration of simulated time.
    void
    add_mesh(const Space::Statistics &mesh, double duration);

    /// Adds the steps of a simulation that has run on the side.
    void
    add_work(const Tally &other);

    /// Keeps a warning, unless it has the same.
    void
    add_warning(const std::string &text);

    /// The summary of all processes and sittings. All processes must call it.
    Summary
    total() const;

    /// All processes must call it.
    void
    serialize(Archive &archive);

    /// Its updates are this process's, and its total time leaves out this
    /// sitting.
    Summary summary;

    double start_of_pass = 0; ///< By seconds().

  private:
    const Stopwatch    watch;
    const Communicator communicator;
    double             time_simulated = 0; ///< In all runs of this pass.
  };
} // namespace hpmaxwell
