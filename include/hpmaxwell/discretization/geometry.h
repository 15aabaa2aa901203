#pragma once

#include <hpmaxwell/discretization/grid.h>

namespace hpmaxwell
{
  class Communicator;
  class CutBases;
  class CutGeometry;
  class Edges;
  class Topology;

  /**
   * The scene as every mesh of a run sees it: which cells must be bisected,
   * what fills a cell, and where the metal walls are.
   *
   * A Staircase fills each cell with one material. CutCells divides the cells
   * that a surface crosses into elements. Whoever works with a Geometry need
   * not know which it is: a Staircase simply has no such elements, so that
   * loops over them are empty.
   */
  class Geometry
  {
  public:
    virtual ~Geometry() = default;

    /// The axes along which a cell must be bisected for a surface or a vertex,
    /// as bits.
    unsigned int
    needed_cuts(const CellId &id) const;

    /// The material of a cell that needs no bisection. If it stores elements,
    /// it is that of the largest.
    virtual unsigned int
    material(const CellId &id) const = 0;

    /// Whether a face of a whole cell may be a wall.
    virtual bool
    may_have_wall(const CellId &id) const = 0;

    /// Whether a wall lies where the whole cell @p neighbor touches a face of
    /// the whole cell @p id.
    virtual bool
    is_wall(const CellId &id,
            unsigned int  face,
            const CellId &neighbor) const = 0;

    /// Whether a face of a whole cell that has no neighbour is metal: all of
    /// that side of the domain, or a sheet that lies in it.
    bool
    is_electric_side(const CellId &id, unsigned int face) const;

    /// The material whose field value_at() finds at a point of the domain, on
    /// any mesh. It is a metal if there is none.
    virtual unsigned int
    material_seen(const Point &point) const = 0;

    /// Finds the metal edges between whole cells, whose cells then get singular
    /// functions. Those at a vertex are bisected @p level times. It must
    /// precede any Mesh, and the geometry must have no steps.
    void
    add_edge_functions(const Communicator &communicator, unsigned int level);

    /// These edges, or null if there are none.
    const Edges *
    edges() const
    {
      return metal_edges.get();
    }

    /// By object, the volume that a mesh gives it within the domain. Throws an
    /// InputError for one that the mesh misses. All processes must call it.
    virtual std::vector<double>
    captured_volumes(const Topology &topology) const = 0;

    /// The area of an object's surface that shows in the domain, if it is
    /// known.
    virtual std::optional<double>
    captured_area(unsigned int object) const = 0;

    /// A warning for each object that is hidden by others, or that the cells
    /// cannot resolve.
    virtual std::vector<std::string>
    judge_objects(const Communicator &communicator) const = 0;

    /// About the memory for the matrices of the elements that a cell stores, if
    /// its field has the modes @p n.
    double
    matrix_bytes(const CellId &id, const Extents &n) const;

    /// What gives the stored numbers of a field their meaning, beyond the grid
    /// and the case. A checkpoint keeps it, and hands it to CutCells.
    virtual std::string
    save() const = 0;

    const Grid &grid; ///< The root cells.

    /// The elements of cut cells, and their matrices. Neither is null. They are
    /// for the library.
    const std::shared_ptr<const CutGeometry> cut;
    const std::shared_ptr<CutBases>          bases; ///< See above.

  protected:
    /// The grid of @p elements must outlive this object.
    explicit Geometry(std::shared_ptr<const CutGeometry> elements);

    /// Only a whole object of a derived class can be copied.
    Geometry(const Geometry &) = default;

    /// As needed_cuts(), for the surfaces alone.
    virtual unsigned int
    cuts_for_surfaces(const CellId &id) const = 0;

    /// Whether metal closes the way from a @p point to a @p side of the domain.
    bool
    is_closed_towards(unsigned int side, const Point &point) const;

  private:
    std::shared_ptr<const Edges> metal_edges;
  };
} // namespace hpmaxwell
