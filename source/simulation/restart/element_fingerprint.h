#pragma once

#include <hpmaxwell/discretization/space.h>
#include <hpmaxwell/model/archive.h>

/// @file
/// The coefficients of a cut cell have a meaning only together with the shapes
/// of its elements and the frames of their polynomials. A checkpoint keeps a
/// number that changes with these. All processes call the functions together.
namespace hpmaxwell
{
  void
  save_fingerprint_of_elements(const Space &space, Archive &archive);

  /// Refuses the checkpoint @p file if @p space has other elements than it had.
  void
  check_fingerprint_of_elements(const Space                 &space,
                                Archive                     &archive,
                                const std::filesystem::path &file);
} // namespace hpmaxwell
