#pragma once

#include <hpmaxwell/discretization/cell_batch.h>

namespace hpmaxwell
{
  /**
   * The file from which a run goes on; doc/clusters.md gives its format. It is
   * written beside the last one, and replaces that only once the disk has all
   * of it. All processes call the functions together.
   */
  struct Checkpoint
  {
    static constexpr const char *name = "checkpoint.bin";

    static void
    declare_parameters(const Section &root);

    /// The time between checkpoints; infinity for never.
    static double
    interval(const Section &root);

    /// Whether @p folder holds a file that starts as a checkpoint does.
    static bool
    exists_in(const std::filesystem::path &folder);

    /// Whether that is of the start of a first pass, and so holds no work.
    static bool
    is_of_start(const std::filesystem::path &folder);

    /// Saves the first process's @p state, and the @p field of all unless that
    /// is null.
    static void
    write(const std::filesystem::path &folder,
          const Parameters            &parameters,
          const std::string           &state,
          const Grid                  &grid,
          const Communicator          &communicator,
          const Field                 *field);

    /// How much to load.
    enum class Part
    {
      head, ///< The layout and the state.
      all   ///< Also a share of the cells.
    };

    /// A file that is missing, damaged or of another case is an InputError.
    Checkpoint(const std::filesystem::path &folder,
               const Parameters            &parameters,
               const Communicator          &communicator,
               Part                         part);

    /// Formats 1 and 2 hold none, and were written with version 1.
    Grid::Layout           layout{1};
    Archive                state;
    std::vector<CellBatch> batches;

    /// What the case must state to go on as it was stored, where a default has
    /// changed since.
    std::vector<std::string> assignments;
  };
} // namespace hpmaxwell
