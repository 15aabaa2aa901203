#pragma once

#include <hpmaxwell/discretization/space.h>

/// @file
/// The two sides of a face, as the flux sees them. Face 2d of a cell is the
/// lower one along axis d, and face 2d + 1 the upper one.
namespace hpmaxwell
{
  /// The two axes along a face.
  inline std::array<unsigned int, 2>
  tangents(const unsigned int face)
  {
    return {face / 2 == 0 ? 1U : 0U, face / 2 == 2 ? 1U : 2U};
  }

  /// The modes of a cell's face: a block with one mode along the normal.
  inline Extents
  face_extents(Extents n, const unsigned int face)
  {
    n[face / 2] = 1;
    return n;
  }

  /// The rectangle of a cell's face.
  inline Box
  face_box(const Grid &grid, const CellId &id, const unsigned int face)
  {
    Box box             = grid.box(id);
    box.lower[face / 2] = box.upper[face / 2] =
      (face % 2 ? box.upper : box.lower)[face / 2];
    return box;
  }

  /// What closes a face that has no field beyond it. These numbers stand in the
  /// place of the index of a material, and so are negative.
  enum FaceClosure : int
  {
    electric_wall = -1,
    magnetic_wall = -2,
    open_end      = -3 ///< The own material goes on, and sends nothing back.
  };

  /// A face seen from within: from a whole cell, or from an element of a cut
  /// cell.
  struct InnerSide
  {
    std::uint32_t cell; ///< The own cell that stores the field.

    /// The box whose face it is: the cell, or the part of a cut cell in whose
    /// side the element's face lies.
    CellId id;

    unsigned int face;     ///< Of that box, or 6 for a slanted face.
    Extents      n;        ///< The numbers of modes.
    unsigned int material; ///< An index into Scene::materials().

    /// For an element, the number of the face in CutGeometry::faces, and which
    /// of its two sides this is.
    std::uint32_t cut_face = ~0U;
    unsigned int  cut_side = 0;
  };

  /// One of the things that lie beyond a face. A hanging face has several.
  struct OuterSide
  {
    /// Whether it has a field, rather than being a wall.
    bool
    has_field() const
    {
      return material >= 0;
    }

    const CellId *id;       ///< Its box, which the Topology holds.
    int           material; ///< An index into the scene's, or a FaceClosure.
    std::uint32_t cell;     ///< The own or ghost cell that stores its field.

    /// For an element, the number of the face in CutGeometry::faces.
    std::uint32_t cut_face = ~0U;
  };

  /// A rectangle within a face that has one thing beyond it: the face of the
  /// finer of the two sides.
  struct Subface
  {
    /// The rectangle that @p inner shares with @p outer, or the whole face if
    /// that is null.
    Subface(const Space &space, const InnerSide &inner, const OuterSide *outer);

    /// Whether a field lies beyond it.
    bool
    has_field() const
    {
      return outer && outer->has_field();
    }

    CellId           id;        ///< The inner box, narrowed to the rectangle.
    Extents          n;         ///< Modes that hold the traces of both sides.
    const OuterSide *outer;     ///< As given.
    double           share = 1; ///< Its part of the area of the face.
  };

  /// Replaces @p found by what lies beyond a face of an own whole cell. That is
  /// nothing in a side of the domain, unless this is periodic.
  void
  list_outer_sides(const Space            &space,
                   std::uint32_t           cell,
                   unsigned int            face,
                   std::vector<OuterSide> &found);

  /// The material of @p outer or, if that is null, the FaceClosure of the side
  /// of the domain in which the face lies.
  int
  material_beyond(const Space     &space,
                  const InnerSide &inner,
                  const OuterSide *outer);

  /// The surface conductance of the films between the same two sides, relative
  /// to the admittance of vacuum. An electric wall shorts them, and gives zero.
  double
  film_conductance(const Space     &space,
                   const InnerSide &inner,
                   const OuterSide *outer);
} // namespace hpmaxwell
