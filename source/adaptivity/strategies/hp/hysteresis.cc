#include "hysteresis.h"

#include "adaptivity/tuning.h"
#include "discretization/parallel/cell_batch.h"

namespace hpmaxwell
{
  namespace
  {
    /// Where the first cell is finer than the second: bit d is set for a higher
    /// degree along axis d, and bit 3 + d for a higher level. Degrees are
    /// compared only between cells of one size.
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
  Hysteresis::is_recent(const CellHistory &history) const
  {
    return now - history.lost_at <= tuning::longest_coarse;
  }

  /// The history of each own cell. The mesh may have been partitioned anew
  /// since they were noted, so a history whose cell has left is sent to the
  /// processes that may own it.
  std::vector<Hysteresis::CellHistory>
  Hysteresis::by_cell(const Space &space) const
  {
    const Topology          &topology = *space.topology;
    std::vector<CellHistory> all(space.n_cells);
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      all[c] = {topology.ids[c], space.n(c)};

    const auto file = [&](const CellHistory &history) {
      bool is_own = false;
      topology.index.for_each(history.id.span(), [&](const std::uint32_t c) {
        if ((is_own = c < space.n_cells))
          all[c] = history;
      });
      return is_own;
    };
    const std::vector<Span> rank_boxes =
      rank_bounding_boxes({topology.ids.begin(),
                           topology.ids.begin() + space.n_cells},
                          space.communicator);
    std::vector<std::vector<CellHistory>> outgoing(rank_boxes.size());
    for (const CellHistory &history : histories)
      if (!file(history))
        for (std::size_t rank = 0; rank < rank_boxes.size(); ++rank)
          if (rank_boxes[rank].overlaps(history.id.span()))
            outgoing[rank].push_back(history);
    for (const std::vector<CellHistory> &incoming :
         space.communicator.exchange(outgoing))
      std::for_each(incoming.begin(), incoming.end(), file);
    return all;
  }

  /// Updates a history for a cell that has become @p id with the modes @p n.
  void
  Hysteresis::change(CellHistory   &history,
                     const CellId  &id,
                     const Extents &n) const
  {
    const std::uint8_t gained = excess(id, n, history.id, history.n),
                       lost   = excess(history.id, history.n, id, n);
    // A coarsening that has lasted undoes one growth of the hold.
    if (history.lost && !is_recent(history))
      {
        history.lost = 0;
        history.held_for /= tuning::hold_growth;
      }

    // Regaining what was lost recently is a flip. The cell then holds for
    // hold_growth times the sum of its last hold and the time that it was
    // coarse. Any other gain holds through the next adaptation.
    if (gained & history.lost)
      {
        history.held_for =
          tuning::hold_growth *
          std::min(history.held_for + now - history.lost_at, 1U << 24);
        history.held_until = now + history.held_for;
        history.lost       = 0;
      }
    else if (gained)
      history.held_until = std::max(history.held_until, now + 1);
    if (lost)
      {
        history.lost |= lost;
        history.lost_at = now;
      }
  }

  void
  Hysteresis::note(const Space &before, const Space &after)
  {
    const std::vector<CellHistory> old = by_cell(before);
    communicator                       = &after.communicator;
    ++now;
    histories.clear();
    for (std::uint32_t c = 0; c < after.n_cells; ++c)
      {
        // A merged cell has the histories of all its children.
        CellHistory sum{after.topology->ids[c], after.n(c)};
        const auto  add = [&](const std::uint32_t source) {
          CellHistory history = old[source];
          change(history, sum.id, sum.n);
          sum.lost |= history.lost;
          for (const auto time : {&CellHistory::lost_at,
                                  &CellHistory::held_for,
                                  &CellHistory::held_until})
            sum.*time = std::max(sum.*time, history.*time);
        };
        if (before.topology == after.topology)
          add(c);
        else
          before.topology->index.for_each(sum.id.span(), add);
        if (after.n_modes(c) > 0 &&
            (sum.lost || sum.held_for > 0 || sum.held_until > now))
          histories.push_back(sum);
      }
  }

  void
  Hysteresis::add_demands(const Grid &grid, std::vector<Demand> &demands) const
  {
    for (const CellHistory &history : histories)
      if (history.held_until > now)
        {
          const Point center = grid.box(history.id).center();
          Demand     &demand = demands.emplace_back();
          demand.region      = {center, center};
          demand.level       = history.id.level;
          for (unsigned int d = 0; d < 3; ++d)
            demand.keep[d].fill(history.n[d] - 1);
        }
  }

  void
  Hysteresis::serialize(Archive &archive)
  {
    // After loading, every process has all of them, which does no harm.
    if (!communicator || archive.is_loading())
      return archive(now, histories);
    std::vector<CellHistory> all;
    for (const std::vector<CellHistory> &some : communicator->gather(histories))
      all.insert(all.end(), some.begin(), some.end());
    archive(now, all);
  }
} // namespace hpmaxwell
