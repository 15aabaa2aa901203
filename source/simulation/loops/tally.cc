#include "tally.h"

#include <utility>

#include "discretization/parallel/memory.h"

namespace hpmaxwell
{
  Tally::Tally(const Stopwatch &watch, const Communicator &communicator)
    : watch(watch)
    , communicator(communicator)
  {
  }

  double
  Tally::seconds() const
  {
    return summary.seconds.total + watch.seconds();
  }

  void
  Tally::begin_pass(const double start)
  {
    const Summary before      = std::exchange(summary, {});
    summary.steps             = before.steps;
    summary.adaptations       = before.adaptations;
    summary.updates           = before.updates;
    summary.seconds           = before.seconds;
    summary.peak_memory_bytes = before.peak_memory_bytes;
    start_of_pass             = start;
    time_simulated            = 0;
  }

  void
  Tally::add_mesh(const Space::Statistics &mesh, const double duration)
  {
    Space::Statistics &most = summary.largest;
    most.cells              = std::max(most.cells, mesh.cells);
    most.dofs               = std::max(most.dofs, mesh.dofs);
    most.level              = std::max(most.level, mesh.level);
    most.degree             = std::max(most.degree, mesh.degree);
    most.level_difference =
      std::max(most.level_difference, mesh.level_difference);

    // A running mean, in which each mesh weighs as its duration.
    time_simulated += duration;
    summary.dofs_mean +=
      (mesh.dofs - summary.dofs_mean) * duration / time_simulated;
  }

  void
  Tally::add_work(const Tally &other)
  {
    summary.steps += other.summary.steps;
    summary.updates += other.summary.updates;
    summary.seconds.stepping += other.summary.seconds.stepping;
  }

  void
  Tally::add_warning(const std::string &text)
  {
    std::vector<std::string> &warnings = summary.warnings;
    if (std::find(warnings.begin(), warnings.end(), text) == warnings.end())
      warnings.push_back(text);
  }

  Summary
  Tally::total() const
  {
    Summary all       = summary;
    all.updates       = communicator.sum(summary.updates);
    all.seconds.total = seconds();
    all.peak_memory_bytes =
      std::max(summary.peak_memory_bytes, peak_bytes(communicator));
    return all;
  }

  void
  Tally::serialize(Archive &archive)
  {
    Summary stored = total();
    archive(start_of_pass,
            time_simulated,
            stored.end_time,
            stored.steps,
            stored.adaptations,
            stored.dofs_mean,
            stored.updates,
            stored.seconds,
            stored.peak_memory_bytes,
            stored.error_estimate,
            stored.warnings);
    archive(stored.largest.cells,
            stored.largest.dofs,
            stored.largest.level,
            stored.largest.degree,
            stored.largest.level_difference);
    if (!archive.is_loading())
      return;

    // The archive has the sum of the updates, which the first process keeps.
    summary = stored;
    if (communicator.rank != 0)
      summary.updates = 0;
  }
} // namespace hpmaxwell
