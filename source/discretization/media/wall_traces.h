#pragma once

#include "wall_faces.h"

namespace hpmaxwell
{
  /// The tangential H on a wall, in orthonormal polynomials: a sparse matrix
  /// whose rows' squares add up to the integral of its square.
  struct WallTrace
  {
    WallTrace(const Space &space, const WallFace &wall);

    struct Entry
    {
      std::uint32_t row;
      std::uint32_t number; ///< Among those that the cell stores.
      double        value;
    };

    /// The most rows.
    static constexpr unsigned int max_rows = 3 * max_element_modes;

    unsigned int       n_rows = 0;
    std::vector<Entry> entries;

    /// The transpose, times the inverse of the mass of H.
    std::vector<Entry> lifts;

  private:
    void
    add_cell(const Space &space, const WallFace &wall);
    void
    add_edges(const Space    &space,
              const WallFace &wall,
              const Extents  &n,
              double          root);
    void
    add_element(const Space &space, const WallFace &wall);
    void
    add(const Entry &entry, double mass);
  };
} // namespace hpmaxwell
