#pragma once

#include <hpmaxwell/model/box.h>

#include <TopoDS_Shape.hxx>

#include <vector>

/// @file
/// Which of many shapes may touch, in a time about proportional to their
/// number.
namespace hpmaxwell
{
  /// CAD programs write seven digits at the least, so two faces that are meant
  /// as one are closer than this fraction of the size of their solids.
  constexpr double contact_distance = 1e-6;

  /// A box around @p shape, which meets that of any shape that it touches.
  Box
  contact_box(const TopoDS_Shape &shape);

  /// Pairs of numbers.
  using ContactPairs = std::vector<std::pair<std::size_t, std::size_t>>;

  /// The @p boxes that meet, each pair once and with the lower number first.
  ContactPairs
  meeting_pairs(const std::vector<Box> &boxes);

  /// The numbers below @p n in rising sets, such that none of the @p pairs
  /// joins two sets.
  std::vector<std::vector<std::size_t>>
  connected_sets(std::size_t n, const ContactPairs &pairs);
} // namespace hpmaxwell
