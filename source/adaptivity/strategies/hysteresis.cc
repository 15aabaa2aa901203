#include "hysteresis.h"

#include <hpmaxwell/discretization/parcel.h>

namespace hpmaxwell
{
  namespace
  {
    /// A longer lull is worth coarsening for.
    constexpr std::uint32_t longest_lull = 8;

    /// How much longer each flip holds.
    constexpr std::uint32_t growth = 4;

    /// The bits of what the first cell has more of than the second. Degrees
    /// compare only between cells of one size.
    std::uint8_t
    excess(const CellId  &id,
           const Extents &n,
           const CellId  &other,
           const Extents &other_n)
    {
      unsigned int bits = 0;
      for (unsigned int d = 0; d < 3; ++d)
        bits |= (id.level == other.level && n[d] > other_n[d]) << d |
                (id.level[d] > other.level[d]) << (3 + d);
      return bits;
    }
  } // namespace

  bool
  Hysteresis::is_recent(const Memory &memory) const
  {
    return now - memory.lost_at <= longest_lull;
  }

  /// The cells may have been dealt out anew since they were noted.
  std::vector<Hysteresis::Memory>
  Hysteresis::by_cell(const Space &space) const
  {
    const Topology     &topology = *space.topology;
    std::vector<Memory> all(space.n_cells);
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      all[c] = {topology.ids[c], space.n(c)};

    const auto file = [&](const Memory &memory) {
      bool is_own = false;
      topology.index.for_each(memory.id.span(), [&](const std::uint32_t c) {
        if ((is_own = c < space.n_cells))
          all[c] = memory;
      });
      return is_own;
    };
    const std::vector<Span> lands =
      territories({topology.ids.begin(), topology.ids.begin() + space.n_cells},
                  space.communicator);
    std::vector<std::vector<Memory>> outgoing(lands.size());
    for (const Memory &memory : memories)
      if (!file(memory))
        for (std::size_t rank = 0; rank < lands.size(); ++rank)
          if (lands[rank].overlaps(memory.id.span()))
            outgoing[rank].push_back(memory);
    for (const std::vector<Memory> &incoming :
         space.communicator.exchange(outgoing))
      std::for_each(incoming.begin(), incoming.end(), file);
    return all;
  }

  void
  Hysteresis::change(Memory &memory, const CellId &id, const Extents &n) const
  {
    const std::uint8_t gained = excess(id, n, memory.id, memory.n),
                       lost   = excess(memory.id, memory.n, id, n);
    if (memory.lost && !is_recent(memory))
      memory = {};
    if (gained & memory.lost)
      {
        memory.held_for =
          growth * std::min(memory.held_for + now - memory.lost_at, 1U << 24);
        memory.held_until = now + memory.held_for;
        memory.lost       = 0;
      }
    else if (gained)
      memory.held_until = std::max(memory.held_until, now + 1);
    if (lost)
      {
        memory.lost |= lost;
        memory.lost_at = now;
      }
  }

  void
  Hysteresis::note(const Space &before, const Space &after)
  {
    const std::vector<Memory> old = by_cell(before);
    communicator                  = &after.communicator;
    ++now;
    memories.clear();
    for (std::uint32_t c = 0; c < after.n_cells; ++c)
      {
        // A merged cell has the memories of all its children.
        Memory     sum{after.topology->ids[c], after.n(c)};
        const auto add = [&](const std::uint32_t source) {
          Memory memory = old[source];
          change(memory, sum.id, sum.n);
          sum.lost |= memory.lost;
          for (const auto time :
               {&Memory::lost_at, &Memory::held_for, &Memory::held_until})
            sum.*time = std::max(sum.*time, memory.*time);
        };
        if (before.topology == after.topology)
          add(c);
        else
          before.topology->index.for_each(sum.id.span(), add);
        if (after.n_modes(c) > 0 &&
            (sum.lost || sum.held_for > 0 || sum.held_until > now))
          memories.push_back(sum);
      }
  }

  void
  Hysteresis::add_demands(const Grid &grid, std::vector<Demand> &demands) const
  {
    for (const Memory &memory : memories)
      if (memory.held_until > now)
        {
          const Point center = grid.box(memory.id).center();
          Demand     &demand = demands.emplace_back();
          demand.region      = {center, center};
          demand.level       = memory.id.level;
          for (unsigned int d = 0; d < 3; ++d)
            demand.keep[d].fill(memory.n[d] - 1);
        }
  }

  void
  Hysteresis::serialize(Archive &archive)
  {
    // After loading, every process has all of them, which does no harm.
    if (!communicator || archive.is_loading())
      return archive(now, memories);
    std::vector<Memory> all;
    for (const std::vector<Memory> &some : communicator->gather(memories))
      all.insert(all.end(), some.begin(), some.end());
    archive(now, all);
  }
} // namespace hpmaxwell
