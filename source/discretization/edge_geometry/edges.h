#pragma once

#include <hpmaxwell/discretization/cell_index.h>
#include <hpmaxwell/discretization/communicator.h>
#include <hpmaxwell/discretization/geometry.h>

#include "cache.h"
#include "cell_edge.h"

namespace hpmaxwell
{
  /**
   * The metal edges that run between whole cells, and the vertices in which
   * they meet. They are found from the walls that the mesh sees, so it does not
   * matter which objects made them. Every process finds all of them.
   */
  class Edges
  {
  public:
    /// The cells at a vertex are to be bisected @p level times. The geometry
    /// must have no steps.
    Edges(const Geometry     &geometry,
          const Communicator &communicator,
          unsigned int        level);

    /// Those of a cell that needs no cut to follow the surfaces.
    std::vector<CellEdge>
    of(const CellId &id) const;

    /// As Geometry::needed_cuts(), for the vertices.
    unsigned int
    needed_cuts(const CellId &id) const;

    /// Where the line of a cell's edge lies across its axis. The two sides of a
    /// periodic domain are one place.
    std::array<std::int64_t, 2>
    line(const CellId &id, const CellEdge &edge) const;

    const Grid        &grid;
    const unsigned int level;
    double             length     = 0; ///< In the domain; in 2D, their number.
    std::size_t        n_vertices = 0;

    mutable Cache cache; ///< Of bases and integrals.

  private:
    void
    find_vertices(const Geometry &geometry);

    std::vector<CellId>                ids; ///< The largest cells with edges.
    std::vector<std::vector<CellEdge>> lists;
    std::vector<CellId>                at_vertices;
    std::optional<CellIndex>           index, vertex_index;
  };
} // namespace hpmaxwell
