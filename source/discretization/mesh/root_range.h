#pragma once

#include <hpmaxwell/discretization/grid.h>

namespace hpmaxwell
{
  /// A box whose faces are root planes, by the numbers of these.
  struct RootRange
  {
    RootRange(const Grid &grid, const Box &box)
    {
      const auto nearest = [&](const unsigned int d, const double x) {
        return std::uint32_t((grid.position(d, x) + (1 << (max_level - 1))) >>
                             max_level);
      };
      for (unsigned int d = 0; d < grid.dim; ++d)
        {
          begin[d] = nearest(d, box.lower[d]);
          end[d]   = nearest(d, box.upper[d]);
          if (grid.model.domain.is_periodic(d))
            period[d] = grid.n_roots(d);
        }
    }

    /// Whether a cell lies inside, along all axes but @p ignored.
    bool
    contains(const CellId &id, const unsigned int ignored = 3) const
    {
      for (unsigned int d = 0; d < 3; ++d)
        if (d != ignored && (id.root(d) < begin[d] || id.root(d) >= end[d]))
          return false;
      return true;
    }

    /// Whether a face of a cell lies in the plane of the range's @p side.
    bool
    in_plane(const CellId      &id,
             const unsigned int face,
             const unsigned int side) const
    {
      const unsigned int d = face / 2;
      return id.index[d] + face % 2 == std::uint64_t(side ? end[d] : begin[d])
                                         << id.level[d];
    }

    /// Whether a face of a cell lies in the range, which is flat across it.
    /// Two periodic sides are one plane.
    bool
    has_face(const CellId &id, const unsigned int face) const
    {
      const unsigned int  d     = face / 2;
      const std::uint64_t own   = id.index[d] + face % 2,
                          plane = std::uint64_t(begin[d]) << id.level[d];
      return (own == plane || std::max(own, plane) - std::min(own, plane) ==
                                std::uint64_t(period[d]) << id.level[d]) &&
             contains(id, d);
    }

    std::array<std::uint32_t, 3> begin = {0, 0, 0}, end = {1, 1, 1};

    /// The number of root cells along each periodic axis, and otherwise zero.
    std::array<std::uint32_t, 3> period = {};
  };

  /// Whether a face of a cell lies on the port of a guide, which takes the
  /// place of whatever is behind it.
  inline bool
  is_guide_port(const Grid &grid, const CellId &id, const unsigned int face)
  {
    return std::any_of(
      grid.model.ports.begin(), grid.model.ports.end(), [&](const Port &port) {
        return port.kind != Port::Kind::lumped && port.axis == face / 2 &&
               RootRange(grid, port.rectangle).has_face(id, face);
      });
  }
} // namespace hpmaxwell
