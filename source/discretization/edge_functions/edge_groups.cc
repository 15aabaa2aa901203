#include "edge_groups.h"

#include <set>

#include "edge_space.h"

namespace hpmaxwell
{
  namespace
  {
    /// The cells with edges of all processes. A group may reach further than
    /// the layer of ghost cells, so every process needs them all.
    std::vector<CellAtEdge>
    gather_cells(const Space &space, const std::vector<std::uint32_t> &cells)
    {
      std::vector<CellAtEdge> own, all;
      own.reserve(cells.size());
      for (const std::uint32_t c : cells)
        own.push_back({space.topology->ids[c],
                       space.n(c),
                       space.topology->material(c).permittivity,
                       space.topology->material(c).permeability,
                       space.communicator.rank,
                       c});
      for (const std::vector<CellAtEdge> &some : space.communicator.gather(own))
        all.insert(all.end(), some.begin(), some.end());
      return all;
    }

    /// The projection of a group. Groups along a uniform edge are alike, so it
    /// is cached under a key of all that it depends on: the cells' bases and
    /// materials, and where each cell lies within each segment.
    std::shared_ptr<const GroupProjection>
    projection_of(const Edges &edges, const SegmentGroup &group)
    {
      GroupProjection::Bases bases;
      Cache::Key             key;
      for (const CellAtEdge &cell : group.cells)
        key.insert(
          key.end(),
          {double(bases.emplace_back(basis_of(edges, cell.id, cell.n))->serial),
           cell.permittivity,
           cell.permeability});
      for (const Segment &segment : group.segments)
        for (const auto &[cell, edge] : segment.members)
          {
            const Interval own =
              group.cells[cell].id.interval(bases[cell]->edges[edge].axis);
            const unsigned int finer = own.level - segment.interval.level;
            key.insert(key.end(),
                       {double(&segment - group.segments.data()),
                        double(cell),
                        double(edge),
                        double(own.index % (1U << finer) + (1U << finer))});
          }
      return edges.cache.get<GroupProjection>(key, group, bases);
    }
  } // namespace

  EdgeGroups::EdgeGroups(const Space                      &space,
                         const Edges                      &edges,
                         const std::vector<std::uint32_t> &cells)
    : communicator(space.communicator)
  {
    const std::vector<SegmentGroup> all =
      group_segments(edges, gather_cells(space, cells));

    // For each group, note where this process stores its own cells'
    // coefficients, and which other processes have cells in it.
    for (const SegmentGroup &each : all)
      {
        Group group{std::uint32_t(own_cells.size()), {}, {}, nullptr, 0};
        std::vector<std::uint32_t> &own = own_cells.emplace_back();
        std::set<unsigned int>      partners;
        for (const CellAtEdge &cell : each.cells)
          {
            const CellLayout layout(space.topology->geometry, cell.id, false);
            Member          &member = group.members.emplace_back(Member{
              cell.owner, n_components * layout.n_edge_modes(cell.n), 0});
            if (cell.owner != communicator.rank)
              partners.insert(cell.owner);
            else
              member.offset = space.offset(own.emplace_back(cell.cell)) +
                              layout.edge_offset(cell.n);
          }
        for (const Segment &segment : each.segments)
          for (const auto &member : segment.members)
            if (const CellAtEdge &cell = each.cells[member[0]];
                !segment.is_surrounded && cell.owner == communicator.rank)
              exposed.push_back(cell.cell);
        group.partners.assign(partners.begin(), partners.end());
        if (!own.empty())
          groups.push_back(std::move(group));
      }
    std::sort(exposed.begin(), exposed.end());

    communicator.collectively([&] {
      communicator.in_parallel(groups.size(),
                               1,
                               [&](const std::size_t g, std::size_t) {
                                 groups[g].projection =
                                   projection_of(edges, all[groups[g].number]);
                               });
    });

    // Each group gets its own work space, so that threads need no locks.
    std::size_t size = 0;
    for (Group &group : groups)
      size = (group.room = size) + group.projection->room_size;
    rooms.resize(size);
  }

  /// Copies the coefficients of other processes' cells into the groups' work
  /// spaces, and calls @p meanwhile while the messages are under way. Both ends
  /// list the groups and their cells in the same order, so a message needs no
  /// indices.
  template <typename Number>
  void
  EdgeGroups::exchange(const Number                     *data,
                       const std::vector<std::uint32_t> &some,
                       const std::function<void()>      &meanwhile) const
  {
    struct Messages
    {
      std::vector<double> outgoing, incoming;
      std::size_t         n_read = 0;
    };
    std::map<unsigned int, Messages> by_rank;
    for (const std::uint32_t g : some)
      for (const unsigned int partner : groups[g].partners)
        for (const auto &[owner, size, offset] : groups[g].members)
          if (auto &[outgoing, incoming, n_read] = by_rank[partner];
              owner == partner)
            incoming.resize(incoming.size() + size);
          else if (const Number *first =
                     data + std::size_t(n_components) * offset;
                   owner == communicator.rank)
            outgoing.insert(outgoing.end(), first, first + size);

    std::vector<MPI_Request> requests(2 * by_rank.size());
    MPI_Request             *request = requests.data();
    for (auto &[rank, messages] : by_rank)
      {
        auto &[outgoing, incoming, n_read] = messages;
        MPI_Irecv(incoming.data(),
                  incoming.size(),
                  MPI_DOUBLE,
                  rank,
                  3,
                  communicator.mpi,
                  request++);
        MPI_Isend(outgoing.data(),
                  outgoing.size(),
                  MPI_DOUBLE,
                  rank,
                  3,
                  communicator.mpi,
                  request++);
      }
    meanwhile();
    MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);

    for (const std::uint32_t g : some)
      {
        double *room = &rooms[groups[g].room];
        for (const Member &member : groups[g].members)
          {
            if (member.owner != communicator.rank)
              {
                Messages &from = by_rank[member.owner];
                std::copy_n(&from.incoming[from.n_read], member.size, room);
                from.n_read += member.size;
              }
            room += member.size;
          }
      }
  }

  /// Gathers the own cells' coefficients beside those that exchange() has
  /// brought, projects them all, and writes the own ones back. Every process
  /// with a cell in the group does the same sums, so no second message is
  /// needed.
  template <typename Number>
  void
  EdgeGroups::project(Number *data, const Group &group) const
  {
    const auto for_each_own = [&](const auto &visit) {
      std::size_t start = 0;
      for (const auto &[owner, size, offset] : group.members)
        {
          if (owner == communicator.rank)
            visit(data + std::size_t(n_components) * offset, size, start);
          start += size;
        }
    };
    double *room = &rooms[group.room];
    for_each_own([&](Number *own, const unsigned size, const std::size_t at) {
      std::copy_n(own, size, room + at);
    });
    const double *results = group.projection->apply(room);
    for_each_own([&](Number *own, const unsigned size, const std::size_t at) {
      std::copy_n(results + at, size, own);
    });
  }

  void
  EdgeGroups::share(Field &field, const std::vector<std::uint32_t> &some) const
  {
    with_number(field.precision(), [&](auto zero) {
      auto      *data        = field.data<decltype(zero)>();
      const auto project_all = [&](const std::vector<std::uint32_t> &list) {
        communicator.in_parallel(
          list.size(), 8, [&](const std::size_t begin, const std::size_t end) {
            for (std::size_t i = begin; i < end; ++i)
              project(data, groups[list[i]]);
          });
      };
      if (communicator.size == 1)
        return project_all(some);

      // The groups that lie wholly on this process hide the time of the
      // messages.
      std::vector<std::uint32_t> local, shared;
      for (const std::uint32_t g : some)
        (groups[g].partners.empty() ? local : shared).push_back(g);
      exchange(data, shared, [&] { project_all(local); });
      project_all(shared);
    });
  }
} // namespace hpmaxwell
