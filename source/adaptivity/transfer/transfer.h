#pragma once

#include <hpmaxwell/discretization/field.h>

/// @file
/// The \f$L^2\f$ projection between two spaces, by 1D matrices along each axis.
/// It goes straight from the old cells to the new, so it equals enriching
/// before merging and refining before reducing.
namespace hpmaxwell
{
  /// The projection of one block of @p field onto @p n modes of any cell that
  /// own cells of the field cover.
  void
  project_onto(const Field   &field,
               const CellId  &id,
               const Extents &n,
               unsigned int   block,
               double        *modes);

  /// The projection of @p field onto a space whose own cells cover the same.
  Field
  transfer(const Field &field, std::shared_ptr<const Space> space);

  /// The same for the elements that one own cell of @p result stores. They keep
  /// their shapes, so their modes are cut off or padded.
  void
  transfer_elements(const Field &field, Field &result, std::uint32_t cell);
} // namespace hpmaxwell
