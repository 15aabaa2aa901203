#include "short_step.h"

#include <iomanip>

#include "discretization/cut_geometry/cut_geometry.h"
#include "discretization/mesh/root_planes.h"
#include "model/cleaning/scene_faces.h"
#include "simulation/checks/checks.h"

namespace hpmaxwell
{
  namespace
  {
    /// A sliver is named if its step is this much shorter than that of the
    /// largest cells, and the planes around it are this much closer.
    constexpr double notable_factor = 40, close_factor = 10;

    /// Fine details are usual, so a warning compares with the mean cell. It is
    /// due from this factor in any run, and from thinnest_cell in a long one.
    constexpr double ruinous_factor = 1000, steps_of_long_run = 1e5;

    /// With both this many steps and that factor, the smallest 2D case takes
    /// minutes, and any real one days.
    constexpr double most_steps = 1e7;

    struct Sliver
    {
      double factor = 0; ///< The thickness of the largest cells over its own.
      double excess = 0; ///< That of the mean cell, without any bisection.
      std::string cause, remedy;
    };

    /// The name of what has a face in a @p plane, as near to a @p cell as any.
    /// It is empty for a line of the mesh alone.
    std::string
    owner_of(const SceneFaces  &scene,
             const unsigned int axis,
             const double       plane,
             const Box         &cell)
    {
      const Model &model   = scene.model;
      const auto   lies_in = [&](const double other) {
        return std::abs(other - plane) <= model.domain.resolution(axis);
      };
      const auto has_face = [&](const Box &box) {
        return lies_in(box.lower[axis]) || lies_in(box.upper[axis]);
      };
      for (const Port &port : model.ports)
        if (has_face(port.rectangle))
          return "Port " + port.name;
      if (has_face(model.domain.box))
        return "a side of the domain";

      std::string name;
      for (const SceneFaces::Face &face : scene.faces(axis))
        if (const SceneFaces::ScenePart &part = scene.parts[face.part];
            lies_in(face.plane) && (name.empty() || part.bounds.meets(cell)))
          name = "Object " + part.name;
      for (const auto &source : model.sources)
        if (name.empty() && has_face(source->region()))
          name = "the box of a Source";
      return name;
    }

    /// The root cell around a @p cell, if planes have made it thin along an
    /// axis.
    Sliver
    find_thin_root(const Grid &grid, const Box &cell, const unsigned int axis)
    {
      const Model               &model = grid.model;
      const std::vector<double> &lines = grid.lines(axis);
      const std::size_t          root =
        grid.position(axis, cell.center()[axis]) >> max_level;
      const std::size_t first = grid.n_layers(2 * axis),
                        end = grid.n_roots(axis) - grid.n_layers(2 * axis + 1);
      double largest        = 0;
      for (std::size_t i = first; i < end; ++i)
        largest = std::max(largest, lines[i + 1] - lines[i]);
      const double lower = lines[root], upper = lines[root + 1],
                   close  = largest / close_factor,
                   factor = largest / cell.size()[axis],
                   excess = model.domain.box.size()[axis] / (end - first) /
                            (upper - lower);
      if (factor < notable_factor || upper - lower > close)
        return {};

      // Passes and grading may have divided a thin medium.
      const auto       digits = std::setprecision(3);
      const SceneFaces scene(model);
      for (const SceneFaces::ScenePart &part : scene.parts)
        if (const Box &box = part.bounds;
            !part.conducts() && box.lower[axis] < upper &&
            box.upper[axis] > lower && box.size()[axis] < close)
          return {factor,
                  excess,
                  message(digits,
                          "Object ",
                          part.name,
                          " is only ",
                          box.size()[axis],
                          " thick"),
                  remedy_for_layer(model, part.material, box.size()[axis])};

      // Lines that the user has listed are the user's own affair.
      const std::size_t          n = lines.size();
      std::array<std::string, 2> names;
      std::array<std::size_t, 2> ends = {root, root + 1};
      for (const unsigned int up : {0, 1})
        for (std::size_t i = ends[up];
             i < n && names[up].empty() && std::abs(lines[i] - lower) <= close;
             up ? ++i : --i)
          {
            names[up] = owner_of(scene, axis, lines[i], cell);
            ends[up]  = i;
          }
      // So is the size of a port.
      if (names[0].empty() || names[1].empty() ||
          (names[0] == names[1] && names[0].rfind("Port ", 0) == 0))
        return {};
      return {factor,
              excess,
              message(digits,
                      names[0] == names[1] ? "two faces of " + names[0] :
                                             names[0] + " and " + names[1],
                      " lie only ",
                      lines[ends[1]] - lines[ends[0]],
                      " apart at ",
                      "xyz"[axis],
                      " = ",
                      std::setprecision(7),
                      lines[ends[0]]),
              "Give them one coordinate, or move them apart. If a gap in metal "
              "is meant, draw it n times as wide and fill it with n times the "
              "permittivity."};
    }

    /// The thinnest of the cut elements that are stored at a @p cell.
    Sliver
    find_thin_element(const CutGeometry &cut, const Box &cell)
    {
      const Model &model = cut.grid.model;
      Sliver       found;
      cut.for_each_box(cut.grid.span(cell), [&](const std::uint32_t b) {
        const CutBox &box   = cut.boxes[b];
        double        plain = 0; // The surface over the volume of a whole cell.
        for (unsigned int d = 0; d < model.dim; ++d)
          plain += 2 / cut.grid.size(cut.ids[b], d);
        for (std::uint32_t e = 0; e < box.n_elements; ++e)
          {
            const CutElement &element = cut.elements[box.first_element + e];
            double            area    = 0;
            for (const auto &[face, side] : element.faces)
              area += cut.faces[face].area;
            const double thickness = 2 * element.volume / area,
                         factor    = area / element.volume / plain;
            if (factor > std::max(found.factor, notable_factor))
              found = {factor,
                       factor,
                       message(std::setprecision(3),
                               "a layer of ",
                               name_of_material(model.scene, element.material),
                               " near ",
                               element.bounds.center(),
                               " is only ",
                               thickness,
                               " thick"),
                       "If it is not meant, let the surfaces around it "
                       "coincide or overlap." +
                         (element.material > 0 ?
                            " " + remedy_for_layer(model,
                                                   element.material,
                                                   thickness) :
                            "")};
          }
      });
      return found;
    }

    /// The narrowest gap in metal for whose sake a @p cell is small or thin.
    Sliver
    find_gap(const CutGeometry &cut, const Box &cell)
    {
      const Grid &grid = cut.grid;
      Sliver      found;
      for (const MetalGap &gap : cut.gaps)
        if (const double factor =
              typical_size(grid, grid.model.domain.box) / gap.width;
            gap.is_kept && gap.bounds.meets(cell.grown(norm(cell.size()))) &&
            factor > std::max(found.factor, notable_factor))
          found = {factor,
                   factor,
                   message(std::setprecision(3),
                           "a gap in metal near ",
                           gap.position,
                           " is only ",
                           gap.width,
                           " wide"),
                   "If a gap in metal is meant, draw it n times as wide and "
                   "fill it with n times the permittivity. Otherwise let the "
                   "surfaces coincide or overlap."};
      return found;
    }

    /// A cut @p cell whose @p step is far below that of a whole one, though no
    /// element is thin as a whole: one has a thin arm.
    Sliver
    find_thin_arm(const Case &input, const Box &cell, const double step)
    {
      const Model &model  = input.model;
      bool         is_cut = false;
      input.geometry.cut->for_each_box(input.grid.span(cell),
                                       [&](std::uint32_t) { is_cut = true; });

      const double          p = input.initial_mesh.highest_degree();
      std::array<double, 3> rates{};
      for (unsigned int d = 0; d < model.dim; ++d)
        rates[d] = model.units.speed * (p + 1) * (p + 2) / cell.size()[d];
      const double factor =
        TimeScheme::of(Integrator::order_4).stable_step(rates, 0) / step;
      if (!is_cut || factor < notable_factor)
        return {};

      // The rates of a material may be the cause instead.
      std::string names;
      for (const unsigned int o : model.scene.objects_near(cell))
        {
          const Scene::ObjectInfo &object = model.scene.objects()[o];
          double                   rate   = model.loss_rate(object.material);
          for (const Relaxation &pole :
               model.scene.materials()[object.material].relaxations)
            rate += 1 / pole.time;
          for (const Oscillator &pole :
               model.scene.materials()[object.material].oscillators)
            rate += pole.plasma + pole.resonance + pole.damping;
          if (rate * step > 0.1)
            return {};
          names += (names.empty() ? "Object " : ", ") + object.name;
        }
      return {factor,
              factor,
              message(std::setprecision(3),
                      "the surfaces of ",
                      names,
                      " leave a sliver near ",
                      cell.center()),
              "Let them coincide or overlap, or move them apart."};
    }

    struct ShortStep
    {
      std::string text;                ///< Empty if no sliver sets the step.
      bool        is_ruinous  = false; ///< Worth a warning.
      bool        is_hopeless = false;
    };

    ShortStep
    judge_step(const SolverState &state)
    {
      const Case &input       = state.input;
      const auto [step, cell] = state.stepper->limit();
      Sliver worst            = find_gap(*input.geometry.cut, cell);
      if (worst.factor == 0)
        worst = find_thin_element(*input.geometry.cut, cell);
      for (unsigned int d = 0; d < input.model.dim; ++d)
        if (Sliver root = find_thin_root(input.grid, cell, d);
            root.factor > worst.factor)
          worst = std::move(root);
      if (worst.factor == 0)
        worst = find_thin_arm(input, cell, step);
      if (worst.factor == 0)
        return {};

      const double n_steps = input.solver.goal.end_time / step;
      return {
        message(std::setprecision(2),
                worst.cause,
                ". So the step is about ",
                std::llround(worst.factor),
                " times shorter than other cells allow, and the run takes ",
                n_steps,
                input.solver.ends_by_itself ? " steps or more. " : " steps. ",
                worst.remedy),
        worst.excess >=
          (n_steps >= steps_of_long_run ? thinnest_cell : ruinous_factor),
        worst.excess >= ruinous_factor && n_steps >= most_steps};
    }
  } // namespace

  void
  report_short_step(const SolverState &state, ProgressReporter &reporter)
  {
    // Passes hold their words back until the last has ended, so the first one
    // speaks at once.
    const Case     &input = state.input;
    const ShortStep found = judge_step(state);
    if (found.text.empty() || input.pass_index > 0)
      return;

    // A stored run of an earlier version has shown that it gets on.
    if (found.is_hopeless && input.model.domain.geometry_tolerance > 0 &&
        !input.grid.layout().has_former_geometry)
      throw InputError(found.text + " To run it as it is drawn, set "
                                    "Mesh/Geometry tolerance = 0.");
    if (found.is_ruinous)
      reporter.warn(found.text);
    else
      reporter.announce("Note: " + found.text);
  }

  std::vector<std::string>
  check_short_step(const SolverState &state)
  {
    if (ShortStep found = judge_step(state); found.is_ruinous)
      return {std::move(found.text)};
    return {};
  }
} // namespace hpmaxwell
