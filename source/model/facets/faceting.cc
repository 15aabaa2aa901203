#include <hpmaxwell/model/faceting.h>

namespace hpmaxwell
{
  unsigned int
  Faceting::n_chords(const double radius, const double arc) const
  {
    // A chord spans at most `angle`, an eighth of a turn, and `length`. But on
    // a nearly flat surface it may be longer: a chord of the angle t sags by
    // radius t^2 / 8, and a sag below 1e-4 of `length` is straight enough.
    const double ratio = length / radius;
    return std::ceil(
      arc /
      std::min({angle, pi / 4, std::max(ratio, std::sqrt(8e-4 * ratio))}));
  }

  std::vector<Facet>
  Faceting::revolve(const std::vector<Point> &profile,
                    const Point              &origin,
                    const Point              &axis) const
  {
    double widest = 0;
    for (const Point &point : profile)
      widest = std::max(widest, point[0]);

    // Four equal quadrants keep the planes of symmetry. A regular n-gon of the
    // radius R has the area n R^2 sin(turn) / 2, so `scale` gives it the area
    // of the circle. That removes the leading error of the facets.
    const unsigned int n = 4 * n_chords(widest, pi / 2);
    const double turn = 2 * pi / n, scale = std::sqrt(turn / std::sin(turn));

    Point first =
      cross(std::abs(axis[1]) < 0.8 ? Point(0, 1, 0) : Point(0, 0, 1), axis);
    first              = 1 / norm(first) * first;
    const Point second = cross(axis, first);

    // The later quadrants are the first one turned by right angles, which adds
    // no round-off if the axis is a coordinate axis.
    std::vector<Point> spokes;
    for (unsigned int k = 0; k < n; ++k)
      spokes.push_back(k < n / 4 ? scale * (std::cos(k * turn) * first +
                                            std::sin(k * turn) * second) :
                                   cross(axis, spokes[k - n / 4]));

    // Each segment of the profile sweeps out a ring of quadrilaterals. Those
    // that touch the axis are single triangles.
    std::vector<Facet> facets;
    for (std::size_t i = 0; i + 1 < profile.size(); ++i)
      for (unsigned int k = 0; k < n; ++k)
        {
          const auto vertex = [&](const Point       &point,
                                  const unsigned int spoke) {
            return origin + point[1] * axis + point[0] * spokes[spoke % n];
          };
          const Point &from = profile[i], &to = profile[i + 1];
          if (from[0] > 0)
            facets.push_back(
              {vertex(from, k), vertex(from, k + 1), vertex(to, k + 1)});
          if (to[0] > 0)
            facets.push_back(
              {vertex(from, k), vertex(to, k + 1), vertex(to, k)});
        }
    return facets;
  }
} // namespace hpmaxwell
