#pragma once

#include "case_identity.h"
#include "discretization/parallel/cell_batch.h"

namespace hpmaxwell
{
  /// The first record of a checkpoint, which has all but the cells.
  struct CheckpointHead
  {
    void
    serialize(Archive &archive);

    CaseIdentity identity;
    Grid::Layout layout;

    /// What the Journal and then the PassSolver have saved on the first
    /// process.
    std::string state;

    std::uint64_t n_batches = 0; ///< The number of the other records.
  };

  /**
   * The file from which a run goes on; doc/formats.md gives its format. It is
   * written beside the last one, and replaces that only once the disk has all
   * of it. All processes call the functions together.
   */
  struct Checkpoint
  {
    static constexpr const char *name = "checkpoint.bin";

    /// The format that is written. Earlier ones are read through upgrade().
    static constexpr std::uint32_t format = 4;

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

    /// Saves the first process's @p head, and the @p field of all unless that
    /// is null.
    static void
    write(const std::filesystem::path &folder,
          CheckpointHead               head,
          const Communicator          &communicator,
          const Field                 *field);

    /// Loads the checkpoint in @p folder. A file that is missing, damaged or
    /// not of the @p given case is an InputError.
    Checkpoint(const std::filesystem::path &folder,
               const CaseDescription       &given,
               const Communicator          &communicator);

    CheckpointHead         head;
    std::vector<CellBatch> batches; ///< This process's share of the cells.
  };
} // namespace hpmaxwell
