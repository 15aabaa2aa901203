#pragma once

#include <hpmaxwell/basis/legendre.h>
#include <hpmaxwell/discretization/geometry.h>

namespace hpmaxwell
{
  /// What a cell is to the solver. Each kind has its own storage and update.
  enum class CellKind : std::uint8_t
  {
    metal,         ///< It holds no field.
    interior,      ///< Maxwell's equations, within the domain.
    absorbing,     ///< The stretched equations of a perfectly matched layer.
    cut,           ///< It stores elements of CutCells, within the domain.
    cut_absorbing, ///< The same in an absorbing layer.
    covered        ///< It lies in a cut cell, and another one stores its field.
  };

  /**
   * The kind of a cell, and what it stores. No other code may infer one from
   * the other.
   *
   * A cell's storage is a row of blocks of Legendre modes, all of one size. The
   * first is the field, and the only one that other cells read. An absorbing
   * cell has one more for each stretched axis. Those of a dispersive medium's
   * states follow, and last those of lossy walls. A block of a cut cell has the
   * modes of each of its elements in turn, up to one total degree.
   *
   * A whole cell at a metal edge has singular functions too, which are
   * orthogonal to its polynomials. Their modes follow all blocks, once for
   * each.
   */
  struct CellLayout
  {
    /// That of a cell of a mesh that follows @p geometry.
    CellLayout(const Geometry &geometry, const CellId &id, bool is_metal);

    /// That of a whole cell of @p grid.
    CellLayout(const Grid &grid, const CellId &id, const bool is_metal)
      : kind(is_metal                      ? CellKind::metal :
             grid.n_absorbing_axes(id) > 0 ? CellKind::absorbing :
                                             CellKind::interior)
      , n_blocks(is_metal ? 0 : 1 + grid.n_absorbing_axes(id))
    {
    }

    /// The size of a block, if its field has the modes @p n.
    unsigned int
    block_size(const Extents &n) const
    {
      return is_cut() ? n_elements * element_size(n) : n_entries(n);
    }

    /// The modes of each element of a cut cell.
    unsigned int
    element_size(const Extents &n) const
    {
      return n_total_modes(dim, std::max({n[0], n[1], n[2]}));
    }

    /// All that the cell stores, if its field has the modes @p n.
    unsigned int
    n_modes(const Extents &n) const
    {
      return n_blocks * (block_size(n) + n_edge_modes(n));
    }

    /// The modes of its edge functions that go with one block.
    unsigned int
    n_edge_modes(const Extents &n) const
    {
      return n_edges[0] * n[0] + n_edges[1] * n[1] + n_edges[2] * n[2];
    }

    /// Where those of a block start.
    unsigned int
    edge_offset(const Extents &n, const unsigned int block = 0) const
    {
      return n_blocks * block_size(n) + block * n_edge_modes(n);
    }

    /// The first block of the states of its media.
    unsigned int
    first_pole_block() const
    {
      return n_blocks - n_pole_blocks - n_wall_blocks;
    }

    /// Whether it has edge functions.
    bool
    has_edges() const
    {
      return n_edges[0] + n_edges[1] + n_edges[2] > 0;
    }

    /// The modes at the start of its storage that its neighbours read.
    unsigned int
    n_shared_modes(const Extents &n) const
    {
      return has_edges() ? edge_offset(n, 1) : n_blocks > 0 ? block_size(n) : 0;
    }

    /// Whether its field counts: in the energy, the estimate and the results.
    bool
    is_physical() const
    {
      return kind == CellKind::interior || kind == CellKind::cut;
    }

    /// Whether it stores elements.
    bool
    is_cut() const
    {
      return n_elements > 0;
    }

    /// Whether adaptivity may bisect it. Elements keep their size for a run.
    bool
    may_be_bisected() const
    {
      return !is_cut();
    }

    /// Whether it stores one polynomial that fills it.
    bool
    is_whole() const
    {
      return kind == CellKind::interior || kind == CellKind::absorbing;
    }

    CellKind      kind;           ///< Which update it takes.
    std::uint8_t  n_blocks;       ///< Of its storage.
    std::uint8_t  dim        = 0; ///< Of its elements.
    std::uint32_t n_elements = 0; ///< That it stores.

    std::array<std::uint8_t, 3> n_edges{}; ///< With functions, along each axis.

    std::uint8_t n_pole_blocks = 0; ///< Of n_blocks, for dispersion.
    std::uint8_t n_wall_blocks = 0; ///< Likewise, for lossy walls.
  };
} // namespace hpmaxwell
