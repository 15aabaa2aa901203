#include "rank_groups.h"

namespace hpmaxwell
{
  RankGroups::RankGroups(const Communicator              &communicator,
                         const unsigned int               n_groups,
                         const std::vector<unsigned int> &own_groups)
    : first(n_groups)
    , shared(n_groups, MPI_COMM_NULL)
  {
    const auto                    by_rank = communicator.gather(own_groups);
    std::vector<std::vector<int>> members(n_groups);
    for (unsigned int rank = 0; rank < communicator.size; ++rank)
      for (const unsigned int g : by_rank[rank])
        {
          members[g].push_back(rank);
          first[g] = members[g].front();
        }

    for (const unsigned int g : own_groups)
      if (const std::vector<int> &ranks = members[g]; ranks.size() > 1)
        {
          MPI_Group all = MPI_GROUP_NULL, some = MPI_GROUP_NULL;
          MPI_Comm_group(communicator.mpi, &all);
          MPI_Group_incl(all, ranks.size(), ranks.data(), &some);
          MPI_Comm_create_group(communicator.mpi, some, 4, &shared[g]);
          MPI_Group_free(&some);
          MPI_Group_free(&all);
        }
  }

  RankGroups::~RankGroups()
  {
    for (MPI_Comm &mpi : shared)
      if (mpi != MPI_COMM_NULL)
        MPI_Comm_free(&mpi);
  }

  void
  RankGroups::sum(const std::vector<unsigned int> &groups,
                  const std::vector<std::size_t>  &starts,
                  std::vector<double>             &values) const
  {
    // All start before any is awaited, so no group waits for another's members.
    std::vector<MPI_Request> requests;
    for (const unsigned int g : groups)
      if (shared[g] != MPI_COMM_NULL)
        MPI_Iallreduce(MPI_IN_PLACE,
                       &values[starts[g]],
                       starts[g + 1] - starts[g],
                       MPI_DOUBLE,
                       MPI_SUM,
                       shared[g],
                       &requests.emplace_back());
    if (!requests.empty())
      MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
  }
} // namespace hpmaxwell
