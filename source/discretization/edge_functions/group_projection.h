#pragma once

#include "discretization/edge_geometry/segments.h"
#include "edge_basis.h"

namespace hpmaxwell
{
  /// Makes the cells around an edge agree on its singular field. Each cell
  /// updates its own copy of the coefficients. This class projects those copies
  /// onto the functions that are continuous around the edge, orthogonally in
  /// the energy.
  class GroupProjection
  {
  public:
    using Bases = std::vector<std::shared_ptr<const EdgeBasis>>;

    /// Takes the basis of each cell.
    GroupProjection(const SegmentGroup &group, const Bases &bases);

    /// Takes the numbers of all cells in turn from the start of @p room, and
    /// returns where it has put the results.
    const double *
    apply(double *room) const
    {
      std::fill(room + n_numbers, room + room_size, 0);
      for (const auto &[to, from, factor] : operations)
        room[to] += factor * room[from];
      return room + room_size - n_numbers;
    }

    std::uint32_t n_numbers = 0, room_size = 0;

  private:
    /// The products with sparse matrices, and the substitutions between them.
    struct Operation
    {
      std::uint32_t to, from;
      double        factor;
    };
    std::vector<Operation> operations;
  };
} // namespace hpmaxwell
