#pragma once

#include <hpmaxwell/model/parameters.h>

namespace hpmaxwell
{
  /// The vertices of a polygon, or of an open line, in the plane z = 0.
  class Outline
  {
  public:
    /// Reads the entry "Points", and refuses a line that meets itself. A
    /// polygon is turned so that it runs counterclockwise.
    Outline(const Section &section, bool is_closed);

    /// Of a polygon.
    double
    area() const;

    /// A polygon as triangles, by the numbers of its vertices.
    std::vector<std::array<unsigned int, 3>>
    triangulate() const;

    std::vector<Point> points; ///< The first is not repeated at the end.
  };
} // namespace hpmaxwell
