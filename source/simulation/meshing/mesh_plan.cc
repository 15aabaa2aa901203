#include "mesh_plan.h"

#include <hpmaxwell/basis/legendre.h>

#include <iomanip>

#include "discretization/media/layer_damping.h"
#include "discretization/mesh/absorbing_layer.h"
#include "model/sources/drives.h"
#include "tuning.h"
#include "wave_resolution.h"

namespace hpmaxwell
{
  namespace
  {


    /// No two passes may share a layer, or their change would hide its error.
    /// The coarsest gets the two cells of the next with a shallower stretch,
    /// which costs nothing. That takes a quarter off the whole depth, so what
    /// returns from the layer's end with 2e-2 in the second pass has 5e-2 in
    /// the first, and Passes allows for that ratio.
    constexpr double first_layer_depth = 0.6;

    /// Two cells change 1/Q by about 1e-3 where a mode's tail reaches far into
    /// them, and may amplify. From this Q on that is a tenth of the loss.
    constexpr double high_quality = 100;

    bool
    lists_lines(const Model &model)
    {
      return !std::all_of(model.domain.lines.begin(),
                          model.domain.lines.end(),
                          std::mem_fn(&std::vector<double>::empty));
    }

    /// A degree gains about a factor 10 at edges and surfaces, and the first
    /// pass is meant to miss the accuracy by that.
    unsigned int
    first_degree(const double accuracy)
    {
      return std::clamp(std::round(-std::log10(accuracy)), 2.0, 5.0);
    }

    unsigned int
    highest(const std::array<unsigned int, 3> &degrees)
    {
      return *std::max_element(degrees.begin(), degrees.end());
    }
  } // namespace

  MeshPlan::MeshPlan(const CaseDescription &description,
                     const Model           &model,
                     const Grid::Layout    &layout,
                     const SolverSettings  &solver,
                     const bool             adapts,
                     const int              pass)
    : degrees_between_lines(description.mesh.degrees_between_lines)
  {
    const MeshDescription &mesh       = description.mesh;
    const bool             has_degree = mesh.degrees.has_value();
    if (has_degree)
      degrees = *mesh.degrees;
    else
      std::fill_n(degrees.begin(), model.dim, meshing::usual_degree);

    if (const std::optional<Band> &band = model.bands.results;
        band && !(has_degree && mesh.grid.root_cells))
      {
        chooses_degrees = !has_degree && !adapts;

        // An initial field or a formula may vary faster than the band tells, so
        // such a case gets no fewer root cells than one without a band. A
        // stored run of version 3 with an End time has that many too, and its
        // cut cells and ports must be found on them again.
        const bool follows_band =
          is_driven_by_pulses(model) &&
          (!layout.has_former_geometry || solver.goal.truncation > 0);
        choose(description,
               model,
               *band,
               solver.goal.accuracy,
               adapts,
               follows_band ? 0 : Grid::usual_roots);
      }
    lowers_degrees_in_layers =
      mesh.lowers_degrees_in_layers.value_or(chooses_degrees);

    // A frozen mesh may be that of a pass, whose monitors kept up with it.
    if (mesh.grid.is_frozen)
      grade = highest(degrees);
    for (unsigned int side = 0; side < 2 * model.dim; ++side)
      has_ramp[side] = LayerDamping::may_act(model, side);
    if (solver.mode != RunMode::passes)
      return;
    if (adapts)
      cut_level = std::max(pass, 0) / 2;
    else
      refine(model, has_degree, pass);

    // A degree alone would only halve the error of a vertex.
    grade      = int(first_degree(solver.goal.accuracy)) + pass;
    edge_level = std::clamp(grade, 2U, 14U) - 2;
    choose_layers(model, solver);
  }

  /// For the grade of a pass.
  void
  MeshPlan::choose_layers(const Model &model, const SolverSettings &solver)
  {
    // A run of the length T shows the ringing of modes up to Q = pi f T, even
    // if no monitor tells of them.
    const std::optional<Band> &band    = model.bands.results;
    const double               quality = std::max(solver.quality,
                                    band && !solver.ends_by_itself ?
                                                    pi * band->highest * solver.end_time :
                                                    0);

    // Two cells are good to 1e-2, and three to 2e-4. One will do on the rough
    // mesh that precedes two.
    if (grade <= 3 && quality < high_quality)
      grid.layer_cells = std::min(grade, 2U);
    else
      grid.layer_cells = grade <= 5 ? 3 : 4;
    grid.layer_depth = grade < 3 ? first_layer_depth : std::pow(1.2, grade - 3);

    // What the damping of plasmons reflects does not fall with the depth. It
    // falls fourfold if the ramp in front of three cells is twice as long.
    const Domain &domain = model.domain;
    const bool is_stated = domain.pml_cells != std::array<unsigned int, 6>{} ||
                           domain.pml_thickness != std::array<double, 6>{};
    if (grade >= 3 && !is_stated &&
        std::count(has_ramp.begin(), has_ramp.end(), true) > 0)
      {
        grid.layer_cells = 3 + (1U << std::min(grade - 3, 5U));
        grid.layer_depth = 1;
      }
  }

  void
  MeshPlan::choose(const CaseDescription &description,
                   const Model           &model,
                   const Band            &band,
                   const double           accuracy,
                   const bool             adapts,
                   const unsigned int     least_cells)
  {
    const MeshDescription &mesh = description.mesh;
    grid.longest_in_layer =
      resolved_in_layer * model.units.speed / (2 * pi * band.highest);

    // Adaptivity bisects root cells, and takes them to high degrees.
    CellSizes::Settings settings{
      radians_per_cell(adapts ? 5 : std::max(highest(degrees), 1U),
                       meshing::per_radian),
      least_cells,
      !mesh.grid.root_cells && !lists_lines(model)};
    // A single run aims at 1e-2. A long way needs a higher degree or smaller
    // cells.
    const double allowed = accuracy > 0 ? 10 * accuracy : 1e-2;
    for (unsigned int round = 0; round < 12; ++round, settings.radians *= 0.8)
      {
        sizes.emplace(model, description.model.monitors, band, settings);
        choose_lines(mesh, model);
        if (adapts)
          return;
        const Grid first(model, mesh.grid, Grid::Layout(), true, grid);
        if (chooses_degrees)
          choose_degrees(first, accuracy, allowed);
        bool is_coarse = false;
        for (unsigned int d = 0; d < model.dim; ++d)
          is_coarse = is_coarse || (!grid.lines[d].empty() && degrees[d] > 0 &&
                                    wave_error(first, d) > allowed);
        if (!is_coarse)
          return;
      }
  }

  void
  MeshPlan::choose_lines(const MeshDescription &mesh, const Model &model)
  {
    if (mesh.grid.root_cells)
      return;
    if (const double n = sizes.value().n_cells();
        n > Grid::max_roots && !lists_lines(model))
      mesh.place.fail(
        "",
        message(std::setprecision(3),
                "the wavelengths and skin depths of the case would need ",
                n,
                " root cells, and the limit is ",
                Grid::max_roots,
                ". Are Length unit and Frequency range right?"));
    for (unsigned int d = 0; d < model.dim; ++d)
      if (model.domain.lines[d].empty())
        grid.lines[d] = sizes.value().lines(d);
    regions = sizes.value().regions;
  }

  /// That of a wave that crosses the domain along an axis.
  double
  MeshPlan::wave_error(const Grid &on, const unsigned int axis) const
  {
    const std::vector<double> &lines = on.lines(axis);
    double                     sum   = 0;
    for (std::uint32_t i = on.n_layers(2 * axis);
         i < on.n_roots(axis) - on.n_layers(2 * axis + 1);
         ++i)
      sum += crossing_error(
        {0, sizes.value().radians_across(axis, lines[i], lines[i + 1])},
        degrees[axis]);
    return sum;
  }

  void
  MeshPlan::choose_degrees(const Grid  &first,
                           const double accuracy,
                           const double allowed)
  {
    for (unsigned int d = 0; d < first.dim; ++d)
      {
        // A pass must be left to compare with.
        degrees[d] =
          accuracy > 0 ? first_degree(accuracy) : meshing::usual_degree;
        while (degrees[d] < max_degree - (accuracy > 0) &&
               wave_error(first, d) > allowed)
          ++degrees[d];
        if (sizes.value().is_constant[d])
          degrees[d] = 0;
      }
  }

  void
  MeshPlan::refine(const Model &model, const bool keeps_degrees, const int pass)
  {
    const unsigned int first     = highest(degrees);
    unsigned int       divisions = 1;
    if (keeps_degrees)
      {
        // The mesh that the user asks for is judged by a cheaper one. After it
        // the cells are divided by 2, 3, 4, 6, 8 and so on.
        const bool has_lower =
          std::find(degrees.begin(), degrees.end(), 1) == degrees.end() &&
          first > 0;
        const int step = pass - has_lower;
        increase       = std::min(step, 0);
        divisions      = step <= 0 ? 1 : (step % 2 ? 2U : 3U) << (step - 1) / 2;
      }
    else
      {
        // Half the size at the degree below is better than the highest degree.
        const int beyond = std::max(int(first) + pass - int(max_degree), 0);
        increase         = pass - beyond - beyond % 2;
        divisions        = 1U << (beyond + 1) / 2;
      }
    for (unsigned int d = 0; d < model.dim; ++d)
      {
        // Degree 0 from wall to wall says that nothing varies.
        const bool is_flat = degrees[d] == 0 && first > 0;
        grid.divisions[d]  = is_flat ? 1 : divisions;
        degrees[d]         = raised(degrees[d]);
      }
  }

  unsigned int
  MeshPlan::raised(const unsigned int named) const
  {
    return named == 0 ? 0 : std::clamp<int>(named + increase, 1, max_degree);
  }

  unsigned int
  MeshPlan::degree(const Grid        &on,
                   const CellId      &id,
                   const unsigned int axis) const
  {
    const unsigned int own = degree_of_root(on, id.root(axis), axis);
    if (!lowers_degrees_in_layers)
      return own;

    // What goes wrong deep in an absorbing layer is damped on both ways.
    // A ramp damps next to nothing, and does not count.
    unsigned int depth = 0;
    for (unsigned int side = 0; side < 2 * on.dim; ++side)
      {
        const unsigned int d        = side / 2;
        const std::int64_t n        = has_ramp[side] ?
                                        std::min<std::int64_t>(on.n_layers(side), 3) :
                                        on.n_layers(side),
                           from_end = side % 2 ?
                                        on.n_roots(d) - 1 - id.root(d) :
                                        id.root(d);
        depth = std::max<std::int64_t>(depth, n - 1 - from_end);
      }
    const unsigned int saved =
      std::min({own, depth, unsigned(meshing::saved_in_layer)});
    return std::max(std::min(own, 2U), own - saved);
  }

  unsigned int
  MeshPlan::degree_of_root(const Grid         &on,
                           const std::uint32_t root,
                           const unsigned int  axis) const
  {
    const double lower = on.lines(axis)[root], upper = on.lines(axis)[root + 1];
    if (degrees[axis] == 0 || on.layout().stretches[axis][root].sigma > 0)
      return degrees[axis];

    // A pass may have divided the gaps between the lines that are listed.
    if (!degrees_between_lines[axis].empty())
      {
        const std::vector<double> &listed = on.model.domain.lines[axis];
        const auto                 next   = std::upper_bound(listed.begin(),
                                           listed.end() - 1,
                                           (lower + upper) / 2);
        return raised(
          degrees_between_lines[axis].at(next - listed.begin() - 1));
      }
    if (!chooses_degrees || grid.lines[axis].empty())
      return degrees[axis];

    // A thin cell needs less, and would set the time step. Its degree still
    // rises with each pass.
    const double thinness = sizes.value().sizes[axis](lower, upper) /
                            (upper - lower) / grid.divisions[axis];
    const int saved = std::log(std::max(thinness, 1.0)) /
                      std::log(meshing::thinning_per_degree);
    return degrees[axis] -
           std::clamp<int>(saved,
                           0,
                           int(degrees[axis]) - std::max(increase, 0) - 1);
  }
} // namespace hpmaxwell
