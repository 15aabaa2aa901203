#include <hpmaxwell/discretization/grid.h>

#include <algorithm>

namespace hpmaxwell
{
  namespace
  {
    /// The planes inside the domain that the grid must contain, ascending.
    std::vector<double>
    fixed_planes(const Model &model, const unsigned int axis)
    {
      std::vector<double> planes = model.scene.planes(axis);
      const auto          add    = [&](const Box &box) {
        planes.insert(planes.end(), {box.lower[axis], box.upper[axis]});
      };
      for (const Port &port : model.ports)
        add(port.rectangle);
      for (const auto &source : model.sources)
        if (source->plane_wave())
          add(source->region());
      std::sort(planes.begin(), planes.end());

      // Files of facets hold seven digits.
      const Box   &box = model.domain.box;
      const double same =
        std::max(model.domain.round_off(axis), 1e-7 * box.size()[axis]);
      std::vector<double> inside;
      for (const double plane : planes)
        if (plane > (inside.empty() ? box.lower[axis] : inside.back()) + same &&
            plane < box.upper[axis] - same)
          inside.push_back(plane);
      return inside;
    }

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

    /// Adds planes to the user's lines. A line that would leave a sliver moves
    /// onto the plane instead.
    std::vector<double>
    snapped_lines(std::vector<double> lines, const std::vector<double> &planes)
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
          if (!fixed[near] && std::abs(lines[near] - plane) <
                                (lines[above] - lines[above - 1]) / 3)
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
  } // namespace

  void
  Grid::declare_parameters(const Section &root)
  {
    root.subsection("Mesh").declare(
      "Root cells",
      "",
      "The number of root cells along each axis; 8 if empty. It changes a "
      "little where root planes snap to objects and ports.");
  }

  Grid::Grid(const Section &root, const Model &model)
    : model(model)
    , dim(model.dim)
  {
    const Section               mesh   = root.subsection("Mesh");
    const Domain               &domain = model.domain;
    std::array<unsigned int, 3> counts = {8, 8, 8};
    if (mesh.is_given("Root cells"))
      counts = mesh.per_axis("Root cells", dim, 1, max_roots, false);

    double total = 1;
    for (unsigned int d = 0; d < dim; ++d)
      total *= domain.lines[d].empty() ? counts[d] : domain.lines[d].size() - 1;
    if (total > max_roots)
      mesh.fail(
        "Root cells",
        message("makes ", total, " cells, and the limit is ", max_roots));

    for (unsigned int d = 0; d < 3; ++d)
      {
        if (d >= dim)
          all_lines[d] = {0, 0};
        else if (domain.lines[d].empty())
          all_lines[d] = even_lines(domain.box.lower[d],
                                    domain.box.upper[d],
                                    fixed_planes(model, d),
                                    counts[d]);
        else
          all_lines[d] = snapped_lines(domain.lines[d], fixed_planes(model, d));

        rates[d].assign(n_roots(d), 0);
        for (const unsigned int side : {2 * d + 1, 2 * d})
          if (d < dim && domain.sides[side] == Boundary::pml)
            add_layers(side);
      }
    if (n_roots() > max_roots)
      mesh.fail(
        "Root cells",
        message(
          "makes ",
          double(n_roots()),
          " cells with object planes and absorbing layers, and the limit is ",
          max_roots));
  }

  void
  Grid::add_layers(const unsigned int side)
  {
    const unsigned int   d     = side / 2;
    std::vector<double> &lines = all_lines[d];
    const double         usual =
      model.domain.box.size()[d] / (n_roots(d) - layers[side ^ 1]);
    const unsigned int cells     = model.domain.pml_cells;
    const double       thickness = model.domain.pml_thickness > 0 ?
                                     model.domain.pml_thickness :
                                     (cells ? cells : 3) * usual;
    const unsigned int n         = layers[side] =
      cells ? cells : std::clamp(std::round(thickness / usual), 3.0, 200.0);

    // The rate rises as a parabola, so that near fields are resolved at first.
    // A wave that crosses the layer twice at the angle a keeps the part
    // exp(-2 depth cos a) of its amplitude. Two cells cannot resolve as steep a
    // decay as three.
    const double depth = std::min(8U, 3 * n);
    const double edge  = side % 2 ? lines.back() : lines.front();
    for (unsigned int i = 1; i <= n; ++i)
      {
        const double rate =
          depth * model.units.speed / thickness * n *
          (std::pow(double(i) / n, 3) - std::pow((i - 1.0) / n, 3));
        lines.insert(side % 2 ? lines.end() : lines.begin(),
                     edge + (side % 2 ? 1 : -1) * thickness * i / n);
        rates[d].insert(side % 2 ? rates[d].end() : rates[d].begin(), rate);
      }
  }

  double
  Grid::coordinate(const unsigned int axis, const std::int64_t position) const
  {
    const std::vector<double> &lines = all_lines[axis];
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
    const std::vector<double> &lines = all_lines[axis];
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
