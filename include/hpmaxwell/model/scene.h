#pragma once

#include <hpmaxwell/model/material.h>
#include <hpmaxwell/model/parameters.h>

#include <functional>
#include <optional>

namespace hpmaxwell
{
  class Shape;

  /**
   * The objects of a case, in vacuum. Where they overlap, the later one wins.
   * In one and two dimensions the scene is the section through the origin.
   * All queries may be made from several threads at once.
   */
  class Scene
  {
  public:
    /// Declares the subsections "Object NAME" of @p root.
    static void
    declare_parameters(const Section &root);

    /// Reads them.
    Scene(const Section &root, unsigned int dim);
    /// Makes the shape of an object from its number, or returns null.
    using ShapeMaker = std::function<std::unique_ptr<Shape>(unsigned int)>;

    /// The objects and materials of an @p original, with other shapes.
    Scene(const Scene      &original,
          unsigned int      dim,
          const ShapeMaker &make_shape);

    ~Scene();

    /// The distinct materials. The first is vacuum.
    const std::vector<Material> &
    materials() const;

    /// The index into materials() at a point. Sheets fill no point.
    unsigned int
    material_at(const Point &point) const;

    /// Whether the mesh must bisect @p cell to follow a surface: one passes
    /// through its interior, or the edge of a sheet crosses one of its faces.
    /// Faces of objects that lie in the cell's faces, to round-off, do not
    /// count. It may err towards true, but only close to a surface.
    bool
    cuts(const Box &cell) const;

    /// Whether a metal surface may meet the closed box @p cell.
    bool
    touches_metal(const Box &cell) const;

    /// Whether metal, be it a sheet or a thin solid, lies on the segment
    /// between two points. The answer does not depend on their order, and no
    /// chain of segments passes through a closed wall unnoticed.
    bool
    blocks(const Point &from, const Point &to) const;

    /// The values t in [0, 1], ascending, at which from + t (to - from) passes
    /// through the surface of any object.
    std::vector<double>
    crossings(const Point &from, const Point &to) const;

    /// The coordinates of the objects' faces normal to @p axis and of their
    /// sheets' straight edges, which root planes should pass through.
    std::vector<double>
    planes(unsigned int axis) const;

    /// What is known about one object without a mesh.
    struct ObjectInfo
    {
      std::string           name;     ///< The user's name for it.
      std::string           place;    ///< Where it is defined, for messages.
      Box                   bounds;   ///< A box around it.
      unsigned int          material; ///< An index into materials().
      std::optional<double> volume;   ///< Its measure, if known; 0 for a sheet.
    };

    /// The objects in the order given.
    const std::vector<ObjectInfo> &
    objects() const;

    /// The resistive films, which are rectangles and not among objects().
    const std::vector<ObjectInfo> &
    films() const;

    /// The material of the last film on a short segment, unless there is none.
    std::optional<unsigned int>
    film_between(const Point &from, const Point &to) const;

    /// The last metal that a short segment ends in or crosses, if any.
    std::optional<unsigned int>
    metal_between(const Point &from, const Point &to) const;

    /// What the models of the materials have in common.
    struct Media
    {
      double     lowest  = 0; ///< The angular frequency where the band starts.
      double     highest = 0; ///< And where it ends.
      SkinEffect skin;        ///< Without rates if no metal is lossy.
      bool       has_poles = false; ///< Whether any medium is dispersive.

      std::vector<std::string> notes;    ///< For the user.
      std::vector<std::string> warnings; ///< Likewise.
    };

    /// See there.
    const Media &
    media() const;

    /// The form of an object.
    const Shape &
    shape(unsigned int object) const;

    /// Whether an object contains a point, whatever lies over it.
    bool
    object_contains(unsigned int object, const Point &point) const;

    /// Whether a segment crosses an object's surface, whatever lies over it.
    bool
    object_crosses(unsigned int object,
                   const Point &from,
                   const Point &to) const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace hpmaxwell
