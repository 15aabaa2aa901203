#pragma once

#include <hpmaxwell/discretization/topology.h>

#include "cut_geometry.h"

/// @file
/// Which cells of a mesh are coupled through the elements of cut cells.
namespace hpmaxwell
{
  /// Calls @p visit with each cell of @p index beyond the patch of a face.
  template <typename Visitor>
  void
  for_each_cell_beyond(const CellIndex &index,
                       const CutFace   &face,
                       const Visitor   &visit)
  {
    if (face.beyond == CutFace::Beyond::cells && !face.is_negligible)
      index.for_each_wrapped(CutGeometry::beyond(face.patches[0], face.side),
                             visit);
  }

  /// Pairs of an own cell and a cell that it is coupled to, each once.
  std::vector<std::array<std::uint32_t, 2>>
  links_through_elements(const Topology &topology);

  /// Appends to @p ids, which has the own cells first, the coupled cells that
  /// lie beyond deal.II's ghosts. All processes must call it.
  void
  add_distant_ghosts(const CutGeometry         &geometry,
                     const Communicator        &communicator,
                     std::vector<CellId>       &ids,
                     std::vector<unsigned int> &ghost_owners);
} // namespace hpmaxwell
