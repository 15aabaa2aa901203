#pragma once

#include <hpmaxwell/discretization/sampling.h>

#include "edge_space.h"

/// @file
/// Between the numbers of edge functions and other fields.
namespace hpmaxwell
{
  /// The field is infinite on an edge. A point that is nearer than this part of
  /// its cell gets the value at that distance.
  constexpr double closest_to_edge = 1e-6;

  /// EdgeBasis::values() for a position in an own cell with edges.
  std::vector<Point>
  edge_functions_at(const Space  &space,
                    std::uint32_t cell,
                    const Point  &position,
                    double        closest = closest_to_edge);

  /// Adds to @p value the sum of these @p functions with their @p numbers.
  void
  add_edge_functions(const std::vector<Point> &functions,
                     const double             *numbers,
                     FieldValue               &value);

  /// Sets @p numbers to the projection of a function that is zero outside a
  /// @p part of an own cell with edges.
  void
  project_onto_edges(const FieldFunction &function,
                     const Space         &space,
                     std::uint32_t        cell,
                     const Box           &part,
                     double              *numbers);

  /// The change in the mean square of the difference between an own cell's
  /// field and a function, when the cell's edge functions are counted beside
  /// its polynomials. It is zero for a cell without edges, and negative if they
  /// help.
  double
  edge_error(const Field         &field,
             std::uint32_t        cell,
             const FieldFunction &function);

  /// Completes the projection of @p field onto an own cell of @p result, which
  /// has that of the polynomials: it adds what edge functions give and take.
  void
  transfer_edges(const Field &field, Field &result, std::uint32_t cell);

  /// Ends such a transfer of all cells. All processes must call it.
  void
  finish_edge_transfer(const Field &field, Field &result);
} // namespace hpmaxwell
