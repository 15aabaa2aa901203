#include "cell_list.h"

namespace hpmaxwell
{
  CellList::CellList(const Space &space, std::vector<std::uint32_t> members)
    : cells(std::move(members))
  {
    for (const std::uint32_t cell : cells)
      {
        costs.push_back(costs.back() + space.cost(cell));
        n_modes += space.layout(cell).n_shared_modes(space.n(cell));
      }
  }

  double
  CellList::update(const CellUpdate   &update_range,
                   const StageVectors &stage,
                   const unsigned int  most_threads) const
  {
    const std::size_t   n     = cells.size();
    const std::uint64_t total = costs[n];
    const auto sweep = [&](const std::size_t begin, const std::size_t end) {
      update_range(cells.data() + begin, cells.data() + end, stage);
    };
    const Communicator &communicator = stage.source.space().communicator;

    // Waking a thread costs as much as some hundred modes. A small list gets
    // one part a thread, which then stays in that thread's cache.
    const unsigned int n_threads =
      std::min<std::uint64_t>(most_threads, total / 1000);
    if (n_threads < 2)
      sweep(0, n);
    else
      {
        const unsigned int n_parts =
          n_threads *
          std::clamp<std::uint64_t>(total / n_threads / 10000, 1, 32);
        const auto first = [&](const unsigned int part) {
          return std::lower_bound(costs.begin(),
                                  costs.begin() + n,
                                  total * part / n_parts) -
                 costs.begin();
        };
        if (n_parts == n_threads)
#pragma omp parallel for schedule(static) num_threads(communicator.n_threads)
          for (unsigned int part = 0; part < n_parts; ++part)
            sweep(first(part), first(part + 1));
        else
          communicator.in_parallel(n_parts,
                                   1,
                                   [&](const std::size_t part, std::size_t) {
                                     sweep(first(part), first(part + 1));
                                   });
      }
    return n_modes;
  }
} // namespace hpmaxwell
