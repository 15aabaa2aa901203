#pragma once

#include <hpmaxwell/discretization/field.h>

#include "discretization/edge_geometry/edges.h"
#include "edge_basis.h"

namespace hpmaxwell
{
  class EdgeGroups;

  /**
   * The edge functions of a Space.
   *
   * Each cell stores numbers for the functions of its own edges, and is updated
   * as if they were its alone. The cells around an edge then share() them,
   * which leaves one field without a jump of its singular part.
   */
  class EdgeSpace
  {
  public:
    /// All processes must call it.
    explicit EdgeSpace(const Space &space);
    ~EdgeSpace();

    /// That of an own cell or of its neighbour; null without edges.
    const EdgeBasis *
    basis(const std::uint32_t cell) const
    {
      return bases[cell].get();
    }

    /// Turns the Space::rates() of an own cell's polynomials into those with
    /// its edge functions.
    void
    raise_rates(std::uint32_t cell, std::array<double, 3> &rates) const;

    /// Projects a field onto those whose cells share their functions. All
    /// processes must call it.
    void
    share(Field &field) const;

    const Edges                      &edges;
    std::vector<std::uint32_t>        cells; ///< The own ones with edges.
    std::unique_ptr<const EdgeGroups> groups;

  private:
    std::vector<std::shared_ptr<const EdgeBasis>> bases;
  };

  /// All that basis_of() depends on.
  Cache::Key
  basis_key(const Edges &edges, const CellId &id, const Extents &n);

  /// The basis of a cell with edges, if its field has the modes @p n.
  std::shared_ptr<const EdgeBasis>
  basis_of(const Edges &edges, const CellId &id, const Extents &n);

  /// The basis of an own cell or of its neighbour, or null if it has no edges.
  inline const EdgeBasis *
  edge_basis(const Space &space, const std::uint32_t cell)
  {
    return space.edges() ? space.edges()->basis(cell) : nullptr;
  }

  /// The numbers of the edge functions of one cell, in double precision.
  using EdgeNumbers = std::array<double, max_edge_numbers>;

  /// Copies them out of an own cell that has edges.
  const double *
  read_edges(const Field  &field,
             std::uint32_t cell,
             EdgeNumbers  &room,
             unsigned int  block = 0);

  /// The polynomial part of such a cell's field, if the singular functions are
  /// taken whole. The stored polynomials also hold the projection of the
  /// singular field, which would look like unresolved detail to an estimator.
  const double *
  read_smooth_part(const Field &field, std::uint32_t cell, Block &room);

  /// The reverse of read_edges().
  void
  write_edges(Field        &field,
              std::uint32_t cell,
              const double *numbers,
              unsigned int  block = 0);
} // namespace hpmaxwell
