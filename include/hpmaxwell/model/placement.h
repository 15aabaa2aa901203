#pragma once

#include <hpmaxwell/model/parameters.h>

namespace hpmaxwell
{
  /**
   * The rigid motion x -> R (x - c) + c + t that an object's entries "Rotation"
   * and "Translation" describe, where c is the reference point of its shape.
   * For multiples of 90 degrees R holds only 0, 1 and -1, so that faces stay
   * exactly normal to the axes.
   */
  class Placement
  {
  public:
    /// Declares the two entries.
    static void
    declare_parameters(const Section &section);

    /// The entry "Rotation", as degrees about x, y and z.
    static Point
    read_angles(const Section &section, unsigned int dim);

    /// Reads them, for a shape that turns about @p reference.
    Placement(const Section &section, unsigned int dim, const Point &reference);

    /// Where @p point goes.
    Point
    operator()(const Point &point) const;

    /// The smallest axis-aligned box around where @p box goes.
    Box
    operator()(const Box &box) const;

    /// Where @p direction points afterwards.
    Point
    rotate(const Point &direction) const;

    /// The motion that undoes this one.
    Placement
    inverse() const;

  private:
    /// The rows of R.
    std::array<Point, 3> rows = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

    /// Where the origin goes.
    Point offset;
  };
} // namespace hpmaxwell
