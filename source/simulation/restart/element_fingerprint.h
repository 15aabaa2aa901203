#pragma once

#include <hpmaxwell/discretization/space.h>
#include <hpmaxwell/model/archive.h>

/// @file
/// The coefficients of a cut cell have a meaning only together with the shapes
/// of its elements and the frames of their polynomials. Format 3 does not
/// describe these, so they are found anew, and it keeps only a number that
/// changes with them. All processes call the function together.
namespace hpmaxwell
{
  /// Refuses the checkpoint @p file if @p space has other elements than it had.
  /// It does nothing if there are none, or if the checkpoint describes them.
  void
  check_fingerprint_of_elements(const Space                 &space,
                                Archive                     &archive,
                                const std::filesystem::path &file);
} // namespace hpmaxwell
