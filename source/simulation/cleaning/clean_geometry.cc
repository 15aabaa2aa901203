#include "clean_geometry.h"

#include <iomanip>
#include <map>

#include "discretization/cut_geometry/cut_geometry.h"
#include "discretization/mesh/root_planes.h"
#include "model/cleaning/plane_merging.h"

#include "output/files/files.h"
#include "simulation/checks/checks.h"

namespace hpmaxwell
{
  namespace
  {
    /// That of a run without passes; see MeshPlan.
    constexpr double single_run_accuracy = 1e-2;

    /// The most changes that the report lists.
    constexpr std::size_t most_listed = 10;

    /// Where the field is asked for or driven. Such a point may have been put
    /// on one side of a face on purpose.
    std::vector<Point>
    list_points(const ModelDescription &description, const Model &model)
    {
      std::vector<Point> points;
      for (const MonitorNeeds &monitor : description.monitors)
        points.insert(points.end(),
                      monitor.positions.begin(),
                      monitor.positions.end());
      for (const auto &source : model.sources)
        if (const std::optional<Point> position = source->position())
          points.push_back(*position);
      return points;
    }

    /// About the largest part of a plane wave that any object scatters.
    double
    strongest_echo(const Model &model)
    {
      const Sensitivity sensitivity(model);
      double            strongest = model.scene.films().empty() ? 0 : 1;
      for (const Scene::ObjectInfo &object : model.scene.objects())
        if (model.scene.materials()[object.material].metal || !object.volume)
          return 1;
        else
          strongest =
            std::max(strongest,
                     *object.volume /
                       std::pow(norm(object.bounds.size()), model.dim - 1) *
                       sensitivity.of_layer(object.material, 0, HUGE_VAL));
      return std::min(strongest, 1.0);
    }

    /// An object whose angles are all but multiples of 90 degrees.
    struct Tilt
    {
      std::size_t rank;    ///< Its number in the SceneDescription.
      Point       upright; ///< Those multiples.
      Point       given;   ///< The angles as drawn.
      double      angle;   ///< The difference, in radians.
      Box         bounds;  ///< As drawn.
    };

    std::map<std::string, Tilt>
    list_tilts(const SceneDescription &scene, const Model &model)
    {
      std::map<std::string, Tilt> tilts;
      for (std::size_t rank = 0; rank < scene.objects.size(); ++rank)
        {
          // The ends of an object move by half of its size times the angle.
          const ObjectDescription &object  = scene.objects[rank];
          Point                    upright = object.rotation;
          for (double &angle : upright)
            if (const double nearest = 90 * std::round(angle / 90);
                std::abs(angle - nearest) * pi / 180 <=
                2 * model.domain.geometry_tolerance)
              angle = nearest;
          if (upright != object.rotation && !object.bounds)
            tilts[object.name] = {rank,
                                  upright,
                                  object.rotation,
                                  norm(upright - object.rotation) * pi / 180,
                                  {}};
        }
      for (const Scene::ObjectInfo &object : model.scene.objects())
        if (const auto tilt = tilts.find(object.name); tilt != tilts.end())
          tilt->second.bounds = object.bounds;
      return tilts;
    }

    CaseDescription
    turned_upright(const CaseDescription             &description,
                   const std::map<std::string, Tilt> &tilts)
    {
      CaseDescription::Rotations rotations;
      for (const auto &[name, tilt] : tilts)
        rotations[tilt.rank] = tilt.upright;
      return description.with_rotations(rotations);
    }

    /// The model of a changed @p description. It is null where a port or a
    /// source needs the objects as they are drawn.
    std::unique_ptr<Model>
    try_to_build(const CaseDescription &description)
    {
      try
        {
          return std::make_unique<Model>(description.model);
        }
      catch (const InputError &)
        {
          return nullptr;
        }
    }

    /// The farthest that a face may move along each axis. On a mesh that the
    /// user has stated, it only moves to get rid of a sliver.
    Point
    longest_moves(const Grid::Settings &grid, const Domain &domain)
    {
      Point longest(HUGE_VAL, HUGE_VAL, HUGE_VAL);
      for (unsigned int d = 0; d < domain.dim; ++d)
        if (grid.root_cells || !domain.lines[d].empty())
          longest[d] = stated_cell_size(grid, domain, d) / thinnest_cell;
      return longest;
    }

    std::string
    describe_change(const SceneFaces::ScenePart &part,
                    const Box                   &bounds,
                    const unsigned int           dim)
    {
      std::string moves;
      const auto  digits = std::setprecision(3);
      for (unsigned int d = 0; d < dim; ++d)
        {
          const double thickness = part.bounds.size()[d];
          if (thickness > 0 && bounds.size()[d] == 0)
            return message(digits,
                           "Object ",
                           part.name,
                           " is only ",
                           thickness,
                           " thick, and ",
                           part.conducts() ? "has become a sheet" :
                                             "is left out");
          for (const auto corner : {&Box::lower, &Box::upper})
            if (const double by =
                  (bounds.*corner)[d] - (part.bounds.*corner)[d];
                by != 0 && (thickness > 0 || corner == &Box::lower))
              moves += message(moves.empty() ? "" : ", and ",
                               "by ",
                               digits,
                               by,
                               " to ",
                               "xyz"[d],
                               " = ",
                               exact_text((bounds.*corner)[d]));
        }
      return "A face of Object " + part.name + " has moved " + moves;
    }

    /// No cell can hold a medium that is thinner than planes are told apart.
    void
    refuse_vanishing_media(const Model &model)
    {
      const Sensitivity sensitivity(model);
      for (const Scene::ObjectInfo &object : model.scene.objects())
        for (unsigned int d = 0; d < model.dim; ++d)
          if (const double thickness = object.bounds.size()[d];
              !model.scene.materials()[object.material].metal &&
              thickness <= model.domain.resolution(d) &&
              object.bounds.meets(model.domain.box) &&
              thickness * sensitivity.of_layer(object.material, 0, HUGE_VAL) >
                model.domain.geometry_tolerance)
            throw InputError(message(
              std::setprecision(3),
              object.place,
              ": is only ",
              thickness,
              " thick, which no cell of this domain can be, and yet it changes "
              "the results. ",
              remedy_for_layer(model, object.material, thickness)));
    }
  } // namespace

  double
  CleanGeometry::tolerance(const CaseDescription &description,
                           const Model           &model,
                           const double           gain)
  {
    const MeshDescription &mesh = description.mesh;
    if (mesh.geometry_tolerance)
      return *mesh.geometry_tolerance;

    // Without passes, the user's own settings tell what is expected. A degree
    // gains about a factor 10.
    double accuracy = description.accuracy;
    if (description.mode != RunMode::passes)
      {
        accuracy =
          std::min(single_run_accuracy,
                   description.adaptivity.tolerance.value_or(HUGE_VAL));
        if (mesh.degrees)
          for (const unsigned int degree : *mesh.degrees)
            accuracy = std::min(accuracy, std::pow(10.0, 1.0 - degree));
      }

    // A scattered far field is judged against itself, however weak it is.
    const std::vector<MonitorNeeds> &monitors = description.model.monitors;
    if (std::any_of(monitors.begin(),
                    monitors.end(),
                    [](const auto &needs) {
                      return needs.radiating_box.has_value();
                    }) &&
        std::any_of(model.sources.begin(),
                    model.sources.end(),
                    [](const auto &source) { return source->plane_wave(); }))
      accuracy *= strongest_echo(model);
    return accuracy / 4 / gain;
  }

  CaseDescription
  CleanGeometry::clean(CaseDescription         description,
                       std::unique_ptr<Model> &model)
  {
    if (model->domain.geometry_tolerance > 0 &&
        !description.mesh.grid.is_frozen)
      {
        description = straighten(description, model);
        description = merge_planes(description, model);
      }
    refuse_vanishing_media(*model);
    return description;
  }

  /// The faces of an upright object tell what turning it has cost.
  CaseDescription
  CleanGeometry::straighten(const CaseDescription  &description,
                            std::unique_ptr<Model> &model)
  {
    std::map<std::string, Tilt> tilts =
      list_tilts(description.model.scene, *model);
    if (tilts.empty())
      return description;
    const std::unique_ptr<Model> upright =
      try_to_build(turned_upright(description, tilts));
    if (!upright)
      return description;

    // Objects that are turned alike may fit together, so all or none are turned
    // back.
    std::map<Point, double> costs;
    const SceneFaces        scene(*upright);
    for (unsigned int p = 0; p < scene.parts.size(); ++p)
      if (const auto tilt = tilts.find(scene.parts[p].name);
          tilt != tilts.end())
        {
          const SceneFaces::ScenePart &part  = scene.parts[p];
          const Box                   &drawn = tilt->second.bounds;
          double                      &cost  = costs[tilt->second.given];

          // The bounds tell how far the outer faces go along each axis. What
          // lies within them is judged by the angle and by the phase.
          cost = std::max(
            cost,
            tilt->second.angle / 2 *
              std::max(1.0,
                       norm(
                         part.bounds.intersection(model->domain.box).size()) *
                         scene.sensitivity.wavenumber(0)));
          for (unsigned int d = 0; d < model->dim; ++d)
            for (const auto corner : {&Box::lower, &Box::upper})
              if (const double plane = (part.bounds.*corner)[d];
                  model->domain.box.lower[d] <= plane &&
                  plane <= model->domain.box.upper[d])
                cost =
                  std::max(cost,
                           scene.cost_of_turning({p, d, plane},
                                                 std::abs((drawn.*corner)[d] -
                                                          plane)));
        }

    for (auto tilt = tilts.begin(); tilt != tilts.end();)
      if (const double cost = costs[tilt->second.given];
          cost > model->domain.geometry_tolerance)
        tilt = tilts.erase(tilt);
      else
        {
          error = std::max(error, cost);
          changes.push_back(message(std::setprecision(3),
                                    "Object ",
                                    tilt->first,
                                    " is turned upright, by ",
                                    tilt->second.angle * 180 / pi,
                                    " degrees"));
          ++tilt;
        }
    if (tilts.empty())
      return description;
    CaseDescription turned = turned_upright(description, tilts);
    model                  = std::make_unique<Model>(turned.model);
    return turned;
  }

  CaseDescription
  CleanGeometry::merge_planes(const CaseDescription  &description,
                              std::unique_ptr<Model> &model)
  {
    const SceneFaces   scene(*model, list_points(description.model, *model));
    const PlaneMerging merging(scene,
                               longest_moves(description.mesh.grid,
                                             model->domain));

    CaseDescription                            merged = description;
    std::map<std::string, ObjectDescription *> by_name;
    for (ObjectDescription &object : merged.model.scene.objects)
      by_name[object.name] = &object;
    std::vector<std::string> moves;
    for (std::size_t p = 0; p < scene.parts.size(); ++p)
      if (const Box &given = scene.parts[p].bounds, &bounds = merging.bounds[p];
          bounds.lower != given.lower || bounds.upper != given.upper)
        {
          by_name.at(scene.parts[p].name)->bounds = bounds;
          moves.push_back(describe_change(scene.parts[p], bounds, model->dim));
        }

    if (!moves.empty())
      {
        std::unique_ptr<Model> clean_model = try_to_build(merged);
        if (!clean_model)
          return description;
        model = std::move(clean_model);
      }
    error += merging.error();
    changes.insert(changes.end(), moves.begin(), moves.end());
    return merged;
  }

  double
  CleanGeometry::most_lost(const Domain &domain)
  {
    return std::max(domain.geometry_tolerance, single_run_accuracy / 4);
  }

  void
  CleanGeometry::add_lost_layers(const Geometry &geometry)
  {
    const Model &model = geometry.grid.model;
    double       worst = 0;
    for (const PieceMerging::LostLayer &layer : geometry.cut->lost)
      if (!layer.is_speck && layer.effect <= most_lost(model.domain))
        {
          worst = std::max(worst, layer.effect);
          changes.push_back(
            message(std::setprecision(3),
                    layer.is_gap ?
                      "A gap in metal" :
                      "A layer of " +
                        name_of_material(model.scene, layer.material),
                    " near ",
                    layer.position,
                    " is only ",
                    layer.thickness,
                    " thick, and is left out"));
        }
    error += worst;
  }

  std::vector<std::string>
  CleanGeometry::report() const
  {
    if (changes.empty())
      return {};
    std::vector<std::string> lines = {
      message(std::setprecision(2),
              "The geometry is cleaned of slivers, which changes the results "
              "by about ",
              error,
              " (Mesh/Geometry tolerance):")};
    for (std::size_t i = 0; i < std::min(changes.size(), most_listed); ++i)
      lines.push_back("  " + changes[i]);
    if (changes.size() > most_listed)
      lines.push_back(message("  and ", changes.size() - most_listed, " more"));
    return lines;
  }

  std::string
  remedy_for_layer(const Model       &model,
                   const unsigned int material,
                   const double       thickness)
  {
    // A film carries a conduction current only, so that must outweigh the
    // other.
    const double highest = model.scene.media().highest;
    if (model.loss_rate(material) > highest)
      return message(
        std::setprecision(4),
        "Draw it as a box without thickness, normal to an axis, and give it "
        "Sheet resistance = ",
        1 / (model.scene.materials()[material].conductivity * thickness *
             model.units.length),
        " in place of its Conductivity.");
    return "Draw it n times as thick, with its permittivity e scaled to keep "
           "its effect: n e where E crosses it, and 1 + (e - 1) / n where E "
           "runs along it. If it does not matter, remove it.";
  }
} // namespace hpmaxwell
