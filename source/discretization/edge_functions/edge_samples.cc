#include "edge_samples.h"

#include <hpmaxwell/kernels/table.h>

#include <numeric>

namespace hpmaxwell
{
  namespace
  {
    using FunctionPart = EdgeBasis::FunctionPart;

    /// Runs through the matrix that takes the coefficients of edge functions to
    /// the Legendre modes of their projection onto a box. It calls @p visit
    /// with the index of a coefficient, that of an entry of the modes, and the
    /// matrix element. A function is f(u, v) P_k(w), with w along the edge, so
    /// the element is a moment of f times the overlap of P_k with the box's
    /// P_l.
    template <typename Visitor>
    void
    for_each_moment(const EdgeMoments &moments, const Visitor &visit)
    {
      const Extents     &n          = moments.n;
      const unsigned int strides[3] = {n_components,
                                       n_components * n[0],
                                       n_components * n[0] * n[1]};
      for (const FunctionPart &part : moments.parts)
        {
          const unsigned int w = part.axis, u = axes_across(w)[0],
                             v = axes_across(w)[1];
          for (unsigned int k = 0; k < moments.n_along[w]; ++k)
            for (unsigned int l = 0; l < n[w]; ++l)
              if (const double along = moments.along[w].entries[l][k];
                  along != 0)
                for (unsigned int i = 0; i < n[u]; ++i)
                  for (unsigned int j = 0; j < n[v]; ++j)
                    visit(part.index + n_components * k,
                          i * strides[u] + j * strides[v] + l * strides[w] +
                            2 * part.component + part.field,
                          along * part.polynomial.entries[i][j]);
        }
    }

    /// The matrix that re-expands a cell's Legendre polynomials along an axis
    /// in those of a window. It is upper triangular, since a polynomial of
    /// degree k has no higher modes on the window either.
    Matrix1D
    restriction(const Window &window, const unsigned int axis)
    {
      Matrix1D         matrix;
      const GaussRule &rule = gauss_rule(max_points);
      for (unsigned int q = 0; q < max_points; ++q)
        if (window.length(axis) == 1)
          matrix.entries[q][q] = 1;
        else
          {
            const auto values = legendre_values(
              window.gaps[axis][0] + window.length(axis) * rule.points[q]);
            for (unsigned int l = 0; l < max_points; ++l)
              for (unsigned int k = l; k < max_points; ++k)
                matrix.entries[l][k] += rule.to_modes.entries[l][q] * values[k];
          }
      return matrix;
    }
  } // namespace

  Window::Window(const CellId      &cell,
                 const CellId      &other,
                 const unsigned int face)
  {
    const Span whole = cell.span(), part = other.span();
    for (unsigned int d = 0; d < 3; ++d)
      if (const double length = whole.end[d] - whole.begin[d]; d != face / 2)
        gaps[d] = {std::max(0.0, (part.begin[d] - whole.begin[d]) / length),
                   std::max(0.0, (whole.end[d] - part.end[d]) / length)};
      else
        gaps[d][1 - face % 2] = 1;
  }

  Window::Window(const Box &cell, const Box &part)
  {
    for (unsigned int d = 0; d < 3; ++d)
      if (const double length = cell.size()[d]; length > 0)
        gaps[d] = {(part.lower[d] - cell.lower[d]) / length,
                   (cell.upper[d] - part.upper[d]) / length};
  }

  SingularEnds
  singular_ends(const EdgeBasis &basis, const EdgeBasis *other)
  {
    SingularEnds ends = other ? singular_ends(*other) : SingularEnds();
    for (const CellEdge &edge : basis.edges)
      for (const unsigned int i : {0, 1})
        ends[axes_across(edge.axis)[i]] |= 1U << edge.sides[i];
    return ends;
  }

  std::vector<double>
  key_of(const std::array<const EdgeBasis *, 2> &bases,
         const std::array<Window, 2>            &windows,
         const Extents                          &n)
  {
    std::vector<double> key(n.begin(), n.end());
    for (const unsigned int i : {0, 1})
      {
        key.push_back(bases[i] ? bases[i]->serial : 0);
        for (const std::array<double, 2> &gaps : windows[i].gaps)
          key.insert(key.end(), gaps.begin(), gaps.end());
      }
    return key;
  }

  void
  EdgeMoments::add_to_modes(const double *numbers, double *modes) const
  {
    for_each_moment(*this,
                    [&](const unsigned int number,
                        const unsigned int entry,
                        const double       x) {
                      modes[entry] += x * numbers[number];
                    });
  }

  void
  EdgeMoments::add_to_loads(const double *modes,
                            const double  factor,
                            double       *loads) const
  {
    for_each_moment(*this,
                    [&](const unsigned int number,
                        const unsigned int entry,
                        const double       x) {
                      loads[number] += factor * x * modes[entry];
                    });
  }

  EdgeSamples::EdgeSamples(const EdgeBasis    &basis,
                           const Window       &window,
                           const SingularEnds &ends)
    : basis(basis)
    , window(window)
  {
    // The distance of a point from one side of the cell, in units of the cell.
    // It is summed from that side, which keeps its digits near a singularity.
    const auto part_beyond =
      [&](const unsigned int d, const std::size_t q, const unsigned int side) {
        return window.gaps[d][side] +
               window.length(d) * rules[d]->distances[q][side];
      };

    // Tabulate the cell's Legendre polynomials and their derivatives, with
    //   P_k' = 2 sum sqrt(2k + 1) sqrt(2m + 1) P_m / size
    // over m = k - 1, k - 3 and so on.
    for (unsigned int d = 0; d < 3; ++d)
      {
        rules[d] =
          window.length(d) > 0 ? &GradedRule::of(ends[d]) : &GradedRule::flat();
        slopes[d].resize(rules[d]->size());
        for (std::size_t q = 0; q < rules[d]->size(); ++q)
          {
            legendre[d].push_back(legendre_values(part_beyond(d, q, 0)));
            for (unsigned int k = 1; k < basis.n[d]; ++k)
              for (int m = int(k) - 1; m >= 0; m -= 2)
                slopes[d][q][k] += 2 * legendre_trace[k] * legendre_trace[m] *
                                   legendre[d][q][m] / basis.size[d];
          }
      }

    // Tabulate the potentials in the plane across each edge. An edge has four:
    // two for each field.
    for (unsigned int i = 0; i < 4 * basis.edges.size(); ++i)
      {
        const CellEdge &edge = basis.edges[i / 4];
        const auto [u, v]    = axes_across(edge.axis);
        auto &values         = potentials.emplace_back();
        if (edge.potentials[i / 2 % 2][i % 2].amplitude != 0.0)
          for (std::size_t a = 0; a < rules[u]->size(); ++a)
            for (std::size_t b = 0; b < rules[v]->size(); ++b)
              values.push_back(basis.potential(
                i / 4,
                i / 2 % 2,
                i % 2,
                {basis.size[u] * part_beyond(u, a, edge.sides[0]),
                 basis.size[v] * part_beyond(v, b, edge.sides[1])}));
      }

    // A component along the edge is a potential's value, and one across it is a
    // derivative. The basis functions are these less their polynomial part.
    for (const FunctionPart &part : basis.parts)
      {
        tables.push_back(
          {&part, combine(part, (part.component + 3 - part.axis) % 3)});
        subtract(tables.back(), part.polynomial, basis.n, legendre);
      }
  }

  std::vector<double>
  EdgeSamples::combine(const FunctionPart &part,
                       const unsigned int  derivative) const
  {
    const auto         *both = &potentials[4 * part.edge + 2 * part.field];
    std::vector<double> values(both[0].size());
    for (const unsigned int which : {0, 1})
      for (std::size_t q = 0; q < both[which].size(); ++q)
        values[q] += part.weights[which] * both[which][q][derivative];
    return values;
  }

  /// Subtracts from a table the polynomial with the given @p modes across the
  /// edge, one axis at a time. @p functions has the polynomials' values by axis
  /// and point.
  void
  EdgeSamples::subtract(Table                           &table,
                        const Matrix1D                  &modes,
                        const Extents                   &n,
                        const std::array<LineValues, 3> &functions) const
  {
    const auto [u, v] = axes_across(table.part->axis);
    double *value     = table.values.data();
    for (const auto &first : functions[u])
      {
        double line[max_points] = {};
        for (unsigned int i = 0; i < n[u]; ++i)
          for (unsigned int j = 0; j < n[v]; ++j)
            line[j] += first[i] * modes.entries[i][j];
        for (const auto &second : functions[v])
          *value++ -= std::inner_product(line, line + n[v], second.begin(), 0.);
      }
  }

  LineValues
  EdgeSamples::reduce(const Table       &table,
                      const unsigned int axis,
                      const LineValues  &functions,
                      const unsigned int n) const
  {
    const auto [u, v] = axes_across(table.part->axis);
    LineValues    sums(rules[u + v - axis]->size());
    const double *value = table.values.data();
    for (std::size_t a = 0; a < rules[u]->size(); ++a)
      for (std::size_t b = 0; b < rules[v]->size(); ++b, ++value)
        {
          const std::size_t q      = axis == u ? a : b;
          const double      weight = *value * rules[axis]->weights[q];
          for (unsigned int k = 0; k < n; ++k)
            sums[a + b - q][k] += weight * functions[q][k];
        }
    return sums;
  }

  EdgeMoments
  EdgeSamples::take_moments(const Extents &n)
  {
    EdgeMoments               moments{n, basis.n, {}, {}};
    std::array<LineValues, 3> own;
    for (unsigned int d = 0; d < 3; ++d)
      {
        moments.along[d] = restriction(window, d);
        own[d]           = rules[d]->legendre;
      }

    // The moments are the means of a table times P_i(u) P_j(v) of the box.
    // Summing over v first makes this two cheap sums in place of one dear one.
    for (Table &table : tables)
      {
        const auto [u, v]      = axes_across(table.part->axis);
        const LineValues lines = reduce(table, v, own[v], n[v]);
        Matrix1D         modes;
        for (std::size_t a = 0; a < lines.size(); ++a)
          for (unsigned int i = 0; i < n[u]; ++i)
            for (unsigned int j = 0; j < n[v]; ++j)
              modes.entries[i][j] +=
                rules[u]->weights[a] * own[u][a][i] * lines[a][j];
        subtract(table, modes, n, own);
        moments.parts.emplace_back(*table.part).polynomial = modes;
      }
    return moments;
  }

  std::vector<EdgeSamples::Table>
  EdgeSamples::derivatives(const unsigned int axis) const
  {
    // The gradient across an edge has no curl within that plane, so only its
    // factor along the edge is differentiated. A component along an edge enters
    // the curl through its derivatives across. Their polynomial part is left
    // out, since the functions that they are tested with are orthogonal to it.
    std::vector<Table> all;
    for (const Table &table : tables)
      if (const FunctionPart &part = *table.part;
          part.kind == 0 && part.axis == axis)
        all.push_back({&part, table.values, true});
      else if (part.kind > 0 && part.axis != axis)
        all.push_back({&part, combine(part, (axis + 3 - part.axis) % 3)});
    return all;
  }

  /// The means of f(u, v) P_k(w) times g(u', v') P_l(w') for all k and l, where
  /// f and g are the two tables, and w and w' the axes of their edges.
  ///
  /// If the edges are parallel, this is the mean of f g times that of P_k P_l.
  /// Otherwise f depends on w' and the third axis t, and g on w and t. The mean
  /// is then that over t of (mean of g P_k over w) times (mean of f P_l over
  /// w'). Either way no sum runs over three axes.
  Matrix1D
  EdgeSamples::product(const Table       &a,
                       const EdgeSamples &other,
                       const Table       &b) const
  {
    const unsigned int first = a.part->axis, second = b.part->axis,
                       n_rows    = basis.n[first],
                       n_columns = other.basis.n[second];
    const LineValues &along =
      (b.is_slope ? other.slopes : other.legendre)[second];

    // The two factors that remain to be integrated along the last axis.
    LineValues         rows, columns;
    const unsigned int last   = first == second ? first : 3 - first - second;
    double             across = 1;
    if (first == second)
      {
        const auto [u, v] = axes_across(first);
        across            = 0;
        for (std::size_t i = 0, q = 0; i < rules[u]->size(); ++i)
          for (std::size_t j = 0; j < rules[v]->size(); ++j, ++q)
            across += rules[u]->weights[i] * rules[v]->weights[j] *
                      a.values[q] * b.values[q];
        std::tie(rows, columns) = std::tie(legendre[first], along);
      }
    else
      {
        rows    = other.reduce(b, first, legendre[first], n_rows);
        columns = reduce(a, second, along, n_columns);
      }

    Matrix1D means;
    for (std::size_t q = 0; q < rows.size(); ++q)
      for (unsigned int k = 0; k < n_rows; ++k)
        for (unsigned int l = 0; l < n_columns; ++l)
          means.entries[k][l] +=
            across * rules[last]->weights[q] * rows[q][k] * columns[q][l];
    return means;
  }

  Matrix
  EdgeSamples::products(const EdgeSamples        &other,
                        const std::vector<Table> &columns,
                        const Factor             &factor) const
  {
    Matrix sums(basis.n_numbers, other.basis.n_numbers);
    for (const Table &a : tables)
      for (const Table &b : columns)
        if (const double weight = factor(*a.part, *b.part); weight != 0)
          {
            const Matrix1D means = product(a, other, b);
            for (unsigned int k = 0; k < basis.n[a.part->axis]; ++k)
              for (unsigned int l = 0; l < other.basis.n[b.part->axis]; ++l)
                sums[a.part->index + n_components * k]
                    [b.part->index + n_components * l] +=
                  weight * means.entries[k][l];
          }
    return sums;
  }

  double
  scalar_product(const FunctionPart &a, const FunctionPart &b)
  {
    return a.field == b.field && a.component == b.component;
  }

  EdgeSamples::Factor
  cross_product(const unsigned int axis)
  {
    // With the axes (u, v, axis) in right-handed order,
    //   E . (e_axis x H) = E_v H_u - E_u H_v.
    // So only unlike fields with the two different tangential components count.
    return [axis](const FunctionPart &a, const FunctionPart &b) {
      if (a.field == b.field || a.component == axis ||
          a.component + b.component + axis != 3 || b.component == axis)
        return 0;
      return (b.component == axes_across(axis)[0]) == (a.field == 0) ? 1 : -1;
    };
  }
} // namespace hpmaxwell
