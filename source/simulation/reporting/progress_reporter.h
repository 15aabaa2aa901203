#pragma once

#include <hpmaxwell/simulation/simulation.h>

#include <set>

#include "stopwatch.h"

namespace hpmaxwell
{
  /// What the user reads while a run goes. Only the first process speaks.
  class ProgressReporter
  {
  public:
    ProgressReporter(std::ostream &log, const Communicator &communicator);
    ProgressReporter(const ProgressReporter &) = delete;
    ~ProgressReporter() { clear_line(); }

    /// A line of its own.
    void
    say(const std::string &text);

    /// Makes such lines wait for release(), since another pass may follow. The
    /// @p lines take the place of those that have waited, which it returns.
    std::vector<std::string>
    hold(std::vector<std::string> lines = {});

    void
    release();

    /// A line that does not wait.
    void
    announce(const std::string &text);

    /// A warning, likewise, unless the same has been given before.
    void
    warn(const std::string &text);

    /// Starts the clock of the time left.
    void
    begin(double part);

    /// Shows that this @p part of a run is done: on a terminal in one line that
    /// renews itself, and otherwise in a plain line now and then. The part is
    /// NaN if the end is not known.
    void
    progress(double                   part,
             double                   time,
             double                   energy,
             const Space::Statistics &mesh);

    /// The closing lines. The @p accuracy is zero for a case without passes.
    void
    conclude(const Summary               &summary,
             double                       accuracy,
             const std::filesystem::path &folder);

    std::ostream &log;

  private:
    void
    clear_line();

    const bool                              speaks, is_terminal;
    bool                                    line_is_open = false;
    Stopwatch                               watch;
    std::set<std::string>                   warnings;
    std::optional<std::vector<std::string>> held;
    double first_part = 0, shown_part = 0, shown_at = 0;
  };
} // namespace hpmaxwell
