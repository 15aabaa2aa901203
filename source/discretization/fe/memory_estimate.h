#pragma once

#include <hpmaxwell/discretization/cut_cells.h>
#include <hpmaxwell/discretization/topology.h>

/// @file
/// What a run takes besides the cells and vectors of bytes_needed(), foreseen
/// before it is allocated. Sizes are in bytes, for all processes together.
namespace hpmaxwell
{
  /// The modes of an own cell.
  using ModesOfCell = std::function<Extents(std::uint32_t)>;

  /// The matrices of the cut cells. All processes must call it.
  double
  cut_cell_bytes(const Topology &topology, const ModesOfCell &n);

  /// Those of edge functions and of lossy walls. All processes must call it.
  double
  metal_bytes(const Topology &topology, const ModesOfCell &n);

  /// The program with its libraries, and the entries of the objects.
  double
  program_bytes(const Grid &grid, const Communicator &communicator);

  /// What counts against a memory limit, if the case takes @p bytes. The
  /// program and the bytes @p of_buffers are added once the case is larger
  /// than the program, so that a limit below its size still has a meaning.
  double
  counted_bytes(double              bytes,
                const Grid         &grid,
                const Communicator &communicator,
                double              of_buffers = 0);

  /**
   * Refuses cut cells that are to be bisected so often that they would not fit
   * into CutCells::Settings::memory. It judges by the area of coarse facets,
   * since the fine ones alone can take gigabytes.
   *
   * @p level is the least of all cut cells.
   */
  void
  refuse_too_fine_surfaces(const Grid               &grid,
                           const Communicator       &communicator,
                           const CutCells::Settings &settings,
                           unsigned int              level);

  /// Refuses @p n_cells cut cells unless they fit into the @p memory of one
  /// process, each of which holds them all.
  void
  check_cut_cells(const Grid &grid, double n_cells, double memory);
} // namespace hpmaxwell
