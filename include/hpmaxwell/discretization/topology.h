#pragma once

#include <hpmaxwell/discretization/cell_index.h>
#include <hpmaxwell/discretization/cell_layout.h>
#include <hpmaxwell/discretization/communicator.h>
#include <hpmaxwell/discretization/staircase.h>

namespace hpmaxwell
{
  class CutGeometry;

  /**
   * The active cells of a Mesh at one moment, and their interfaces, as flat
   * arrays. This process's own cells come first, and then the ghosts. Face 2d
   * is the lower one along axis d, and 2d + 1 the upper.
   *
   * An element of CutCells may reach beyond the cell that stores it. So the
   * faces of cells within cut ones all count as walls, and one more list of
   * neighbours, after the faces, links the cells whose fields are coupled
   * through elements.
   */
  class Topology
  {
  public:
    /// Two cells that touch: @p neighbor lies across a @p face of @p cell.
    struct Interface
    {
      std::uint32_t cell;     ///< An own cell or a ghost.
      std::uint32_t neighbor; ///< Likewise.
      std::uint8_t  face;     ///< Of the first.
    };

    /// A cell across a face.
    struct Neighbor
    {
      std::uint32_t cell : 31; ///< Its number.
      std::uint32_t wall : 1;  ///< Whether metal lies between, or fills either.
    };

    /// The cells across one face. There is none on the boundary.
    struct Neighbors
    {
      const Neighbor *first; ///< The start of the range.
      const Neighbor *last;  ///< Its end.
      /// For range-based loops.
      const Neighbor *
      begin() const
      {
        return first;
      }
      /// For range-based loops.
      const Neighbor *
      end() const
      {
        return last;
      }
    };

    /// Takes the cells, and the ghosts' owners. connect() completes it.
    Topology(const Geometry           &geometry,
             const Communicator       &communicator,
             std::vector<CellId>       ids,
             std::vector<unsigned int> ghost_owners);
    Topology(const Topology &) = delete;

    /// Takes each interface that the triangulation knows, once, and finds those
    /// between root cells that share no vertices and across periodic sides.
    void
    connect(const std::vector<Interface> &interfaces, bool detached);

    /// The neighbours of an own cell.
    Neighbors
    neighbors(const std::uint32_t cell, const unsigned int face) const
    {
      const std::size_t at = list(cell, face);
      return {links.data() + first_link[at], links.data() + first_link[at + 1]};
    }

    /// The same across all its faces, and through elements.
    Neighbors
    neighbors(const std::uint32_t cell) const
    {
      return {neighbors(cell, 0).first, neighbors(cell, 2 * grid.dim).last};
    }

    /// The box of CutGeometry that a cell lies in, or all ones.
    std::uint32_t
    cut_box(const std::uint32_t cell) const
    {
      return cut_boxes.empty() ? ~0U : cut_boxes[cell];
    }

    /// The own or ghost cell that stores the elements of such a box, or all
    /// ones.
    std::uint32_t
    host(const std::uint32_t box) const
    {
      return hosts[box];
    }

    /// The place of the cut cell that a cell lies in, or else its own.
    const CellId &
    extent(std::uint32_t cell) const;

    /// A box around the field that a cell stores. Elements may reach beyond it.
    Box
    field_bounds(std::uint32_t cell) const;

    /// The own cells whose fields, be it through elements, may overlap @p span.
    std::vector<std::uint32_t>
    cells_with_field(const Span &span) const;

    /// What fills a cell, or the largest element of a cut one.
    const Material &
    material(const std::uint32_t cell) const
    {
      return palette[materials[cell]];
    }

    /// The speed of light in a cell.
    double
    speed(const std::uint32_t cell) const
    {
      return speeds[materials[cell]];
    }

    /// The process that owns a cell.
    unsigned int
    owner(const std::uint32_t cell) const
    {
      return cell < n_owned ? communicator.rank : ghost_owners[cell - n_owned];
    }

    /// Gives the ghosts that share a face with own cells their owners' entries
    /// of @p values.
    template <typename T>
    void
    update_ghosts(std::vector<T> &values) const
    {
      if (communicator.size == 1)
        return;
      std::vector<std::vector<T>> outgoing(communicator.size);
      for (unsigned int r = 0; r < communicator.size; ++r)
        for (const std::uint32_t cell : sent[r])
          outgoing[r].push_back(values[cell]);
      const std::vector<std::vector<T>> incoming =
        communicator.exchange(outgoing);
      for (unsigned int r = 0; r < communicator.size; ++r)
        for (std::size_t i = 0; i < received[r].size(); ++i)
          values[received[r][i]] = incoming[r][i];
    }

    const Geometry            &geometry;     ///< The geometry.
    const Grid                &grid;         ///< The root cells.
    const Communicator        &communicator; ///< Who shares the mesh.
    const std::vector<CellId>  ids;          ///< By cell.
    const std::uint32_t        n_owned;      ///< The number of own cells.
    const CellIndex            index;        ///< Over ids.
    std::vector<std::uint16_t> materials;    ///< By cell, into the scene's.
    std::vector<CellLayout>    layouts;      ///< By cell.
    const CutGeometry         &cut;          ///< That of the geometry.

  private:
    std::size_t
    list(const std::uint32_t cell, const unsigned int face) const
    {
      return std::size_t(cell) * (2 * grid.dim + 1) + face;
    }
    std::vector<Interface>
    find_remaining_interfaces(bool detached) const;
    void
    find_walls();
    void
    list_shared_cells();

    const std::vector<Material>            &palette;
    std::vector<double>                     speeds;
    std::vector<unsigned int>               ghost_owners;
    std::vector<std::uint32_t>              cut_boxes, hosts;
    std::vector<std::uint32_t>              first_link;
    std::vector<Neighbor>                   links;
    std::vector<std::vector<std::uint32_t>> sent, received;
  };
} // namespace hpmaxwell
