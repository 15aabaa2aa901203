#pragma once

#include <mpi.h>

#include <cstdint>
#include <vector>

namespace hpmaxwell
{
  /// By rank, the sizes of the messages that are to come, given those that
  /// this process has for the others. Only processes with a message between
  /// them talk to each other. All processes must call it.
  std::vector<std::uint64_t>
  incoming_sizes(const std::vector<std::uint64_t> &outgoing, MPI_Comm mpi);
} // namespace hpmaxwell
