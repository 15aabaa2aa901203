#include <hpmaxwell/model/placement.h>
#include <hpmaxwell/model/shape.h>

#include <limits>

namespace hpmaxwell
{
  namespace
  {
    /// A solid circular cylinder with flat ends.
    class Cylinder : public Shape
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        section.declare("Center", "0, 0, 0", "The centre of the cylinder.");
        section.declare("Axis", "0, 0, 1", "The direction of its axis.");
        section.declare("Radius", "", "Its radius.");
        section.declare("Length", "", "Its whole length along the axis.");
      }

      Cylinder(const Section &section, const unsigned int dim)
      {
        require_three_dimensions(section, dim);
        const Point     reference = section.point("Center", 3);
        const Placement place(section, dim, reference);
        center      = place(reference);
        axis        = place.rotate(read_direction(section, "Axis"));
        radius      = section.positive("Radius");
        half_length = section.positive("Length") / 2;
      }

      Box
      bounds() const override
      {
        // Along axis d, the cylinder's own axis reaches half_length |cos t|,
        // and an end disc radius sin t further, where t is the angle between
        // the two.
        Point reach;
        for (unsigned int d = 0; d < 3; ++d)
          reach[d] = half_length * std::abs(axis[d]) +
                     radius * std::hypot(axis[(d + 1) % 3], axis[(d + 2) % 3]);
        return {center - reach, center + reach};
      }

      std::optional<double>
      volume() const override
      {
        return 2 * half_length * pi * radius * radius;
      }

      bool
      contains(const Point &point) const override
      {
        return std::abs(dot(point - center, axis)) < half_length &&
               norm(across(point - center)) < radius;
      }

      std::vector<double>
      crossings(const Point &from, const Point &to) const override
      {
        const Point  start  = from - center;
        const Point  step   = to - from;
        const double height = dot(start, axis);
        const double rise   = dot(step, axis);

        // The line is between the ends for one interval of t, and within the
        // mantle for another.
        const auto [a, b] =
          interval_within(half_length, height * axis, rise * axis);
        const auto [c, d] =
          interval_within(radius, across(start), across(step));
        const double entry = std::max(a, c);
        const double exit  = std::min(b, d);

        std::vector<double> found;
        for (const double t : {entry, exit})
          if (entry < exit && 0 <= t && t <= 1)
            found.push_back(t);
        return found;
      }

      bool
      surface_meets(const Box &box) const override
      {
        const Point  middle = box.center() - center;
        const double height = std::abs(dot(middle, axis));
        if (height - reach(box, axis) > half_length)
          return false;

        // Find the least and the greatest distance of the box from the axis.
        // The greatest is at a corner. The least is zero if the axis pierces
        // the box, and otherwise lies on one of its edges.
        double nearest =
          is_pierced(box) ? 0 : std::numeric_limits<double>::max();
        double farthest = 0;
        for (unsigned int v = 0; v < 8; ++v)
          {
            Point corner;
            for (unsigned int d = 0; d < 3; ++d)
              corner[d] = (v >> d & 1) ? box.upper[d] : box.lower[d];
            const Point start = across(corner - center);
            farthest          = std::max(farthest, norm(start));
            for (unsigned int d = 0; d < 3; ++d)
              {
                Point edge;
                edge[d]           = box.upper[d] - corner[d];
                const Point  step = across(edge);
                const double t =
                  std::clamp(nearest_approach(start, step), 0., 1.);
                nearest = std::min(nearest, norm(start + t * step));
              }
          }

        // The box must reach into the cylinder, and out through its mantle or
        // one of its ends.
        return nearest <= radius &&
               (farthest >= radius || height + reach(box, axis) >= half_length);
      }

      std::vector<double>
      planes(const unsigned int d) const override
      {
        if (std::hypot(axis[(d + 1) % 3], axis[(d + 2) % 3]) > 1e-14)
          return {};
        return {center[d] - half_length, center[d] + half_length};
      }

      std::optional<std::vector<Facet>>
      facets(const Faceting &faceting) const override
      {
        // Only the length within the region is faceted, since the ends of a
        // very long cylinder would leave no digits for the cells.
        const double middle = dot(faceting.region.center() - center, axis),
                     near   = reach(faceting.region, axis),
                     bottom = std::max(-half_length, middle - near),
                     top    = std::min(half_length, middle + near);
        if (bottom >= top)
          return std::vector<Facet>();
        return faceting.revolve(
          {{0, bottom}, {radius, bottom}, {radius, top}, {0, top}},
          center,
          axis);
      }

    private:
      /// The t at which start + t step is shortest.
      static double
      nearest_approach(const Point &start, const Point &step)
      {
        return dot(step, step) > 0 ? -dot(start, step) / dot(step, step) : 0;
      }

      /// The t between which start + t step is shorter than @p limit.
      static std::pair<double, double>
      interval_within(const double limit, const Point &start, const Point &step)
      {
        const double nearest = nearest_approach(start, step);
        const double miss    = norm(start + nearest * step);
        if (miss >= limit)
          return {0, 0};
        const double half_width =
          norm(step) > 0 ?
            std::sqrt((limit - miss) * (limit + miss)) / norm(step) :
            std::numeric_limits<double>::max();
        return {nearest - half_width, nearest + half_width};
      }

      /// How far @p box extends from its centre along @p direction.
      static double
      reach(const Box &box, const Point &direction)
      {
        double sum = 0;
        for (unsigned int d = 0; d < 3; ++d)
          sum += std::abs(direction[d]) * box.size()[d] / 2;
        return sum;
      }

      /// The part of @p vector that is normal to the axis.
      Point
      across(const Point &vector) const
      {
        return vector - dot(vector, axis) * axis;
      }

      /// Whether the axis, continued without end, passes through @p box.
      bool
      is_pierced(const Box &box) const
      {
        for (const Point &edge :
             {Point(1, 0, 0), Point(0, 1, 0), Point(0, 0, 1)})
          {
            const Point normal = cross(axis, edge);
            if (std::abs(dot(box.center() - center, normal)) >
                reach(box, normal))
              return false;
          }
        return true;
      }

      Point  center;
      Point  axis;
      double radius;
      double half_length;
    };

    const bool registered = ShapeRegistry::add<Cylinder>("cylinder");
  } // namespace
} // namespace hpmaxwell
