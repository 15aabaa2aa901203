#pragma once

#include <hpmaxwell/model/model_description.h>

namespace hpmaxwell
{
  /**
   * One object of a Scene: a shape and its material. Its queries turn
   * away whatever misses the bounds before they ask the shape.
   */
  struct Object
  {
    /// Stretches the shape to the bounds that are @p given, and adds the
    /// material to @p materials if it is new.
    Object(const ObjectDescription &given,
           unsigned int             dim,
           std::vector<Material>   &materials);

    /// One of the same material with another form.
    Object(const Object &original, std::unique_ptr<Shape> form);

    /// As Shape::contains().
    bool
    contains(const Point &point) const
    {
      return bounds.contains(point) && shape->contains(point);
    }

    /// As Shape::surface_meets().
    bool
    surface_meets(const Box &box) const
    {
      return bounds.meets(box) && shape->surface_meets(box);
    }

    /// As Shape::crossings().
    std::vector<double>
    crossings(const Point &from, const Point &to) const
    {
      if (!bounds.meets(Box{from, from}.hull({to, to})))
        return {};
      return shape->crossings(from, to);
    }

    std::shared_ptr<const Shape> shape;  ///< The form. Null if it is left out.
    Box                          bounds; ///< As Shape::bounds().
    Box                          drawn;  ///< The bounds before any face moved.
    double                       uncertainty;  ///< As Shape::uncertainty().
    unsigned int                 material = 0; ///< An index into the materials.
    bool is_metal = false;                     ///< Whether that is a conductor.
    bool is_sheet;                             ///< Whether there is no volume.
  };
} // namespace hpmaxwell
