#pragma once

#include "checkpoint.h"

namespace hpmaxwell
{
  /**
   * Turns the first record of a checkpoint of an earlier format into the
   * present form. The other records, with the cells, are the same in all
   * formats. This, with FormerState, is the only code that knows the earlier
   * formats:
   *
   * - Format 3 lacks what passes have measured beside the results, and the
   *   results of the monitors' earlier runs.
   * - Format 2 also lacks the passes, the losses and the grid.
   * - Format 1 also lacks the hysteresis of the strategy "hp".
   *
   * The run is to go on rightly, not to the same digits. What gives the stored
   * coefficients their meaning therefore stays: the grid, the absorbing layers
   * and the cells. It is kept as stored data, as defaults of entries, and by
   * the two settings of Grid::Layout. All else is done as in a new run.
   *
   * The @p given case is as the user has stated it. If the checkpoint @p file
   * is of another, that is an InputError. All processes must call it.
   */
  CheckpointHead
  upgrade(std::uint32_t                format,
          Archive                      record,
          const CaseDescription       &given,
          const Communicator          &communicator,
          const std::filesystem::path &file);
} // namespace hpmaxwell
