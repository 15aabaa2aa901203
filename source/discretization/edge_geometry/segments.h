#pragma once

#include "edges.h"

/// @file
/// Which cells share which functions.
namespace hpmaxwell
{
  /// A cell with edges, on any process.
  struct CellAtEdge
  {
    CellId        id;
    Extents       n;
    double        permittivity, permeability;
    unsigned int  owner;
    std::uint32_t cell; ///< Its number there.
  };

  /// A stretch of an edge that is as long as the longest cell around it. All of
  /// these cells take their factor along it from one polynomial.
  struct Segment
  {
    Interval     interval;
    unsigned int n; ///< Its modes: the fewest that a cell has along it.

    /// Each as a cell of the group, and one of its edges.
    std::vector<std::array<std::uint32_t, 2>> members;

    /// Whether they fill its Sector from end to end.
    bool is_surrounded;
  };

  /// Segments that have cells in common, with all their cells.
  struct SegmentGroup
  {
    std::vector<CellAtEdge> cells;
    std::vector<Segment>    segments;
  };

  /// The groups of all @p cells, in an order that no partition changes.
  std::vector<SegmentGroup>
  group_segments(const Edges &edges, std::vector<CellAtEdge> cells);
} // namespace hpmaxwell
