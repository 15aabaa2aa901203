#include "faceted_shape.h"

#include <map>

namespace hpmaxwell
{
  namespace
  {
    /// The edges at which @p triangles end, as degenerate triangles.
    std::vector<Triangle>
    outline(const std::vector<Triangle> &triangles)
    {
      std::vector<Triangle> segments;
      for (const Edge &edge : find_edges(triangles))
        if (edge.triangles.size() % 2 == 1)
          segments.emplace_back(edge.from, edge.to, edge.to);
      return segments;
    }
  } // namespace

  FacetedShape::FacetedShape(Solid solid, const double uncertainty)
    : measure(solid.volume)
    , surface(std::move(solid.triangles))
    , vertex_uncertainty(uncertainty)
    , tolerance(uncertainty + 1e-14 * (norm(surface.bounds().lower) +
                                       norm(surface.bounds().upper)))
  {
    if (measure != 0.)
      return;

    // An open sheet also gets a tree of its edges: its free boundary, and the
    // borders of its faces that are normal to an axis.
    std::vector<Triangle> segments = outline(surface.triangles());
    if (segments.empty())
      return;

    for (unsigned int axis = 0; axis < 3; ++axis)
      for (const Triangle &segment : outline(normal_to(axis, surface)))
        segments.push_back(segment);
    std::sort(segments.begin(), segments.end());
    segments.erase(std::unique(segments.begin(), segments.end()),
                   segments.end());
    rims = TriangleTree(std::move(segments));
  }

  Box
  FacetedShape::bounds() const
  {
    return surface.bounds();
  }

  std::optional<double>
  FacetedShape::volume() const
  {
    return measure;
  }

  bool
  FacetedShape::contains(const Point &point) const
  {
    return measure != 0. && surface.winding_number(point) > 0;
  }

  std::vector<double>
  FacetedShape::crossings(const Point &from, const Point &to) const
  {
    std::vector<double> found;
    surface.for_each_crossing(from, to, [&](unsigned int, const double t) {
      found.push_back(t);
    });

    // Where bodies touch, their two faces are one wall with no gap in it.
    const auto coincide = [&](const double a, const double b) {
      return (b - a) * norm(to - from) <= vertex_uncertainty;
    };
    std::sort(found.begin(), found.end());
    if (measure != 0.)
      found.erase(std::unique(found.begin(), found.end(), coincide),
                  found.end());
    return found;
  }

  bool
  FacetedShape::surface_meets(const Box &box) const
  {
    return surface.meets(box);
  }

  bool
  FacetedShape::rim_meets(const Box &box) const
  {
    return rims.meets(box);
  }

  std::vector<double>
  FacetedShape::planes(const unsigned int axis) const
  {
    // Seen along the axis, a face is sizeable if it covers a hundredth of the
    // bounds, and an edge if it is an eighth as long as their diagonal.
    const double width  = bounds().size()[(axis + 1) % 3];
    const double height = bounds().size()[(axis + 2) % 3];
    const double sizeable_area =
      std::max(width * height / 100, tolerance * tolerance);
    const double sizeable_length = std::hypot(width, height) / 8;

    // Add up the faces and edges in each plane, in units of what is sizeable.
    std::map<double, double> weights;
    const auto add = [&](const double coordinate, const double weight) {
      const auto near = weights.lower_bound(coordinate - tolerance);
      if (near != weights.end() && near->first <= coordinate + tolerance)
        near->second += weight;
      else
        weights[coordinate] = weight;
    };
    for (const Triangle &face : normal_to(axis, surface))
      add(face[0][axis], norm(face.area_vector()) / sizeable_area);
    for (const Triangle &rim : normal_to(axis, rims))
      add(rim[0][axis], norm(rim[2] - rim[0]) / sizeable_length);

    std::vector<std::pair<double, double>> ranking;
    for (const auto &[coordinate, weight] : weights)
      if (weight >= 1 || vertex_uncertainty == 0)
        ranking.emplace_back(weight, coordinate);

    // A terraced surface has many sizeable faces, and each plane costs a whole
    // layer of root cells.
    constexpr std::size_t max_planes = 32;
    std::sort(ranking.rbegin(), ranking.rend());
    ranking.resize(std::min(ranking.size(), max_planes));

    std::vector<double> found;
    for (const auto &[weight, coordinate] : ranking)
      found.push_back(coordinate);
    return found;
  }

  double
  FacetedShape::uncertainty() const
  {
    return vertex_uncertainty;
  }

  std::optional<std::vector<Facet>>
  FacetedShape::facets(const Faceting &) const
  {
    std::vector<Facet> all;
    all.reserve(surface.triangles().size());
    for (const Triangle &triangle : surface.triangles())
      all.push_back(triangle.facet());
    return all;
  }

  std::vector<Facet>
  FacetedShape::former_facets(const Faceting &faceting) const
  {
    return facets(faceting).value();
  }

  const void *
  FacetedShape::group() const
  {
    return nullptr;
  }

  std::vector<Triangle>
  FacetedShape::normal_to(const unsigned int  axis,
                          const TriangleTree &tree) const
  {
    std::vector<Triangle> found;
    for (const Triangle &triangle : tree.triangles())
      if (triangle.bounds().size()[axis] <= tolerance)
        found.push_back(triangle);
    return found;
  }
} // namespace hpmaxwell
