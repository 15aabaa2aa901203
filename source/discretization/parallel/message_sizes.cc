#include "message_sizes.h"

#include <deal.II/base/mpi_consensus_algorithms.h>

namespace hpmaxwell
{
  std::vector<std::uint64_t>
  incoming_sizes(const std::vector<std::uint64_t> &outgoing, MPI_Comm mpi)
  {
    namespace MPI = dealii::Utilities::MPI;
    std::vector<unsigned int> targets;
    for (unsigned int rank = 0, own = MPI::this_mpi_process(mpi);
         rank < outgoing.size();
         ++rank)
      if (rank != own && outgoing[rank] > 0)
        targets.push_back(rank);

    std::vector<std::uint64_t> incoming(outgoing.size());
    MPI::ConsensusAlgorithms::nbx<std::uint64_t>(
      targets,
      [&](const unsigned int to) { return outgoing[to]; },
      [&](const unsigned int from, const std::uint64_t &size) {
        incoming[from] = size;
      },
      mpi);
    return incoming;
  }
} // namespace hpmaxwell
