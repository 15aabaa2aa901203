#include <hpmaxwell/discretization/grid.h>

#include <algorithm>

#include "absorbing_layer.h"
#include "model/geometry/box_width.h"
#include "model/geometry/snapping.h"
#include "root_planes.h"

namespace hpmaxwell
{
  namespace
  {
    /// Divides each gap between planes evenly, into the number of cells that
    /// comes nearest to the size of @p n equal ones.
    std::vector<double>
    even_lines(const double        lower,
               const double        upper,
               std::vector<double> planes,
               const unsigned int  n)
    {
      planes.push_back(upper);
      std::vector<double> lines = {lower};
      for (const double plane : planes)
        {
          const double start       = lines.back(),
                       wanted      = n * (plane - start) / (upper - lower);
          const double       fewer = std::floor(wanted);
          const unsigned int count =
            wanted * wanted > fewer * (fewer + 1) ? fewer + 1 : fewer;
          for (unsigned int i = 1; i < count; ++i)
            lines.push_back(start + (plane - start) * i / count);
          lines.push_back(plane);
        }
      return lines;
    }

    /// A line that the user has listed gives way to a plane within this part of
    /// its cell. No cell then shrinks below a third of what was asked for.
    constexpr double yielding_share = 1.0 / 3;

    /// Adds planes to the user's lines. A line that would leave a sliver moves
    /// onto the plane instead. That changes the mesh alone, and not the
    /// geometry.
    std::vector<double>
    lines_through(std::vector<double> lines, const std::vector<double> &planes)
    {
      std::vector<bool> fixed(lines.size());
      for (unsigned int i = 0; i < lines.size(); ++i)
        fixed[i] = i == 0 || i + 1 == lines.size() ||
                   std::binary_search(planes.begin(), planes.end(), lines[i]);
      for (const double plane : planes)
        {
          const std::size_t above =
            std::lower_bound(lines.begin(), lines.end(), plane) - lines.begin();
          const std::size_t near =
            lines[above] - plane < plane - lines[above - 1] ? above : above - 1;
          if (lines[near] == plane)
            continue;
          if (!fixed[near] &&
              std::abs(lines[near] - plane) <
                (lines[above] - lines[above - 1]) * yielding_share)
            {
              lines[near] = plane;
              fixed[near] = true;
            }
          else
            {
              lines.insert(lines.begin() + above, plane);
              fixed.insert(fixed.begin() + above, true);
            }
        }
      return lines;
    }

    /// The inner planes of a mesh whose cells have the stated @p size. If that
    /// is zero, none is left to cut cells.
    std::vector<double>
    stated_planes(const SceneFaces  &scene,
                  const unsigned int axis,
                  const double       size)
    {
      return inner_planes(scene, axis, [&](const SceneFaces::Face &face) {
        // Each step of a part from a file would add cells, so it keeps the
        // third of a cell that lines_through() does.
        const SceneFaces::ScenePart &part = scene.parts[face.part];
        if (part.is_from_file)
          return size * yielding_share;

        // A strip or a wire needs cells of its width, however large the others.
        return std::min(size, width_of(part.bounds.size(), scene.model.dim)) /
               thinnest_cell;
      });
    }

    /// The planes of ports, films and plane waves that the listed lines lack.
    /// No cut cell can stand in for these, so even a frozen mesh takes them in.
    std::vector<double>
    missing_planes(const Model &model, const unsigned int axis)
    {
      const std::vector<double> &lines  = model.domain.lines[axis];
      const double               same   = model.domain.resolution(axis);
      std::vector<double>        planes = planes_of_terms(model, axis), missing;
      std::sort(planes.begin(), planes.end());
      for (const double plane : planes)
        {
          const auto next =
            std::lower_bound(lines.begin(), lines.end(), plane - same);
          const bool is_inside = next != lines.begin() && next != lines.end();
          if (is_inside && *next > plane + same &&
              (missing.empty() || missing.back() < plane - same))
            missing.push_back(plane);
        }
      return missing;
    }

    std::vector<double>
    divided(const std::vector<double> &lines, const unsigned int n_parts)
    {
      std::vector<double> all = {lines[0]};
      for (std::size_t i = 1; i < lines.size(); ++i)
        for (unsigned int left = n_parts; left-- > 0;)
          all.push_back(lines[i] - (lines[i] - lines[i - 1]) * left / n_parts);
      return all;
    }
  } // namespace

  void
  Grid::declare_parameters(const Section &root)
  {
    root.subsection("Mesh").declare(
      "Root cells",
      "",
      "The number of root cells along each axis. It changes a little where "
      "root planes snap to objects, ports and sources. If empty, the cells "
      "follow from the band and the objects; without a band there are 8.");
    root.subsection("Mesh").declare(
      "Frozen",
      "false",
      "If true, listed root lines are not fitted to the faces of objects, and "
      "no face is moved or turned to remove a sliver. The parameters.prm of a "
      "finished run sets it, since both are done there.");
  }

  Grid::Settings::Settings(const Section &root, const unsigned int dim)
  {
    const Section mesh = root.subsection("Mesh");
    place              = mesh.place();
    if (mesh.is_given("Root cells"))
      root_cells = mesh.per_axis("Root cells", dim, 1, max_roots, false);
    is_frozen = mesh.flag("Frozen");
  }

  void
  Grid::Layout::serialize(Archive &archive)
  {
    archive(has_former_geometry, has_former_signals, layers);
    for (unsigned int d = 0; d < 3; ++d)
      archive(lines[d], stretches[d]);
    archive(cut_elements);
  }

  Grid::Grid(const Section &root, const Model &model)
    : Grid(model, Settings(root, model.dim), Layout(), false, Plan())
  {
  }

  Grid::Grid(const Model    &model,
             const Settings &settings,
             Layout          stored,
             const bool      for_cut_cells,
             const Plan     &plan)
    : Grid(model, std::move(stored))
  {
    if (data.lines[0].empty())
      lay_out(settings, for_cut_cells, plan);
  }

  Grid::Grid(const Model &model, Layout layout)
    : model(model)
    , dim(model.dim)
    , data(std::move(layout))
  {
  }

  void
  Grid::lay_out(const Settings &settings,
                const bool      for_cut_cells,
                const Plan     &plan)
  {
    const Domain                     &domain = model.domain;
    const std::array<unsigned int, 3> counts = settings.root_cells.value_or(
      std::array{usual_roots, usual_roots, usual_roots});

    double total = 1;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const std::vector<double> &lines =
          plan.lines[d].empty() ? domain.lines[d] : plan.lines[d];
        total *= lines.empty() ? counts[d] : lines.size() - 1;
        total *= plan.divisions[d];
      }
    if (total > max_roots)
      settings.place.fail(
        "Root cells",
        message("makes ", total, " cells, and the limit is ", max_roots));

    const SceneFaces scene(model);
    const auto       planes = [&](const unsigned int d) {
      std::vector<double> all =
        stated_planes(scene,
                      d,
                      for_cut_cells && dim > 1 ?
                              stated_cell_size(settings, domain, d) :
                              0);
      if (plan.has_planes_at_currents)
        add_planes_of_currents(model, d, all);
      return all;
    };
    for (unsigned int d = 0; d < 3; ++d)
      {
        if (d >= dim)
          data.lines[d] = {0, 0};
        else if (!plan.lines[d].empty())
          data.lines[d] = plan.lines[d];
        else if (domain.lines[d].empty())
          data.lines[d] = even_lines(domain.box.lower[d],
                                     domain.box.upper[d],
                                     planes(d),
                                     counts[d]);
        // One dimension has no cut cells, so each face needs a line there.
        else if (settings.is_frozen && dim > 1)
          data.lines[d] =
            lines_through(domain.lines[d], missing_planes(model, d));
        else
          data.lines[d] = lines_through(domain.lines[d], planes(d));
        data.lines[d] = divided(data.lines[d], plan.divisions[d]);

        data.stretches[d].resize(n_roots(d));
        for (const unsigned int side : {2 * d + 1, 2 * d})
          if (d < dim && domain.sides[side] == Boundary::pml)
            add_layers(side, plan);
      }
    if (n_roots() > max_roots)
      settings.place.fail(
        "Root cells",
        message(
          "makes ",
          double(n_roots()),
          " cells with object planes and absorbing layers, and the limit is ",
          max_roots));
  }

  void
  Grid::add_layers(const unsigned int side, const Plan &plan)
  {
    const unsigned int   d     = side / 2;
    std::vector<double> &lines = data.lines[d];
    double               usual =
      model.domain.box.size()[d] / (n_roots(d) - data.layers[side ^ 1]);
    // On a graded grid the layer goes on from the last cell.
    if (const std::size_t last = side % 2 ? lines.size() - 2 : 0;
        !plan.lines[d].empty())
      usual = std::min(std::max(usual, lines[last + 1] - lines[last]),
                       plan.longest_in_layer);
    const unsigned int cells     = model.domain.pml_cells[side];
    const double       thickness = model.domain.pml_thickness[side] > 0 ?
                                     model.domain.pml_thickness[side] :
                                     (cells ? cells : plan.layer_cells) * usual;
    const unsigned int n         = data.layers[side] =
      cells ? cells :
                      std::clamp<double>(std::round(thickness / usual),
                                 plan.layer_cells,
                                 200);

    std::vector<Stretch> layer = design_layer(*this, side, n, thickness / n);
    for (unsigned int i = 1; i < n; ++i)
      layer[i].kappa *= model.domain.pml_stretch > 0 ?
                          model.domain.pml_stretch :
                          plan.layer_depth;
    std::vector<Stretch> &stretches = data.stretches[d];
    const double          edge      = side % 2 ? lines.back() : lines.front();
    for (unsigned int i = 1; i <= n; ++i)
      {
        lines.insert(side % 2 ? lines.end() : lines.begin(),
                     edge + (side % 2 ? 1 : -1) * thickness * i / n);
        stretches.insert(side % 2 ? stretches.end() : stretches.begin(),
                         layer[i - 1]);
      }
  }

  double
  Grid::coordinate(const unsigned int axis, const std::int64_t position) const
  {
    const std::vector<double> &lines = data.lines[axis];
    const std::int64_t         root  = position >> max_level,
                       rest          = position - (root << max_level);
    return rest == 0 ? lines[root] :
                       lines[root] + (lines[root + 1] - lines[root]) * rest /
                                       (1U << max_level);
  }

  std::int64_t
  Grid::position(const unsigned int axis, const double coordinate) const
  {
    if (axis >= dim)
      return 0;
    const std::vector<double> &lines = data.lines[axis];
    const std::int64_t         root =
      std::upper_bound(lines.begin() + 1, lines.end() - 1, coordinate) -
      lines.begin() - 1;
    const double fraction =
      std::clamp((coordinate - lines[root]) / (lines[root + 1] - lines[root]),
                 0.0,
                 1.0);
    return (root << max_level) + std::llround(fraction * (1U << max_level));
  }

  Box
  Grid::box(const CellId &id) const
  {
    const Span span = id.span();
    Box        box;
    for (unsigned int d = 0; d < dim; ++d)
      {
        box.lower[d] = coordinate(d, span.begin[d]);
        box.upper[d] = coordinate(d, span.end[d]);
      }
    return box;
  }

  Span
  Grid::span(const Box &box) const
  {
    Span span{};
    for (unsigned int d = 0; d < 3; ++d)
      {
        span.begin[d] = std::min(position(d, box.lower[d]),
                                 (std::int64_t(n_roots(d)) << max_level) - 1);
        span.end[d]   = std::max(position(d, box.upper[d]), span.begin[d] + 1);
      }
    return span;
  }
} // namespace hpmaxwell
