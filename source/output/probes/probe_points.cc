#include "probe_points.h"

#include "model/geometry/snapping.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr unsigned int most_points = 1000000;

    /// Whether metal lies all around a point, which on its surface it does not.
    bool
    is_in_metal(const Model &model, const Point &point)
    {
      const Box &domain = model.domain.box;
      for (unsigned int corner = 0; corner < 1U << model.dim; ++corner)
        {
          Point near;
          for (unsigned int d = 0; d < model.dim; ++d)
            {
              const double step = 1e-7 * domain.size()[d];
              near[d] = std::clamp(point[d] + (corner >> d & 1 ? step : -step),
                                   domain.lower[d] + step,
                                   domain.upper[d] - step);
            }
          if (!model.scene.materials()[model.scene.material_at(near)].metal)
            return false;
        }
      return true;
    }

    void
    refuse_metal(const Section        &section,
                 const MonitorContext &context,
                 const Point          &point)
    {
      const Model &model = context.model;
      if (is_in_metal(model, point))
        section.fail("", message("the point ", point, " lies in metal"));
      else if (model.scene.materials()[context.geometry.material_seen(point)]
                 .metal)
        section.fail("",
                     message("the point ",
                             point,
                             " lies in metal as the mesh sees it: move it "
                             "away from the surface, or raise Geometry level"));
    }
  } // namespace

  Point
  read_probe_point(const Section        &section,
                   const std::string    &entry,
                   const MonitorContext &context)
  {
    const Point point = read_snapped_point(section, entry, context.model);
    if (!context.model.domain.contains({point, point}))
      section.fail(entry, message(point, " lies outside the domain"));
    refuse_metal(section, context, point);
    return point;
  }

  std::vector<Point>
  read_probe_points(const Section &section, const MonitorContext &context)
  {
    if (section.is_given("Position") ==
        (section.is_given("From") || section.is_given("To") ||
         section.is_given("Points")))
      section.fail("", "needs either Position, or From, To and Points");
    if (section.is_given("Position"))
      return {read_probe_point(section, "Position", context)};

    const Point from     = read_probe_point(section, "From", context),
                to       = read_probe_point(section, "To", context);
    const unsigned int n = section.is_given("Points") ?
                             section.integer("Points", 2, most_points) :
                             101;
    std::vector<Point> points(n, to);
    for (unsigned int i = 0; i + 1 < n; ++i)
      {
        for (unsigned int d = 0; d < context.model.dim; ++d)
          points[i][d] = from[d] + (to[d] - from[d]) * i / (n - 1);
        refuse_metal(section, context, points[i]);
      }
    return points;
  }
} // namespace hpmaxwell
