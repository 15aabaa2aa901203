#pragma once

#include <hpmaxwell/model/material.h>
#include <hpmaxwell/model/parameters.h>

#include <functional>
#include <optional>

namespace hpmaxwell
{
  class Shape;
  struct SceneDescription;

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

    /// Builds it, and shares the shapes with the @p description.
    explicit Scene(const SceneDescription &description);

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
      unsigned int          rank = 0; ///< Its turn among all objects and films.
    };

    /// The objects in the order given.
    const std::vector<ObjectInfo> &
    objects() const;

    /// The numbers of those whose bounds may meet @p box, ascending. The search
    /// takes logarithmic time.
    std::vector<unsigned int>
    objects_near(const Box &box) const;

    /// The resistive films, which are rectangles and not among objects().
    const std::vector<ObjectInfo> &
    films() const;

    /// The numbers of the films normal to @p axis that act within a @p distance
    /// of @p point, ascending. They are in parallel.
    std::vector<unsigned int>
    films_at(const Point &point, unsigned int axis, double distance) const;

    /// Whether a later film takes the place of an object that is a @p sheet,
    /// within a @p distance of a @p point of it.
    bool
    film_replaces(unsigned int sheet,
                  const Point &point,
                  double       distance) const;

    /// Lets no film replace a sheet, as in the runs that were stored with a
    /// Grid::Layout of version 3.
    void
    keep_sheets_under_films();

    /// The last metal object that lies wholly within a @p distance of @p point
    /// along @p axis: a sheet, or a solid as thin as that.
    std::optional<unsigned int>
    sheet_at(const Point &point, unsigned int axis, double distance) const;

    /// One of the metals behind a wall.
    struct Layer
    {
      unsigned int object; ///< An index into objects().

      /// It is infinite for a sheet, and for metal that no wave gets through.
      double thickness;
    };

    /// Where a line enters metal, and what it then passes through.
    struct Wall
    {
      double             distance = 0; ///< From a point, along the line.
      std::vector<Layer> layers;       ///< From the surface on.
    };

    /// The wall nearest to @p point on the line along the unit vector
    /// @p inwards. It has no layers if there is none within @p reach.
    Wall
    wall_near(const Point &point, const Point &inwards, double reach) const;

    /// The impedance of a wall whose first layer is lossy, relative to vacuum.
    /// The last layer counts as thick, unless it ends in a perfect conductor.
    /// All have the rates of Media::skin.
    const SkinEffect &
    surface_impedance(const std::vector<Layer> &layers, bool ends_in_pec) const;

    /// What the models of the materials have in common.
    struct Media
    {
      /// That of a lossy @p metal at an angular frequency.
      double
      skin_depth(const Material &metal, const double omega) const
      {
        return speed * metal.skin * std::sqrt(2 / omega) / metal.permeability;
      }

      /// The largest in the band.
      double
      skin_depth(const Material &metal) const
      {
        return skin_depth(metal, lowest);
      }

      double     speed   = 1; ///< Of light in vacuum.
      double     lowest  = 0; ///< The angular frequency where the band starts.
      double     highest = 0; ///< And where it ends.
      SkinEffect skin;        ///< Without rates if no metal is lossy.
      bool       has_poles = false; ///< Whether any medium is dispersive.

      std::vector<std::string> notes;    ///< For the user.
      std::vector<std::string> warnings; ///< Likewise.
    };

    /// The band of the materials' models, and what the user is told of them.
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
