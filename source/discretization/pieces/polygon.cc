#include "polygon.h"

namespace hpmaxwell
{
  Plane
  Plane::of_face(const Box &box, const unsigned int face)
  {
    Plane plane{{}, face % 2 ? box.upper[face / 2] : -box.lower[face / 2]};
    plane.normal[face / 2] = face % 2 ? 1 : -1;
    return plane;
  }

  std::array<Polygon, 2>
  split(const Polygon &polygon, const Plane &plane, const double tolerance)
  {
    std::array<Polygon, 2> parts;
    if (const auto [least, greatest] = heights(polygon, plane);
        greatest <= tolerance || least >= -tolerance)
      {
        parts[greatest > tolerance] = polygon;
        return parts;
      }

    // Sutherland and Hodgman's clipping, for both sides at once. A vertex
    // within the tolerance of the plane goes to both, and no new one is made
    // beside it.
    const Point *from = &polygon.back();
    for (const Point &to : polygon)
      {
        const double a = plane.height(*from), b = plane.height(to);
        if (std::min(a, b) < -tolerance && std::max(a, b) > tolerance)
          for (Polygon &part : parts)
            part.push_back(*from + a / (a - b) * (to - *from));
        if (b <= tolerance)
          parts[0].push_back(to);
        if (b >= -tolerance)
          parts[1].push_back(to);
        from = &to;
      }
    return parts;
  }

  void
  clip(Polygon &polygon, const Plane &plane, const double tolerance)
  {
    if (heights(polygon, plane).second > tolerance)
      polygon = split(polygon, plane, tolerance)[0];
  }

  Point
  area_vector(const Polygon &polygon)
  {
    Point sum;
    for (std::size_t i = 2; i < polygon.size(); ++i)
      sum = sum + area_vector(Facet{polygon[0], polygon[i - 1], polygon[i]});
    return sum;
  }

  void
  append_triangles(const Polygon      &polygon,
                   const bool          flipped,
                   const Point        &shift,
                   std::vector<Facet> &triangles)
  {
    for (std::size_t i = 2; i < polygon.size(); ++i)
      if (const Facet triangle = {polygon[0] + shift,
                                  polygon[i - 1 + flipped] + shift,
                                  polygon[i - flipped] + shift};
          norm(area_vector(triangle)) > 0)
        triangles.push_back(triangle);
  }

  Point
  centroid(const Polygon &polygon)
  {
    Point  sum;
    double area = 0;
    for (std::size_t i = 2; i < polygon.size(); ++i)
      {
        const Point a     = polygon[i - 1] - polygon[0],
                    b     = polygon[i] - polygon[0];
        const double part = norm(cross(a, b));
        sum               = sum + part * (a + b);
        area += part;
      }
    return area > 0 ? polygon[0] + 1 / (3 * area) * sum : polygon[0];
  }

  Point
  nearest_point(const Polygon &polygon, const Point &point)
  {
    // It is the foot of the point on the plane if that lies to the left of
    // every edge, and otherwise the nearest point of an edge.
    const Point normal    = area_vector(polygon);
    bool        is_within = true;
    Point       nearest   = polygon[0];
    for (std::size_t i = 0; i < polygon.size(); ++i)
      {
        const Point &from = polygon[i],
                    edge  = polygon[(i + 1) % polygon.size()] - from;
        if (dot(edge, edge) == 0)
          continue;
        is_within = is_within && dot(cross(edge, point - from), normal) >= 0;
        const Point foot =
          from +
          std::clamp(dot(point - from, edge) / dot(edge, edge), 0.0, 1.0) *
            edge;
        if (norm(foot - point) < norm(nearest - point))
          nearest = foot;
      }
    if (!is_within || dot(normal, normal) == 0)
      return nearest;
    return point -
           dot(point - polygon[0], normal) / dot(normal, normal) * normal;
  }

  Polygon
  face_polygon(const Box &box, const unsigned int face)
  {
    const unsigned int d = face / 2, a = (d + 2 - face % 2) % 3, b = 3 - d - a;
    Polygon            polygon(4, box.lower);
    for (Point &point : polygon)
      point[d] = (face % 2 ? box.upper : box.lower)[d];
    polygon[1][a] = polygon[2][a] = box.upper[a];
    polygon[2][b] = polygon[3][b] = box.upper[b];
    return polygon;
  }

  Polyhedron::Polyhedron(const Box &box)
  {
    for (unsigned int face = 0; face < 6; ++face)
      faces.push_back({Plane::of_face(box, face), face_polygon(box, face)});
  }

  Polygon
  Polyhedron::section(const Plane &plane, const double tolerance) const
  {
    bool below = false, above = false;
    for (const Face &face : faces)
      {
        const auto [least, greatest] = heights(face.polygon, plane);
        below                        = below || least < -tolerance;
        above                        = above || greatest > tolerance;
      }
    if (!below || !above)
      return {};

    // The face of the bounds that the plane is most nearly parallel to is moved
    // into the plane, and then trimmed.
    unsigned int d = 0;
    for (const unsigned int other : {1, 2})
      if (std::abs(plane.normal[other]) > std::abs(plane.normal[d]))
        d = other;
    Polygon polygon = face_polygon(bounds(), 2 * d + (plane.normal[d] > 0));
    for (Point &point : polygon)
      {
        point[d] = 0;
        point[d] = -plane.height(point) / plane.normal[d];
      }
    for (const Face &face : faces)
      clip(polygon, face.plane, tolerance);
    return polygon;
  }

  std::array<Polyhedron, 2>
  Polyhedron::split(const Plane   &plane,
                    const Polygon &section,
                    const double   tolerance) const
  {
    std::array<Polyhedron, 2> parts;
    for (Polyhedron &part : parts)
      part.faces.reserve(faces.size() + 1);
    for (const Face &face : faces)
      {
        std::array<Polygon, 2> halves =
          hpmaxwell::split(face.polygon, plane, tolerance);
        for (const unsigned int side : {0, 1})
          if (!halves[side].empty())
            parts[side].faces.push_back({face.plane, std::move(halves[side])});
      }
    parts[0].faces.push_back({plane, section});
    parts[1].faces.push_back(
      {plane.flipped(), {section.rbegin(), section.rend()}});
    return parts;
  }

  Point
  Polyhedron::inner_point() const
  {
    // Any mean of the vertices with positive weights lies inside. Irregular
    // weights keep it off the planes of symmetry, where surfaces are likely to
    // lie.
    const Point &origin = faces[0].polygon[0];
    Point        sum;
    double       total = 0, phase = 0;
    for (const Face &face : faces)
      for (const Point &point : face.polygon)
        {
          // Multiples of the golden ratio never repeat.
          phase += phase < 0.3819660112501051 ? 0.6180339887498949 :
                                                -0.3819660112501051;
          sum = sum + (1 + phase) * (point - origin);
          total += 1 + phase;
        }
    return origin + 1 / total * sum;
  }

  double
  Polyhedron::volume() const
  {
    // By Gauss's theorem, the volume is the sum of (x . n) dA / 3 over the
    // faces.
    double sum = 0;
    for (const Face &face : faces)
      sum +=
        dot(area_vector(face.polygon), face.polygon[0] - faces[0].polygon[0]);
    return std::max(0.0, sum / 3);
  }

  Box
  Polyhedron::bounds() const
  {
    Box box{faces[0].polygon[0], faces[0].polygon[0]};
    for (const Face &face : faces)
      for (const Point &point : face.polygon)
        box = box.hull({point, point});
    return box;
  }
} // namespace hpmaxwell
