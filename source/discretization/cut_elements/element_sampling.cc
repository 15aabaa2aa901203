#include "element_sampling.h"

#include <numeric>

namespace hpmaxwell
{
  FieldValue
  ElementField::operator()(const Point &point) const
  {
    const unsigned int n = coefficients.size() / n_components;
    double             values[max_element_modes], sum[n_components] = {};
    TotalDegree::of(frame.dim).evaluate(frame, point, n, values);
    for (unsigned int m = 0; m < n; ++m)
      for (unsigned int c = 0; c < n_components; ++c)
        sum[c] += values[m] * coefficients[n_components * m + c];
    return unpack(sum);
  }

  ElementQuadrature::ElementQuadrature(const CutGeometry        &geometry,
                                       const StoredElement      &element,
                                       const std::optional<Box> &support)
    : element(element)
  {
    const unsigned int dim = geometry.grid.dim;
    for (const auto &[box, piece] : element.geometry.pieces)
      {
        const CellPieces &cell  = *geometry.boxes[box].cell;
        std::vector<Box>  parts = {cell.pieces[piece].bounds};
        for (unsigned int side = 0; side < 2 * dim && support; ++side)
          for (std::size_t i = 0, n = parts.size(), d = side / 2; i < n; ++i)
            if (const double x =
                  (side % 2 ? support->upper : support->lower)[d];
                parts[i].lower[d] < x && x < parts[i].upper[d])
              {
                parts.emplace_back(Box(parts[i])).lower[d] = x;
                parts[i].upper[d]                          = x;
              }
        for (const Box &part : parts)
          for (unsigned int axis = 0; axis < dim; ++axis)
            add_lines(cell, piece, part, axis, dim);
      }
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double &weight : weights)
      weight /= total;
  }

  void
  ElementQuadrature::add_lines(const CellPieces   &cell,
                               const std::uint32_t piece,
                               const Box          &box,
                               const unsigned int  axis,
                               const unsigned int  dim)
  {
    const unsigned int n_along  = element.degree + 2,
                       n_across = std::min(element.degree + 3, max_points);
    const GaussRule &along      = gauss_rule(n_along),
                    &across     = gauss_rule(n_across);
    for (unsigned int line = 0;
         line < (dim == 3 ? n_across * n_across : n_across);
         ++line)
      {
        Point  from;
        double area = 1;
        for (unsigned int d = 0, rest = line; d < dim; ++d)
          if (d != axis)
            {
              from[d] =
                box.lower[d] + box.size()[d] * across.points[rest % n_across];
              area *= box.size()[d] * across.weights[rest % n_across];
              rest /= n_across;
            }
        Point to   = from;
        from[axis] = box.lower[axis];
        to[axis]   = box.upper[axis];

        std::vector<std::array<double, 2>> intervals;
        cell.convex.for_each_interval(
          from,
          to,
          [&](const std::uint32_t part, const Point &a, const Point &b) {
            if (cell.piece_of(part) != piece ||
                b[axis] - a[axis] <= cell.convex.scene.round_off)
              return;
            if (intervals.empty() ||
                a[axis] > intervals.back()[1] + 2 * cell.convex.scene.round_off)
              intervals.push_back({a[axis], 0});
            intervals.back()[1] = b[axis];
          });
        for (const auto &[start, end] : intervals)
          for (unsigned int q = 0; q < n_along; ++q)
            {
              points.emplace_back(from)[axis] =
                start + (end - start) * along.points[q];
              weights.push_back(area * (end - start) * along.weights[q]);
            }
      }
  }

  double
  ElementQuadrature::fit(const FieldFunction &function, double *modes) const
  {
    const unsigned int      n     = element.size;
    const ElementBasis     &basis = element.basis();
    Matrix                  gram(n, n), loads(n, n_components);
    std::vector<FieldValue> samples;
    for (std::size_t p = 0; p < points.size(); ++p)
      {
        double values[max_element_modes], six[n_components];
        basis.evaluate(points[p], n, values);
        pack(samples.emplace_back(function(points[p])), six);
        for (unsigned int i = 0; i < n; ++i)
          {
            const double factor = weights[p] * values[i];
            double      *row    = gram[i];
#pragma omp simd
            for (unsigned int j = 0; j <= i; ++j)
              row[j] += factor * values[j];
            for (unsigned int c = 0; c < n_components; ++c)
              loads[i][c] += factor * six[c];
          }
      }
    // A polynomial that the points hardly see gets no share.
    for (unsigned int i = 0; i < n; ++i)
      {
        gram[i][i] += 1e-14;
        for (unsigned int j = 0; j < i; ++j)
          gram[j][i] = gram[i][j];
      }

    const Matrix fits = Orthonormal(gram).solve(loads);
    std::copy(fits.entries.begin(), fits.entries.end(), modes);

    const ElementField fitted(element, modes);
    auto               sample = samples.begin();
    return norm_square([&](const Point &point) {
      const FieldValue value = fitted(point), exact = *sample++;
      return FieldValue{value.electric - exact.electric,
                        value.magnetic - exact.magnetic};
    });
  }

  double
  ElementQuadrature::norm_square(const FieldFunction &function) const
  {
    double sum = 0;
    for (std::size_t p = 0; p < points.size(); ++p)
      {
        const FieldValue value = function(points[p]);
        sum +=
          weights[p] *
          (element.material.permittivity * dot(value.electric, value.electric) +
           element.material.permeability * dot(value.magnetic, value.magnetic));
      }
    return element.geometry.volume * sum;
  }

  void
  continue_over_cell(const Field        &field,
                     const std::uint32_t cell,
                     const unsigned int  block,
                     double             *modes)
  {
    const Space        &space = field.space();
    const CutGeometry  &cut   = space.topology->cut;
    const std::uint32_t host  = space.topology->cut_box(cell);
    const StoredElement element(space,
                                cut.located.take(host,
                                                 cut.boxes[host].largest));
    const Box           box = space.grid.box(space.topology->ids[cell]);
    Block               room;
    project(ElementField(element, element.read(field, room, block)),
            box,
            box,
            space.n(cell),
            0,
            modes);
  }

  std::optional<Location>
  find_location(const Space &space, const Point &position)
  {
    const Topology &topology = *space.topology;
    const Grid     &grid     = space.grid;
    // All processes take the same side of a face, whichever cells they know.
    for (unsigned int below = 0; below < 1U << grid.dim; ++below)
      {
        CellId id;
        for (unsigned int d = 0; d < grid.dim; ++d)
          {
            id.level[d] = max_level;
            id.index[d] = std::clamp<std::int64_t>(
              grid.position(d, position[d]) - (below >> d & 1),
              0,
              (std::int64_t(grid.n_roots(d)) << max_level) - 1);
          }
        if (grid.n_absorbing_axes(id) > 0)
          continue;

        Location found{none, none};
        if (const std::uint32_t box = topology.cut.box_of(id); box != none)
          {
            found.element = topology.cut.element_at(box, position);
            if (found.element == none)
              continue;
            found.cell =
              topology.host(topology.cut.elements[found.element].box);
          }
        else
          {
            found.cell = topology.index.any(id);
            if (found.cell != none ?
                  topology.material(found.cell).metal :
                  grid.model.scene
                    .materials()[topology.geometry.material(
                      topology.cut.has_facets() ? topology.cut.leaf_around(id) :
                                                  id)]
                    .metal)
              continue;
          }
        return found.cell < space.n_cells ? std::optional(found) : std::nullopt;
      }
    return std::nullopt;
  }

  void
  for_each_part(
    const CutGeometry                                            &geometry,
    const std::uint32_t                                           b,
    const std::function<void(std::uint32_t, const Polyhedron &)> &visit)
  {
    const CutBox &box = geometry.boxes[b];
    box.cell->convex.for_each_part(
      norm(geometry.grid.box(geometry.ids[b]).size()) / 12,
      [&](const std::uint32_t part, const Polyhedron &polyhedron) {
        const std::uint32_t piece = box.cell->piece_of(part);
        visit(piece == none ? none : box.elements[piece], polyhedron);
      });
  }
} // namespace hpmaxwell
