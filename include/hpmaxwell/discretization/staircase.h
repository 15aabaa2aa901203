#pragma once

#include <hpmaxwell/discretization/grid.h>

namespace hpmaxwell
{
  class CutCells;
  class Edges;

  /**
   * The scene as every mesh of a run sees it. A voxel is a cell of the geometry
   * level, and is filled with what lies at its centre, which favours neither
   * side of a surface. Metal between the centres of two voxels makes their
   * common face a wall, so thin walls stay closed. Absorbing layers continue
   * the outermost voxels of the domain.
   *
   * CutCells overrides this with the true surfaces.
   */
  class Staircase
  {
  public:
    /// Declares the entry "Geometry level".
    static void
    declare_parameters(const Section &root);

    /// That entry, if it is given.
    static std::optional<unsigned int>
    read_level(const Section &root);

    /// With voxels of a @p level, by default 2. @p grid must outlive this
    /// object.
    Staircase(const Grid &grid, std::optional<unsigned int> level);

    /// The same with the level of the parameters.
    Staircase(const Section &root, const Grid &grid);

    /// A copy is a staircase, even of CutCells.
    Staircase(const Staircase &) = default;
    virtual ~Staircase()         = default;

    /// The axes along which a cell must be bisected for a surface or a vertex,
    /// as bits.
    virtual unsigned int
    needed_cuts(const CellId &id) const;

    /// The material of a cell that needs no cut.
    virtual unsigned int
    material(const CellId &id) const;

    /// Whether a face of a cell may be a wall.
    virtual bool
    may_have_wall(const CellId &id) const;

    /// The centres of two voxels on either side of where @p neighbor touches a
    /// face of @p id, the lower first.
    std::pair<Point, Point>
    crossing(const CellId &id, unsigned int face, const CellId &neighbor) const;

    /// Whether a wall lies where @p neighbor touches a face of @p id.
    virtual bool
    is_wall(const CellId &id, unsigned int face, const CellId &neighbor) const;

    /// Whether a face of a whole cell that has no neighbour is metal: all of
    /// that side of the domain, or a sheet that lies in it.
    bool
    is_electric_side(const CellId &id, unsigned int face) const;

    /// The material whose field locate() finds at a point of the domain, on any
    /// mesh. It is a metal if there is none.
    virtual unsigned int
    material_seen(const Point &point) const;

    /// This object if it has cut cells, and otherwise null.
    virtual const CutCells *
    cut_cells() const
    {
      return nullptr;
    }

    /// The centre of the voxel that holds a position.
    Point
    voxel_center(const std::array<std::int64_t, 3> &position) const;

    const Grid        &grid;  ///< The root cells.
    const unsigned int level; ///< Of the voxels.

    /// The metal edges at which whole cells have singular functions, or null.
    /// It must not change once there is a Mesh.
    std::shared_ptr<const Edges> edges;

  private:
    /// The voxels that a span touches, moved into the domain.
    Box
    voxels(const Span &span) const;

    /// Whether a face of a cell is part wall and part open. No
    /// polynomial is zero on one part alone, so at any degree the upwind flux
    /// would absorb there.
    bool
    has_edge_on_face(const CellId &id, unsigned int face) const;
  };
} // namespace hpmaxwell
