#include "edge_sharing.h"

#include <numeric>

#include "discretization/edge_functions/edge_groups.h"
#include "discretization/edge_functions/edge_space.h"

namespace hpmaxwell
{
  EdgeSharing::EdgeSharing(const EdgeSpace &edges)
    : edges(edges)
    , groups(edges.groups->size())
  {
    std::iota(groups.begin(), groups.end(), 0);
  }

  std::unique_ptr<SystemTerm>
  EdgeSharing::restricted_to(const MaxwellOperator::CellFilter &accepts) const
  {
    auto part = std::make_unique<EdgeSharing>(edges);
    part->groups.clear();
    for (const std::uint32_t group : groups)
      if (accepts(edges.groups->any_cell(group)))
        part->groups.push_back(group);
    return part->groups.empty() ? nullptr : std::move(part);
  }

  void
  EdgeSharing::list_cells(std::vector<std::uint32_t> &cells) const
  {
    cells.insert(cells.end(), edges.cells.begin(), edges.cells.end());
  }

  void
  EdgeSharing::list_groups(std::vector<std::vector<std::uint32_t>> &all) const
  {
    all.insert(all.end(),
               edges.groups->own_cells.begin(),
               edges.groups->own_cells.end());
  }

  void
  EdgeSharing::after_sweep(const SystemStage &stage)
  {
    edges.groups->share(stage.result.field, groups);
  }
} // namespace hpmaxwell
