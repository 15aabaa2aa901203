#pragma once

#include <hpmaxwell/discretization/communicator.h>

namespace hpmaxwell
{
  /// Groups of processes, such as those with faces on one port. Each group sums
  /// among its members, and the other processes take no part.
  class RankGroups
  {
  public:
    /// Takes the groups that this process is in, in ascending order. All
    /// processes must call it.
    RankGroups(const Communicator              &communicator,
               unsigned int                     n_groups,
               const std::vector<unsigned int> &own_groups);
    RankGroups(const RankGroups &) = delete;
    ~RankGroups();

    /// For each g of @p groups, sums the @p values from `starts[g]` to
    /// `starts[g + 1]` over its members. All of these must name it.
    void
    sum(const std::vector<unsigned int> &groups,
        const std::vector<std::size_t>  &starts,
        std::vector<double>             &values) const;

    /// By group, its lowest rank, or zero if it has none.
    std::vector<unsigned int> first;

  private:
    /// By group. It is null unless this process is one of several members.
    std::vector<MPI_Comm> shared;
  };
} // namespace hpmaxwell
