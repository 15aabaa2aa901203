#pragma once

#include <hpmaxwell/discretization/field.h>

#include "group_projection.h"

namespace hpmaxwell
{
  /// The groups of cells that share edge functions. Every process knows all
  /// groups, and projects those in which it has cells.
  class EdgeGroups
  {
  public:
    /// Takes the own @p cells with edges. All processes must call it.
    EdgeGroups(const Space                      &space,
               const Edges                      &edges,
               const std::vector<std::uint32_t> &cells);

    /// The number of those in which this process has cells.
    std::size_t
    size() const
    {
      return groups.size();
    }

    /// An own cell of one of these.
    std::uint32_t
    any_cell(const std::uint32_t group) const
    {
      return own_cells[groups[group].number][0];
    }

    /// Projects some of them, in ascending order. The other processes with
    /// cells in these must do the same.
    void
    share(Field &field, const std::vector<std::uint32_t> &some) const;

    /// By group, among those of all processes.
    std::vector<std::vector<std::uint32_t>> own_cells;

    /// The own cells, ascending, with an edge that others do not surround.
    std::vector<std::uint32_t> exposed;

  private:
    struct Member
    {
      unsigned int  owner, size;
      std::uint32_t offset; ///< Of its edge modes, if it is an own cell.
    };

    struct Group
    {
      std::uint32_t                          number;
      std::vector<Member>                    members;
      std::vector<unsigned int>              partners; ///< Other owners.
      std::shared_ptr<const GroupProjection> projection;
      std::size_t                            room;
    };

    template <typename Number>
    void
    exchange(const Number                     *data,
             const std::vector<std::uint32_t> &some,
             const std::function<void()>      &meanwhile) const;

    template <typename Number>
    void
    project(Number *data, const Group &group) const;

    const Communicator         &communicator;
    std::vector<Group>          groups;
    mutable std::vector<double> rooms;
  };
} // namespace hpmaxwell
