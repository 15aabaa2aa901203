#include "snapping.h"

namespace hpmaxwell
{
  namespace
  {
    /// The nearest of @p planes within @p tolerance, or else @p coordinate.
    double
    snapped(const double               coordinate,
            const std::vector<double> &planes,
            double                     tolerance)
    {
      double result = coordinate;
      for (const double plane : planes)
        if (std::abs(plane - coordinate) <= tolerance)
          {
            result    = plane;
            tolerance = std::abs(plane - coordinate);
          }
      return result;
    }

    /// Whether the case has a detail as fine as @p tolerance on purpose next to
    /// the plane @p side: a film, or a root line.
    bool
    has_detail_at(const Domain      &domain,
                  const Scene       &scene,
                  const unsigned int axis,
                  const double       side,
                  const double       tolerance)
    {
      const auto is_near = [&](const double coordinate) {
        return std::abs(coordinate - side) <= tolerance;
      };
      for (const Scene::ObjectInfo &object : scene.objects())
        if (const Box &bounds = object.bounds; bounds.size()[axis] > 0 &&
                                               is_near(bounds.lower[axis]) &&
                                               is_near(bounds.upper[axis]))
          return true;
      const std::vector<double> &lines = domain.lines[axis];
      return std::count_if(lines.begin(), lines.end(), is_near) > 1;
    }
  } // namespace

  std::vector<double>
  planes_of_drives(const Model &model, const unsigned int axis)
  {
    std::vector<double> planes;
    const auto          add = [&](const Box &box) {
      planes.push_back(box.lower[axis]);
      planes.push_back(box.upper[axis]);
    };
    for (const Port &port : model.ports)
      add(port.rectangle);
    for (const auto &source : model.sources)
      if (source->plane_wave())
        add(source->region());
    return planes;
  }

  std::vector<double>
  planes_of_terms(const Model &model, const unsigned int axis)
  {
    std::vector<double> planes = planes_of_drives(model, axis);
    for (const Scene::ObjectInfo &film : model.scene.films())
      planes.insert(planes.end(),
                    {film.bounds.lower[axis], film.bounds.upper[axis]});
    return planes;
  }

  void
  snap_sides(Domain &domain, const Scene &scene)
  {
    for (unsigned int d = 0; d < domain.dim; ++d)
      {
        const double tolerance = domain.uncertainty(d);
        for (const int inwards : {1, -1})
          {
            double &side =
              (inwards > 0 ? domain.box.lower : domain.box.upper)[d];
            const double given = side;
            if (has_detail_at(domain, scene, d, given, tolerance))
              continue;
            for (const double plane : scene.planes(d))
              if (inwards * (plane - side) > domain.round_off(d) &&
                  inwards * (plane - given) <= tolerance)
                side = plane;
          }
        if (!domain.lines[d].empty())
          {
            domain.lines[d].front() = domain.box.lower[d];
            domain.lines[d].back()  = domain.box.upper[d];
          }
      }
  }

  Box
  snapped_box(Box box, const Model &model)
  {
    const Domain &domain = model.domain;
    for (unsigned int d = 0; d < model.dim; ++d)
      {
        const double        tolerance = domain.uncertainty(d);
        std::vector<double> planes    = model.scene.planes(d);
        for (const double plane : planes_of_drives(model, d))
          planes.push_back(plane);

        // The sides come last, since a face of an object may lie beyond one.
        const auto snap = [&](const double coordinate) {
          return snapped(snapped(coordinate, planes, tolerance),
                         {domain.box.lower[d], domain.box.upper[d]},
                         tolerance);
        };
        const bool is_flat = std::abs(box.size()[d]) <= tolerance;
        box.lower[d]       = snap(box.lower[d]);
        box.upper[d]       = is_flat ? box.lower[d] : snap(box.upper[d]);
      }
    return box;
  }

  Box
  read_unsnapped_box(const Section &section, const Domain &domain)
  {
    const Box box{section.point("Lower corner", domain.dim),
                  section.point("Upper corner", domain.dim)};

    // Section::box() says what is wrong with corners in the wrong order.
    for (unsigned int d = 0; d < domain.dim; ++d)
      if (box.size()[d] < -domain.uncertainty(d))
        return section.box(domain.dim);
    return box;
  }

  Box
  read_snapped_box(const Section &section, const Model &model)
  {
    return snapped_box(read_unsnapped_box(section, model.domain), model);
  }

  Point
  read_snapped_point(const Section     &section,
                     const std::string &entry,
                     const Model       &model)
  {
    const Domain &domain = model.domain;
    Point         point  = section.point(entry, model.dim);
    Point         within;
    for (unsigned int d = 0; d < model.dim; ++d)
      within[d] = std::clamp(point[d],
                             domain.box.lower[d] + domain.uncertainty(d),
                             domain.box.upper[d] - domain.uncertainty(d));
    const bool is_in_metal =
      model.scene.materials()[model.scene.material_at(within)].metal;
    for (unsigned int d = 0; d < model.dim; ++d)
      {
        const double tolerance = domain.uncertainty(d);
        if (is_in_metal)
          point[d] = snapped(point[d], model.scene.planes(d), tolerance);
        const double inside =
          std::clamp(point[d], domain.box.lower[d], domain.box.upper[d]);
        point[d] = snapped(point[d], {inside}, tolerance);
      }
    return point;
  }
} // namespace hpmaxwell
