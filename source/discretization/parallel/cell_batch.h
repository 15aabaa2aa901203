#pragma once

#include <hpmaxwell/discretization/field.h>
#include <hpmaxwell/discretization/mesh.h>
#include <hpmaxwell/model/archive.h>

/// @file
/// Cells on their way to another process, or into a checkpoint.
namespace hpmaxwell
{
  /// Some cells with their degrees and coefficients.
  struct CellBatch
  {
    /// Appends an own cell of @p field.
    void
    add(const Field &field, std::uint32_t cell);

    /// Saves or loads it.
    void
    serialize(Archive &archive);

    /// The number of coefficients of one of its cells.
    std::size_t
    size(const Geometry &geometry, std::size_t i) const;

    std::vector<CellId>  ids;     ///< The cells.
    std::vector<Extents> extents; ///< Their numbers of modes.
    std::vector<double>  values;  ///< All their blocks.
  };

  /// By process, a box around its own @p cells. All processes must call it.
  std::vector<Span>
  rank_bounding_boxes(const std::vector<CellId> &cells,
                      const Communicator        &communicator);

  /// The field on @p mesh that the batches of all processes make up, together
  /// with the cells of @p kept that are still own ones. All processes must call
  /// it.
  Field
  redistribute(Mesh                         &mesh,
               const std::vector<CellBatch> &batches,
               Precision                     precision,
               const Field                  *kept = nullptr);

  /// Deals the cells of @p mesh out by their @p weights, and moves the field
  /// along. All processes must call it.
  void
  rebalance(Mesh &mesh, const std::vector<unsigned int> &weights, Field &field);
} // namespace hpmaxwell
