#pragma once

#include <hpmaxwell/discretization/field.h>

/// @file
/// What a run needs and has, in bytes, over all of its processes. They must
/// call the functions that measure together.
namespace hpmaxwell
{
  /// An estimate for a run with so many cells and modes.
  double
  bytes_needed(const Grid         &grid,
               const Communicator &communicator,
               double              n_cells,
               double              n_modes,
               Precision           precision);

  /// What the machines, control groups and resource limits allow.
  double
  bytes_available(const Communicator &communicator);

  /// The sum of the largest resident sizes that the processes have had.
  double
  peak_bytes(const Communicator &communicator);
} // namespace hpmaxwell
