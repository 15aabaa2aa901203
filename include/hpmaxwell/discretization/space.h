#pragma once

#include <hpmaxwell/discretization/cell_layout.h>
#include <hpmaxwell/discretization/topology.h>

namespace hpmaxwell
{
  class EdgeSpace;
  class MediaTerms;

  /**
   * A Topology with a degree for each cell and axis: the space in which a Field
   * lies. It never changes; adapting makes a new one.
   *
   * A cell's field is a block of Legendre modes, orthonormal on the unit cube.
   * Its CellLayout tells what else it stores.
   */
  class Space
  {
  public:
    /// Takes degree plus one for each own cell and axis, and one along an axis
    /// that the case lacks. A cut cell takes the highest for its total degree.
    /// All processes must call it.
    Space(std::shared_ptr<const Topology> topology,
          std::vector<Extents>            extents);

    /// The same with one degree for every cell and axis.
    Space(const std::shared_ptr<const Topology> &topology, unsigned int degree);

    /// The numbers of modes of an own cell or of its neighbour; zero in metal.
    const Extents &
    n(const std::uint32_t cell) const
    {
      return extents[cell];
    }

    /// The kind and the storage of an own cell or of its neighbour.
    const CellLayout &
    layout(const std::uint32_t cell) const
    {
      return topology->layouts[cell];
    }

    /// The number of modes before the first block of an own cell.
    std::uint32_t
    offset(const std::uint32_t cell) const
    {
      return offsets[cell];
    }

    /// The number of modes in all blocks of an own cell.
    std::uint32_t
    n_modes(const std::uint32_t cell) const
    {
      return offsets[cell + 1] - offsets[cell];
    }

    /// The same for all own cells.
    std::uint32_t
    n_modes() const
    {
      return offsets.back();
    }

    /// The number of blocks of an own cell.
    unsigned int
    n_blocks(const std::uint32_t cell) const
    {
      return layout(cell).n_blocks;
    }

    /// \f$c\,(p_d+1)(p_d+2)/h_d\f$ of an own cell, which bound its time step. A
    /// cut cell has one rate, measured from its matrices.
    std::array<double, 3>
    rates(std::uint32_t cell) const;

    /// The work of updating an own cell, in modes.
    unsigned int
    cost(std::uint32_t cell) const;

    /// Whether an own cell holds a field and lies within the domain.
    bool
    is_physical(const std::uint32_t cell) const
    {
      return layout(cell).is_physical();
    }

    /// The edge functions, for the library. It is null if the case has none.
    const EdgeSpace *
    edges() const
    {
      return edge_space.get();
    }

    /// The terms of lossy and dispersive materials, for the library. It is null
    /// if the case has none.
    const MediaTerms *
    media() const
    {
      return media_terms.get();
    }

    /// Figures of the whole mesh.
    struct Statistics
    {
      double       cells;  ///< Those in metal too.
      double       dofs;   ///< Six for each mode of the field and of its media.
      unsigned int level;  ///< The largest.
      unsigned int degree; ///< The largest, but for a layer's own.
      unsigned int level_difference; ///< The largest across a face.
    };

    /// All processes must call it.
    Statistics
    statistics() const;

    const std::shared_ptr<const Topology> topology;     ///< The cells.
    const Grid                           &grid;         ///< The root cells.
    const Communicator                   &communicator; ///< Who shares them.
    const std::uint32_t                   n_cells;      ///< The own ones.

  private:
    void
    prepare_elements() const;

    std::vector<Extents>              extents;
    std::vector<std::uint32_t>        offsets;
    std::shared_ptr<const EdgeSpace>  edge_space;
    std::shared_ptr<const MediaTerms> media_terms;
  };
} // namespace hpmaxwell
