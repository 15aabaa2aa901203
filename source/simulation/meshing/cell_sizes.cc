#include "cell_sizes.h"

#include <set>

#include "discretization/mesh/root_planes.h"
#include "model/geometry/box_distance.h"
#include "model/sources/drives.h"
#include "tuning.h"
#include "wave_resolution.h"

namespace hpmaxwell
{
  namespace
  {
    /// The points at which monitors take the field's value.
    std::vector<Box>
    list_probe_points(const std::vector<MonitorNeeds> &monitors)
    {
      std::vector<Box> all;
      for (const MonitorNeeds &monitor : monitors)
        for (const Point &point : monitor.resolved_points)
          all.push_back({point, point});
      return all;
    }

    /// The faces of the boxes of far fields, but for those in planes of
    /// symmetry.
    std::vector<Box>
    list_far_field_faces(const std::vector<MonitorNeeds> &monitors,
                         const Domain                    &domain)
    {
      std::vector<Box> all;
      for (const MonitorNeeds &monitor : monitors)
        for (unsigned int side = 0; side < 2 * domain.dim; ++side)
          if (monitor.radiating_box &&
              (domain.sides[side] == Boundary::pml ||
               domain.sides[side] == Boundary::radiation))
            {
              Box &face            = all.emplace_back(*monitor.radiating_box);
              face.lower[side / 2] = face.upper[side / 2] =
                (side % 2 ? face.upper : face.lower)[side / 2];
            }
      return all;
    }
  } // namespace

  CellSizes::CellSizes(const Model                     &model,
                       const std::vector<MonitorNeeds> &monitors,
                       const Band                      &band,
                       const Settings                  &settings)
    : model(model)
    , band(band)
    , radians(settings.radians)
    , least_cells(settings.least_cells)
    , may_bisect(settings.may_bisect)
    , objects(ObjectForm::list(model))
  {
    for (unsigned int d = 0; d < model.dim; ++d)
      add_waves(d);
    add_edges();
    std::vector<Box> monitored = list_probe_points(monitors);
    add_probes(monitored);
    for (const Box &face : list_far_field_faces(monitors, model.domain))
      monitored.push_back(face);
    add_currents(monitored);
    const SceneFaces scene(model);
    for (unsigned int d = 0; d < model.dim; ++d)
      choose_planes(scene, d);
    add_curves();
  }

  /// Whether the case is the same in all planes normal to an axis, from one
  /// closed side to the other.
  bool
  CellSizes::is_uniform(const unsigned int axis) const
  {
    const Domain &domain = model.domain;
    const auto    spans  = [&](const Box &box) {
      return box.intersection(domain.box).size()[axis] >=
             domain.box.size()[axis] - domain.uncertainty(axis);
    };
    bool is_uniform = model.dim > 1 && is_driven_by_pulses(model);
    for (const Boundary side :
         {domain.sides[2 * axis], domain.sides[2 * axis + 1]})
      is_uniform =
        is_uniform && side != Boundary::pml && side != Boundary::radiation;
    // Metal in a side of the domain may be lossy.
    for (const ObjectForm &object : objects)
      is_uniform = is_uniform && spans(object.bounds) &&
                   !object.varies_along(axis) &&
                   model.scene.materials()[object.material].skin == 0;
    for (const Scene::ObjectInfo &film : model.scene.films())
      is_uniform = is_uniform && spans(film.bounds);


    // Only the mode of a rectangular port is known before there is a mesh.
    for (const Port &port : model.ports)
      is_uniform = is_uniform && port.kind == Port::Kind::rectangular &&
                   spans(port.rectangle);
    return is_uniform;
  }

  void
  CellSizes::add_waves(const unsigned int axis)
  {
    const Box   &domain = model.domain.box;
    const double length = domain.size()[axis];

    // A port that is not excited may still take in its mode.
    std::vector<Drive> drives = list_drives(model);
    for (const Port &port : model.ports)
      if (!port.excite)
        drives.push_back({port.name, port.rectangle, nullptr, nullptr, &port});
    const double bound =
      is_uniform(axis) ?
        largest_wavenumber(model,
                           drives,
                           axis,
                           {domain.lower[axis], domain.upper[axis]},
                           2 * pi * band.highest) :
        HUGE_VAL;
    is_constant[axis] = bound * length < 1e-2;

    const auto add = [&](const Box &box, const double wavenumber) {
      const double size =
        std::min(radians / std::min(wavenumber, bound), 1e3 * length);
      for (SizeFunction *function : {&waves[axis], &sizes[axis]})
        function->request(box.lower[axis], box.upper[axis], size);
    };
    add(domain, std::abs(fastest_wave(model, 0, band)));
    for (const ObjectForm &object : objects)
      if (!object.is_metal && !is_small_body(object))
        {
          // A wave that dies within a few cells needs them at the faces alone.
          const auto wave = fastest_wave(model, object.material, band);
          if (wave.real() < meshing::least_decay * wave.imag() ||
              object.is_slanted[axis])
            add(object.bounds, std::abs(wave));
          else
            for (const double plane : object.planes[axis])
              sizes[axis].request(
                plane, plane, meshing::skin_share * radians / std::abs(wave));
        }

    if (least_cells > 0)
      sizes[axis].request(domain.lower[axis],
                          domain.upper[axis],
                          length / least_cells);
  }

  /// The distance over which the field around the edges of some metal changes:
  /// its width, or its distance from a wall, from other metal or from the far
  /// side of its substrate.
  double
  CellSizes::feature_size(const ObjectForm &metal, const BoxIndex &index) const
  {
    const Domain &domain = model.domain;
    double        least  = HUGE_VAL;
    const auto    take   = [&](const double length, const unsigned int axis) {
      if (length > domain.uncertainty(axis))
        least = std::min(least, length);
    };

    // The thickness of a plate matters little, nor that of its window.
    Point sides = metal.bounds.size();
    sides[2]    = model.dim == 3 ? sides[2] : HUGE_VAL;
    std::sort(sides.begin(), sides.end());
    take(std::max(meshing::thickness_share * sides[0],
                  meshing::width_share * sides[1]),
         0);

    for (unsigned int d = 0; d < model.dim; ++d)
      {
        if (domain.sides[2 * d] == Boundary::pec)
          take(metal.bounds.lower[d] - domain.box.lower[d], d);
        if (domain.sides[2 * d + 1] == Boundary::pec)
          take(domain.box.upper[d] - metal.bounds.upper[d], d);
      }
    for (const unsigned int o : index.meeting(
           metal.bounds.grown(std::min(least, norm(domain.box.size())))))
      if (const ObjectForm &other = objects[o]; other.shapes_metal)
        take(distance(metal.bounds, other.bounds), 0);
      else if (metal.bounds.meets(other.bounds))
        for (unsigned int d = 0; d < model.dim; ++d)
          if (!other.planes[d].empty())
            take(other.bounds.size()[d], d);
    return least;
  }

  void
  CellSizes::add_edges()
  {
    // Smaller features are left to edge functions and to the passes.
    double floor = norm(model.domain.box.size());
    for (unsigned int d = 0; d < model.dim; ++d)
      floor = std::min(floor, waves[d](-HUGE_VAL, HUGE_VAL));
    floor /= meshing::most_grading;

    std::vector<Box> bounds;
    for (const ObjectForm &object : objects)
      bounds.push_back(object.bounds);
    const BoxIndex index(bounds);

    const auto add =
      [&](const unsigned int axis, const double plane, const double feature) {
        sizes[axis].request(
          plane, plane, std::max(floor, meshing::features_per_cell * feature));
      };
    for (const ObjectForm &object : objects)
      if (object.shapes_metal && object.has_edges_or_curves())
        {
          const double feature = feature_size(object, index);
          for (unsigned int d = 0; d < model.dim; ++d)
            for (const double plane : object.planes[d])
              add(d, plane, feature);
        }

    for (const Port &port : model.ports)
      for (unsigned int d = 0; d < model.dim && port.kind == Port::Kind::lumped;
           ++d)
        for (const Point &corner : {port.rectangle.lower, port.rectangle.upper})
          add(d,
              corner[d],
              meshing::lumped_share * norm(port.rectangle.size()));
  }

  /// The polynomials ring in the cell that holds a small current, and in the
  /// next. So two cells lie between it and any monitor.
  void
  CellSizes::add_currents(const std::vector<Box> &monitored)
  {
    for (const auto &source : model.sources)
      if (const Box box = source->region();
          source->waveform() && !source->plane_wave())
        {
          const Point center = box.center();
          double      clearance =
            norm(model.domain.box.size()) / meshing::clearance_share;
          for (const Box &other : monitored)
            clearance = std::min(clearance, distance({center, center}, other));
          for (unsigned int d = 0; d < model.dim; ++d)
            sizes[d].request(center[d] - clearance / 2,
                             center[d] + clearance / 2,
                             std::max(meshing::clearance_share * clearance,
                                      box.size()[d] / 3));
        }
  }

  /// A near field varies over the distance from its object. Results that are
  /// integrals forgive that, but a value at a point does not.
  void
  CellSizes::add_probes(const std::vector<Box> &points)
  {
    for (const Box &point : points)
      {
        double scale = HUGE_VAL;
        for (const ObjectForm &object : objects)
          if (object.has_edges_or_curves())
            scale = std::min(scale,
                             std::max(distance(point, object.bounds),
                                      norm(object.bounds.size()) / 4));
        for (unsigned int d = 0; d < model.dim; ++d)
          sizes[d].request(point.lower[d],
                           point.lower[d],
                           meshing::probe_share * scale);
      }
  }

  void
  CellSizes::choose_planes(const SceneFaces &scene, const unsigned int axis)
  {
    std::vector<double> &inner = inner_planes[axis];
    inner =
      hpmaxwell::inner_planes(scene, axis, [&](const SceneFaces::Face &face) {
        // One dimension has no cut cells.
        if (model.dim == 1)
          return 0.0;
        return sizes[axis](face.plane, face.plane) /
               (scene.parts[face.part].is_from_file ?
                  meshing::thinnest_of_parts :
                  thinnest_cell);
      });
    std::set<double> planes(inner.begin(), inner.end());
    planes.insert({model.domain.box.lower[axis], model.domain.box.upper[axis]});
    add_planes_of_currents(model, axis, inner);

    // The cell beyond a thin one at an edge is near it, but lacks its
    // functions.
    for (const ObjectForm &object : objects)
      for (const double plane : object.planes[axis])
        if (const auto at = planes.find(plane); at != planes.end() &&
                                                object.shapes_metal &&
                                                object.has_edges_or_curves())
          for (const double other : {*std::prev(at), *std::next(at)})
            sizes[axis].request(other,
                                other,
                                meshing::growth_beyond_edge *
                                  std::abs(other - plane));
  }

  std::vector<double>
  CellSizes::lines(const unsigned int axis) const
  {
    const Box &domain = model.domain.box;
    if (is_constant[axis])
      return {domain.lower[axis], domain.upper[axis]};
    std::vector<double> all = {domain.lower[axis]};
    for (const double plane : inner_planes[axis])
      sizes[axis].divide(all, plane);
    sizes[axis].divide(all, domain.upper[axis]);
    return all;
  }

  double
  CellSizes::radians_across(const unsigned int axis,
                            const double       lower,
                            const double       upper) const
  {
    // A medium that only touches the interval does not count.
    const double margin = (upper - lower) / 4;
    return radians * (upper - lower) /
           waves[axis](lower + margin, upper - margin);
  }

  double
  CellSizes::n_cells() const
  {
    const Box &domain = model.domain.box;
    double     count  = 1;
    for (unsigned int d = 0; d < model.dim; ++d)
      {
        double along = 0;
        for (unsigned int i = 0; i < 1024; ++i)
          {
            const double x = domain.lower[d] + domain.size()[d] * i / 1024;
            along += domain.size()[d] / 1024 / waves[d](x, x);
          }
        count *= std::max(1.0, along);
      }
    return count;
  }
} // namespace hpmaxwell
