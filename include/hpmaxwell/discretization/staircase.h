#pragma once

#include <hpmaxwell/discretization/geometry.h>

namespace hpmaxwell
{
  /**
   * The Geometry of whole cells alone. A voxel is a cell of the geometry
   * level, and is filled with what lies at its centre, which favours neither
   * side of a surface. Metal between the centres of two voxels makes their
   * common face a wall, so thin walls stay closed. Absorbing layers continue
   * the outermost voxels of the domain.
   *
   * It is exact where all surfaces lie in root planes. Elsewhere its error is
   * of first order in the voxels, and CutCells does better.
   */
  class Staircase final : public Geometry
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

    /// @name See Geometry
    /// @{
    unsigned int
    material(const CellId &id) const override;

    bool
    may_have_wall(const CellId &id) const override;

    bool
    is_wall(const CellId &id,
            unsigned int  face,
            const CellId &neighbor) const override;

    unsigned int
    material_seen(const Point &point) const override;

    std::vector<double>
    captured_volumes(const Topology &topology) const override;

    std::optional<double>
    captured_area(unsigned int object) const override;

    std::vector<std::string>
    judge_objects(const Communicator &communicator) const override;

    std::string
    save() const override;
    /// @}

    /// The centres of two voxels on either side of where @p neighbor touches a
    /// face of @p id, the lower first.
    std::pair<Point, Point>
    crossing(const CellId &id, unsigned int face, const CellId &neighbor) const;

    /// The centre of the voxel that holds a position.
    Point
    voxel_center(const std::array<std::int64_t, 3> &position) const;

    const unsigned int level; ///< Of the voxels.

  private:
    unsigned int
    cuts_for_surfaces(const CellId &id) const override;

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
