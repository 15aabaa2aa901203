#include "mesh_plan.h"

#include <hpmaxwell/basis/legendre.h>

#include <iomanip>

#include "discretization/mesh/absorbing_layer.h"
#include "model/sources/drives.h"
#include "tuning.h"
#include "wave_resolution.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr unsigned int usual_degree = 3;

    /// No two passes may share a layer, or their change would hide its error.
    /// The coarsest gets the two cells of the next with a shallower stretch,
    /// which costs nothing. That takes a quarter off the whole depth, so what
    /// returns from the layer's end with 2e-2 in the second pass has 5e-2 in
    /// the first: the ratio that Passes assumes.
    constexpr double first_layer_depth = 0.6;

    /// Two cells change 1/Q by about 1e-3 where a mode's tail reaches far into
    /// them, and may amplify. From this Q on that is a tenth of the loss.
    constexpr double high_quality = 100;

    /// The frequencies that the results need. A pulse is often wider than
    /// these, to shorten the run.
    std::optional<Band>
    band_of_results(const Section &root, const Model &model)
    {
      const std::optional<Band> pulses = band_of_pulses(model);
      std::optional<Band>       all;
      const auto                add = [&](const Section &section) {
        const std::optional<Band> band =
          section.is_given("Frequency range") ? Band(section) : pulses;
        if (band)
          all = all.value_or(*band).hull(*band);
      };
      for (const Section &section : root.named_subsections("Resonances"))
        add(section);
      if (pulses && (!model.ports.empty() ||
                     !root.named_subsections("Far field").empty()))
        add(root.subsection("Spectra"));
      if (pulses && (!all || !root.named_subsections("Probe").empty()))
        all = all.value_or(*pulses).hull(*pulses);
      return all;
    }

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

  void
  MeshPlan::declare_parameters(const Section &root)
  {
    root.subsection("Mesh").declare(
      "Degree",
      "",
      message("The polynomial degree, from 0 to ",
              max_degree,
              ": one number, or one for each axis. If empty, it is chosen for "
              "the band; without one, or for adaptivity to start from, it is ",
              usual_degree,
              '.'));
  }

  bool
  MeshPlan::is_stated(const Section &root)
  {
    const Section mesh = root.subsection("Mesh");
    for (const char *entry : {"Root cells",
                              "X lines",
                              "Y lines",
                              "Z lines",
                              "Degree",
                              "Geometry level",
                              "Edge level"})
      if (mesh.is_given(entry))
        return true;
    return !root.named_subsections("Refinement").empty();
  }

  MeshPlan::MeshPlan(const Section        &root,
                     const Model          &model,
                     const Grid::Layout   &layout,
                     const SolverSettings &solver,
                     const bool            adapts,
                     const unsigned int    pass)
  {
    const Section mesh       = root.subsection("Mesh");
    const bool    has_degree = mesh.is_given("Degree");
    if (has_degree)
      degrees = mesh.per_axis("Degree", model.dim, 0, max_degree, true);
    else
      std::fill_n(degrees.begin(), model.dim, usual_degree);

    if (const std::optional<Band> band = band_of_results(root, model);
        band && layout.version >= 3 &&
        !(has_degree && mesh.is_given("Root cells")))
      {
        chooses_degrees = !has_degree && !adapts;

        // An initial field or a formula may vary faster than the band tells, so
        // such a case gets no fewer root cells than one without a band. A
        // stored run of version 3 with an End time has that many too, and its
        // cut cells and ports must be found on them again.
        const bool follows_band =
          is_driven_by_pulses(model) &&
          (layout.version > 3 || solver.goal.truncation > 0);
        choose(root,
               model,
               *band,
               solver.goal.accuracy,
               adapts,
               follows_band ? 0 : Grid::usual_roots);
      }
    if (solver.goal.accuracy == 0)
      return;
    if (adapts)
      cut_level = pass / 2;
    else
      refine(model, has_degree, pass);

    // Two cells of a layer are good to 1e-2, and three to 2e-4. A degree alone
    // would only halve the error of a vertex.
    grade            = first_degree(solver.goal.accuracy) + pass;
    grid.layer_cells = grade <= 3 && solver.quality < high_quality ? 2 :
                       grade <= 5                                  ? 3 :
                                                                     4;
    grid.layer_depth = grade < 3 ? first_layer_depth : std::pow(1.2, grade - 3);
    edge_level       = std::min(grade - 2, 12U);
  }

  void
  MeshPlan::choose(const Section     &root,
                   const Model       &model,
                   const Band        &band,
                   const double       accuracy,
                   const bool         adapts,
                   const unsigned int least_cells)
  {
    const Section mesh = root.subsection("Mesh");
    grid.longest_in_layer =
      resolved_in_layer * model.units.speed / (2 * pi * band.highest);

    // Adaptivity bisects root cells, and takes them to high degrees.
    CellSizes::Settings settings{
      radians_per_cell(adapts ? 5 : std::max(highest(degrees), 1U),
                       meshing::per_radian),
      least_cells,
      !mesh.is_given("Root cells") && !lists_lines(model)};
    // A single run aims at 1e-2. A long way needs a higher degree or smaller
    // cells.
    const double allowed = accuracy > 0 ? 10 * accuracy : 1e-2;
    for (unsigned int round = 0; round < 12; ++round, settings.radians *= 0.8)
      {
        sizes.emplace(root, model, band, settings);
        choose_lines(mesh, model);
        if (adapts)
          return;
        const Grid first(
          model, Grid::Settings(root, model.dim), Grid::Layout(), true, grid);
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
  MeshPlan::choose_lines(const Section &mesh, const Model &model)
  {
    if (mesh.is_given("Root cells"))
      return;
    if (const double n = sizes.value().n_cells();
        n > Grid::max_roots && !lists_lines(model))
      mesh.fail(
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
        degrees[d] = accuracy > 0 ? first_degree(accuracy) : usual_degree;
        while (degrees[d] < max_degree - (accuracy > 0) &&
               wave_error(first, d) > allowed)
          ++degrees[d];
        if (sizes.value().is_constant[d])
          degrees[d] = 0;
      }
  }

  void
  MeshPlan::refine(const Model       &model,
                   const bool         keeps_degrees,
                   const unsigned int pass)
  {
    const unsigned int first     = highest(degrees);
    unsigned int       divisions = 1;
    if (keeps_degrees)
      {
        // The mesh that the user asks for is judged by a cheaper one.
        const bool has_lower =
          std::find(degrees.begin(), degrees.end(), 1) == degrees.end() &&
          first > 0;
        const unsigned int step =
          pass - std::min<unsigned int>(pass, has_lower);
        increase  = has_lower && pass == 0 ? -1 : 0;
        divisions = step == 0 ? 1 : (step % 2 ? 2U : 3U) << (step - 1) / 2;
      }
    else
      {
        // Half the size at the degree below is better than the highest degree.
        const unsigned int beyond =
          std::max(first + pass, max_degree) - max_degree;
        increase  = pass - beyond - beyond % 2;
        divisions = 1U << (beyond + 1) / 2;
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
    if (!chooses_degrees)
      return own;

    // What goes wrong deep in an absorbing layer is damped on both ways.
    unsigned int depth = 0;
    for (unsigned int d = 0; d < on.dim; ++d)
      depth = std::max<std::int64_t>(
        {depth,
         std::int64_t(on.n_layers(2 * d)) - 1 - id.root(d),
         std::int64_t(id.root(d)) + on.n_layers(2 * d + 1) - on.n_roots(d)});
    return std::max(std::min(own, 2U), own - std::min({own, depth, 2U}));
  }

  unsigned int
  MeshPlan::degree_of_root(const Grid         &on,
                           const std::uint32_t root,
                           const unsigned int  axis) const
  {
    const double lower = on.lines(axis)[root], upper = on.lines(axis)[root + 1];
    if (!chooses_degrees || grid.lines[axis].empty() || degrees[axis] == 0 ||
        on.layout().stretches[axis][root].sigma > 0)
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
