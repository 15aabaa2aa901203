#include "clean_geometry.h"

#include <hpmaxwell/output/files.h>

#include <iomanip>
#include <map>

#include "discretization/cut_geometry/cut_geometry.h"
#include "discretization/mesh/root_planes.h"
#include "model/cleaning/plane_merging.h"
#include "model/text/strings.h"
#include "simulation/checks/checks.h"

namespace hpmaxwell
{
  namespace
  {
    /// That of a run without passes; see MeshPlan.
    constexpr double single_run_accuracy = 1e-2;

    /// The most changes that the report lists.
    constexpr std::size_t most_listed = 10;

    std::string
    as_text(const Point &point, const unsigned int n)
    {
      std::string text;
      for (unsigned int d = 0; d < n; ++d)
        text += (d > 0 ? ", " : "") + exact_text(point[d]);
      return text;
    }

    /// Where the field is asked for or driven. Such a point may have been put
    /// on one side of a face on purpose.
    std::vector<Point>
    list_points(const Section &root, const unsigned int dim)
    {
      std::vector<Point> points;
      for (const Section &probe : root.named_subsections("Probe"))
        for (const char *entry : {"Position", "From", "To"})
          if (probe.is_given(entry))
            points.push_back(probe.point(entry, dim));
      for (const Section &resonances : root.named_subsections("Resonances"))
        if (resonances.is_given("Position"))
          points.push_back(resonances.point("Position", dim));
      for (const Section &source : root.named_subsections("Source"))
        if (internal::folded(source.text("Type")) == "dipole")
          points.push_back(source.point("Position", dim));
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
      std::string assignment; ///< Of those multiples.
      Point       given;      ///< The angles as drawn.
      double      angle;      ///< The difference, in radians.
      Box         bounds;     ///< As drawn.
    };

    std::map<std::string, Tilt>
    list_tilts(const Section &root, const Model &model)
    {
      std::map<std::string, Tilt> tilts;
      const unsigned int          n = model.dim == 3 ? 3 : 1;
      for (const Section &object : root.named_subsections("Object"))
        if (object.is_given("Rotation") && !object.is_given("Bounds"))
          {
            // The ends of an object move by half of its size times the angle.
            const Point given   = object.point("Rotation", n);
            Point       upright = given;
            for (double &angle : upright)
              if (const double nearest = 90 * std::round(angle / 90);
                  std::abs(angle - nearest) * pi / 180 <=
                  2 * model.domain.geometry_tolerance)
                angle = nearest;
            if (upright != given)
              tilts[object.name()] = {"Object " + object.name() +
                                        "/Rotation=" + as_text(upright, n),
                                      given,
                                      norm(upright - given) * pi / 180,
                                      {}};
          }
      for (const Scene::ObjectInfo &object : model.scene.objects())
        if (const auto tilt = tilts.find(object.name); tilt != tilts.end())
          tilt->second.bounds = object.bounds;
      return tilts;
    }

    std::vector<std::string>
    assignments_of(const std::map<std::string, Tilt> &tilts)
    {
      std::vector<std::string> all;
      for (const auto &[name, tilt] : tilts)
        all.push_back(tilt.assignment);
      return all;
    }

    /// Fails where a port or a source needs the objects as they are drawn.
    bool
    try_to_read(const CleanGeometry::Reader    &read,
                const std::vector<std::string> &assignments,
                std::unique_ptr<Model>         &model)
    {
      try
        {
          model = read(assignments);
          return true;
        }
      catch (const InputError &)
        {
          return false;
        }
    }

    /// The farthest that a face may move along each axis. On a mesh that the
    /// user has stated, it only moves to get rid of a sliver.
    Point
    longest_moves(const Section &root, const Domain &domain)
    {
      Point longest(HUGE_VAL, HUGE_VAL, HUGE_VAL);
      for (unsigned int d = 0; d < domain.dim; ++d)
        if (root.subsection("Mesh").is_given("Root cells") ||
            !domain.lines[d].empty())
          longest[d] =
            stated_cell_size(Grid::Settings(root, domain.dim), domain, d) /
            thinnest_cell;
      return longest;
    }

    std::string
    describe_change(const SceneFaces::Part &part,
                    const Box              &bounds,
                    const unsigned int      dim)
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
              thickness <= coincidence(model.domain, d) &&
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

  void
  CleanGeometry::declare_parameters(const Section &root)
  {
    root.subsection("Mesh").declare(
      "Geometry tolerance",
      "",
      "The relative change of the results that is accepted to remove slivers: "
      "by moving faces that nearly coincide, and by leaving out thin layers. "
      "If empty, a quarter of the accuracy. With 0 the geometry runs as it is "
      "drawn, however short the time step.");
  }

  double
  CleanGeometry::tolerance(const Section &root,
                           const Model   &model,
                           double         accuracy,
                           const double   gain)
  {
    const Section mesh = root.subsection("Mesh");
    if (mesh.is_given("Geometry tolerance"))
      {
        const double given = mesh.non_negative("Geometry tolerance");
        if (given > 0.1)
          mesh.fail("Geometry tolerance",
                    "is a relative change of the results, and no length. It "
                    "must not exceed 0.1");
        return given;
      }

    // Without passes, the user's own settings tell what is expected. A degree
    // gains about a factor 10.
    if (accuracy == 0)
      {
        accuracy = single_run_accuracy;
        if (mesh.is_given("Degree"))
          for (const unsigned int degree :
               mesh.per_axis("Degree", model.dim, 0, max_degree, true))
            accuracy = std::min(accuracy, std::pow(10.0, 1.0 - degree));
        if (const Section adaptivity = root.subsection("Adaptivity");
            adaptivity.is_given("Tolerance"))
          accuracy = std::min(accuracy, adaptivity.positive("Tolerance"));
      }

    // A scattered far field is judged against itself, however weak it is.
    if (!root.named_subsections("Far field").empty() &&
        std::any_of(model.sources.begin(),
                    model.sources.end(),
                    [](const auto &source) { return source->plane_wave(); }))
      accuracy *= strongest_echo(model);
    return accuracy / 4 / gain;
  }

  void
  CleanGeometry::clean(const Section          &root,
                       const Reader           &read,
                       std::unique_ptr<Model> &model)
  {
    if (model->domain.geometry_tolerance > 0)
      {
        std::vector<std::string> assignments = straighten(root, read, model);
        const CleanGeometry      so_far      = *this;
        const std::vector<std::string> moves = merge_planes(root, *model);
        assignments.insert(assignments.end(), moves.begin(), moves.end());
        if (!moves.empty() && !try_to_read(read, assignments, model))
          *this = so_far;
      }
    refuse_vanishing_media(*model);
  }

  /// The faces of an upright object tell what turning it has cost.
  std::vector<std::string>
  CleanGeometry::straighten(const Section          &root,
                            const Reader           &read,
                            std::unique_ptr<Model> &model)
  {
    std::map<std::string, Tilt> tilts = list_tilts(root, *model);
    if (tilts.empty())
      return {};
    std::unique_ptr<Model> upright;
    if (!try_to_read(read, assignments_of(tilts), upright))
      return {};

    // Objects that are turned alike may fit together, so all or none are turned
    // back.
    std::map<Point, double> costs;
    const SceneFaces        scene(*upright);
    for (unsigned int p = 0; p < scene.parts.size(); ++p)
      if (const auto tilt = tilts.find(scene.parts[p].name);
          tilt != tilts.end())
        {
          const SceneFaces::Part &part  = scene.parts[p];
          const Box              &drawn = tilt->second.bounds;
          double                 &cost  = costs[tilt->second.given];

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

    const std::size_t n_tried = tilts.size();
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
    if (tilts.size() == n_tried)
      model = std::move(upright);
    else if (!tilts.empty())
      model = read(assignments_of(tilts));
    return assignments_of(tilts);
  }

  std::vector<std::string>
  CleanGeometry::merge_planes(const Section &root, const Model &model)
  {
    const SceneFaces   scene(model, list_points(root, model.dim));
    const PlaneMerging merging(scene, longest_moves(root, model.domain));
    error += merging.error();

    std::vector<std::string> assignments;
    for (std::size_t p = 0; p < scene.parts.size(); ++p)
      if (const Box &given = scene.parts[p].bounds, &bounds = merging.bounds[p];
          bounds.lower != given.lower || bounds.upper != given.upper)
        {
          assignments.push_back("Object " + scene.parts[p].name +
                                "/Bounds=" + as_text(bounds.lower, model.dim) +
                                "; " + as_text(bounds.upper, model.dim));
          changes.push_back(describe_change(scene.parts[p], bounds, model.dim));
        }
    return assignments;
  }

  double
  CleanGeometry::most_lost(const Domain &domain)
  {
    return std::max(domain.geometry_tolerance, single_run_accuracy / 4);
  }

  void
  CleanGeometry::add_lost_layers(const Staircase &staircase)
  {
    const CutCells *cut = staircase.cut_cells();
    if (!cut)
      return;
    const Model &model = staircase.grid.model;
    double       worst = 0;
    for (const PieceMerging::LostLayer &layer : cut->geometry->lost)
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
