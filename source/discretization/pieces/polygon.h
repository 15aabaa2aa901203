#pragma once

#include <hpmaxwell/model/faceting.h>

// GCC takes each move of a small_vector for a read beyond its buffer.
#pragma GCC diagnostic push
#if __GNUC__ >= 11
#  pragma GCC diagnostic ignored "-Wstringop-overread"
#endif
#include <boost/container/small_vector.hpp>
#pragma GCC diagnostic pop

/// @file
/// Convex polygons and polyhedra, and their division by planes. A vertex within
/// the `tolerance` of a plane counts as lying in it.
namespace hpmaxwell
{
  /// The points with `dot(normal, x) == offset`. The normal points upwards.
  struct Plane
  {
    /// That of a face of a box, with the box below it.
    static Plane
    of_face(const Box &box, unsigned int face);

    /// How far a point lies above it.
    double
    height(const Point &point) const
    {
      return dot(normal, point) - offset;
    }

    /// The same with above and below exchanged.
    Plane
    flipped() const
    {
      return {-1 * normal, -offset};
    }

    Point  normal; ///< A unit vector.
    double offset;
  };

  /// The vertices, counterclockwise as seen from above.
  using Polygon = boost::container::small_vector<Point, 6>;

  /// The least and the greatest height of the vertices.
  template <typename Points>
  std::pair<double, double>
  heights(const Points &points, const Plane &plane)
  {
    double least = HUGE_VAL, greatest = -HUGE_VAL;
    for (const Point &point : points)
      {
        least    = std::min(least, plane.height(point));
        greatest = std::max(greatest, plane.height(point));
      }
    return {least, greatest};
  }

  /// The parts below and above. A polygon that lies in the plane is below.
  std::array<Polygon, 2>
  split(const Polygon &polygon, const Plane &plane, double tolerance);

  /// Cuts off what lies above.
  void
  clip(Polygon &polygon, const Plane &plane, double tolerance);

  /// The normal whose length is the area.
  Point
  area_vector(const Polygon &polygon);

  /// The same for a triangle.
  inline Point
  area_vector(const Facet &facet)
  {
    return 0.5 * cross(facet[1] - facet[0], facet[2] - facet[0]);
  }

  /// Appends a polygon, moved by @p shift, as triangles with an area.
  void
  append_triangles(const Polygon      &polygon,
                   bool                flipped,
                   const Point        &shift,
                   std::vector<Facet> &triangles);

  /// The centre of area.
  Point
  centroid(const Polygon &polygon);

  /// The point of a polygon that is nearest to another.
  Point
  nearest_point(const Polygon &polygon, const Point &point);

  /// A face of a box, seen from outside.
  Polygon
  face_polygon(const Box &box, unsigned int face);

  /// The points that lie below the planes of all its faces.
  struct Polyhedron
  {
    Polyhedron() = default;
    explicit Polyhedron(const Box &box);

    /// Its section with a plane. It is empty unless both sides hold a part.
    Polygon
    section(const Plane &plane, double tolerance) const;

    /// The parts below and above a plane that has the @p section.
    std::array<Polyhedron, 2>
    split(const Plane &plane, const Polygon &section, double tolerance) const;

    /// A point well inside, and in line with no likely edge.
    Point
    inner_point() const;

    double
    volume() const;

    Box
    bounds() const;

    struct Face
    {
      Plane   plane;
      Polygon polygon;
    };
    std::vector<Face> faces;
  };
} // namespace hpmaxwell
