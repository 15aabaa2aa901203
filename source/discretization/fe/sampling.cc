#include <hpmaxwell/discretization/sampling.h>

#include <algorithm>

#include "discretization/cut_elements/element_sampling.h"
#include "discretization/edge_functions/edge_sampling.h"

namespace hpmaxwell
{
  namespace
  {
    /// Integrates over the domain two quantities, whose means on a cell with a
    /// field @p on_cell returns, and whose integrals on an element @p
    /// on_element does. Each range of cells has a copy of the formula.
    template <typename OnCell, typename OnElement>
    std::array<double, 2>
    integrate(const Space        &space,
              const FieldFormula &formula,
              const double        time,
              const OnCell       &on_cell,
              const OnElement    &on_element)
    {
      const std::size_t grain = std::max<std::size_t>(32, space.n_cells / 64);
      std::vector<std::array<double, 2>> sums(space.n_cells / grain + 1);
      space.communicator.collectively([&] {
        space.communicator.in_parallel(
          space.n_cells,
          grain,
          [&](const std::size_t begin, const std::size_t end) {
            const FieldFunction function = [own = formula,
                                            time](const Point &position) {
              return own(position, time);
            };
            for (std::size_t c = begin; c < end; ++c)
              if (space.layout(c).kind == CellKind::cut)
                for (const StoredElement &element : StoredElements(space, c))
                  {
                    const std::array<double, 2> integrals =
                      on_element(element,
                                 ElementQuadrature(space.topology->cut,
                                                   element),
                                 function);
                    for (const unsigned int i : {0, 1})
                      sums[begin / grain][i] += integrals[i];
                  }
              else if (space.is_physical(c))
                {
                  const CellId               &id = space.topology->ids[c];
                  const std::array<double, 2> means =
                    on_cell(c, space.grid.box(id), function);
                  for (const unsigned int i : {0, 1})
                    sums[begin / grain][i] += space.grid.measure(id) * means[i];
                }
          });
      });
      std::array<double, 2> total{};
      for (const auto &sum : sums)
        for (const unsigned int i : {0, 1})
          total[i] += sum[i];
      space.communicator.sum(total.data(), 2);
      return total;
    }
  } // namespace

  FieldValue
  evaluate(const double  *modes,
           const Extents &n,
           const Box     &box,
           const Point   &position)
  {
    std::array<std::array<double, max_points>, 3> basis{};
    for (unsigned int d = 0; d < 3; ++d)
      basis[d] =
        n[d] > 1 ?
          legendre_values((position[d] - box.lower[d]) / box.size()[d]) :
          std::array<double, max_points>{1};

    double sum[n_components] = {};
    for (unsigned int k = 0; k < n[2]; ++k)
      for (unsigned int j = 0; j < n[1]; ++j)
        for (unsigned int i = 0; i < n[0]; ++i, modes += n_components)
          for (unsigned int c = 0; c < n_components; ++c)
            sum[c] += basis[0][i] * basis[1][j] * basis[2][k] * modes[c];
    return unpack(sum);
  }

  std::array<double, 2>
  project(const FieldFunction &function,
          const Box           &box,
          const Box           &part,
          const Extents       &n,
          const unsigned int   extra,
          double              *modes)
  {
    Extents          n_points{};
    const GaussRule *rules[3];
    const Matrix1D  *matrices[3];
    Matrix1D         partial[3];
    const Point      size = part.size();
    for (unsigned int d = 0; d < 3; ++d)
      {
        n_points[d] = size[d] > 0 ? std::min(n[d] + extra, max_points) : 1;
        rules[d]    = &gauss_rule(n_points[d]);
        matrices[d] = &rules[d]->to_modes;
        if (size[d] > 0 && size[d] != box.size()[d])
          {
            matrices[d] = &partial[d];
            for (unsigned int q = 0; q < n_points[d]; ++q)
              {
                const auto basis = legendre_values(
                  (part.lower[d] + size[d] * rules[d]->points[q] -
                   box.lower[d]) /
                  box.size()[d]);
                for (unsigned int m = 0; m < n[d]; ++m)
                  partial[d].entries[m][q] =
                    basis[m] * rules[d]->weights[q] * size[d] / box.size()[d];
              }
          }
      }

    Block                 values;
    double               *next = values.data();
    std::array<double, 2> squares{};
    for (unsigned int k = 0; k < n_points[2]; ++k)
      for (unsigned int j = 0; j < n_points[1]; ++j)
        for (unsigned int i = 0; i < n_points[0]; ++i, next += n_components)
          {
            const FieldValue value =
              function(part.lower + Point(size[0] * rules[0]->points[i],
                                          size[1] * rules[1]->points[j],
                                          size[2] * rules[2]->points[k]));
            const double weight = rules[0]->weights[i] * rules[1]->weights[j] *
                                  rules[2]->weights[k];
            squares[0] += weight * dot(value.electric, value.electric);
            squares[1] += weight * dot(value.magnetic, value.magnetic);
            pack(value, next);
          }
    std::fill_n(modes, n_components * n_entries(n), 0);
    kernels::selected().add_transformed(
      values.data(), n_points, matrices, n, modes);
    return squares;
  }

  double
  project(const FieldFormula &formula, const double time, Field &field)
  {
    const Space &space = field.space();
    // Zeros are not written again, so that untouched memory stays so.
    with_number(field.precision(), [&](auto zero) {
      auto *const first = field.data<decltype(zero)>();
      std::replace_if(
        first,
        first + std::size_t(n_components) * space.n_modes(),
        [](const auto value) { return value != 0; },
        zero);
    });
    if (formula.is_zero())
      return 0;

    const double left_out = integrate(
      space,
      formula,
      time,
      [&](const std::uint32_t  c,
          const Box           &box,
          const FieldFunction &function) {
        if (space.layout(c).has_edges())
          {
            EdgeNumbers numbers;
            project_onto_edges(function, space, c, box, numbers.data());
            write_edges(field, c, numbers.data());
          }
        Block      modes;
        const auto squares =
          project(function, box, box, space.n(c), 2, modes.data());
        field.write(c, modes.data());

        const Material &material = space.topology->material(c);
        const double    whole    = material.permittivity * squares[0] +
                             material.permeability * squares[1];
        const double rest =
          whole - mean_square(modes.data(), n_entries(space.n(c)), material);
        // The difference of two norms says nothing below their round-off.
        return std::array<double, 2>{rest > 1e-14 * whole ? rest : 0, 0};
      },
      [&](const StoredElement     &element,
          const ElementQuadrature &rule,
          const FieldFunction     &function) {
        Block        modes;
        const double rest = rule.fit(function, modes.data());
        element.write(field, modes.data());
        return std::array<double, 2>{rest, 0};
      })[0];
    if (space.edges())
      space.edges()->share(field);
    return left_out;
  }

  std::array<double, 2>
  compare(const Field &field, const FieldFormula &formula, const double time)
  {
    const Space &space = field.space();
    return integrate(
      space,
      formula,
      time,
      [&](const std::uint32_t  c,
          const Box           &box,
          const FieldFunction &function) {
        Extents n = space.n(c);
        for (unsigned int d = 0; d < space.grid.dim; ++d)
          n[d] = std::min(n[d] + 3U, max_points);

        Block exact, room;
        project(function, box, box, n, 0, exact.data());
        const Material &material = space.topology->material(c);
        const double whole = mean_square(exact.data(), n_entries(n), material);
        std::transform(exact.begin(),
                       exact.begin() + n_components * n_entries(n),
                       exact.begin(),
                       std::negate<>());
        const Matrix1D *const pad[3] = {};
        kernels::selected().add_transformed(
          field.read(c, room), space.n(c), pad, n, exact.data());
        return std::array{mean_square(exact.data(), n_entries(n), material) +
                            edge_error(field, c, function),
                          whole};
      },
      [&](const StoredElement     &element,
          const ElementQuadrature &rule,
          const FieldFunction     &function) {
        Block              room;
        const ElementField own(element, element.read(field, room));
        const auto         error = [&](const Point &point) {
          const FieldValue a = own(point), b = function(point);
          return FieldValue{a.electric - b.electric, a.magnetic - b.magnetic};
        };
        return std::array{rule.norm_square(error), rule.norm_square(function)};
      });
  }

  std::optional<std::uint32_t>
  locate(const Space &space, const Point &position)
  {
    const std::optional<Location> found = find_location(space, position);
    if (!found)
      return std::nullopt;
    if (const CutGeometry &cut = space.topology->cut; found->element != none)
      cut.located.note(cut.elements[found->element].box, found->element);
    return found->cell;
  }

  std::vector<FieldValue>
  values_at(const Field      *fields,
            const std::size_t n,
            const Location   &place,
            const Point      &position)
  {
    const Space            &space = fields->space();
    const std::uint32_t     c     = place.cell;
    std::vector<FieldValue> values(n);
    Block                   room;
    if (place.element != none)
      {
        const StoredElement                   element(space, place.element);
        std::array<double, max_element_modes> basis;
        element.basis().evaluate(position, element.size, basis.data());
        for (std::size_t f = 0; f < n; ++f)
          {
            const double *modes             = element.read(fields[f], room);
            double        sum[n_components] = {};
            for (unsigned int i = 0; i < n_components * element.size; ++i)
              sum[i % n_components] += basis[i / n_components] * modes[i];
            values[f] = unpack(sum);
          }
        return values;
      }

    const Box                box = space.grid.box(space.topology->ids[c]);
    const std::vector<Point> functions =
      space.layout(c).has_edges() ? edge_functions_at(space, c, position) :
                                    std::vector<Point>();
    for (std::size_t f = 0; f < n; ++f)
      {
        values[f] =
          evaluate(fields[f].read(c, room), space.n(c), box, position);
        if (EdgeNumbers numbers; !functions.empty())
          add_edge_functions(functions,
                             read_edges(fields[f], c, numbers),
                             values[f]);
      }
    return values;
  }

  std::optional<FieldValue>
  value_at(const Field &field, const Point &position)
  {
    const std::optional<Location> found =
      find_location(field.space(), position);
    if (!found)
      return std::nullopt;
    return values_at(&field, 1, *found, position)[0];
  }
} // namespace hpmaxwell
