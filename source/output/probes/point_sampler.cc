#include "point_sampler.h"

#include "discretization/cut_elements/element_sampling.h"
#include "discretization/edge_functions/edge_sampling.h"

namespace hpmaxwell
{
  namespace
  {
    /// Sums the modes axis by axis. @p x holds n[0], n[1] and n[2] values.
    FieldValue
    contract(const double *modes, const Extents &n, const double *x)
    {
      const double *y = x + n[0], *z = y + n[1];
      double        sum[n_components] = {};
      for (unsigned int k = 0; k < n[2]; ++k)
        for (unsigned int j = 0; j < n[1]; ++j)
          for (unsigned int i = 0; i < n[0]; ++i, modes += n_components)
            {
              const double weight = y[j] * z[k] * x[i];
#pragma GCC unroll 6
              for (unsigned int c = 0; c < n_components; ++c)
                sum[c] += weight * modes[c];
            }
      return unpack(sum);
    }

    /// The same for the @p n modes of an element.
    FieldValue
    contract_element(const double      *modes,
                     const unsigned int n,
                     const double      *values)
    {
      double sum[n_components] = {};
      for (unsigned int i = 0; i < n * n_components; ++i)
        sum[i % n_components] += values[i / n_components] * modes[i];
      return unpack(sum);
    }
  } // namespace

  PointSampler::PointSampler(std::vector<Point> points)
    : positions(std::move(points))
  {
  }

  void
  PointSampler::find_places(const Space &space)
  {
    std::vector<std::optional<Location>> cells(positions.size());
    space.communicator.in_parallel(
      cells.size(), 1024, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t p = begin; p < end; ++p)
          cells[p] = find_location(space, positions[p]);
      });
    places.clear();
    for (std::uint32_t p = 0; p < cells.size(); ++p)
      if (const auto &cell = cells[p])
        places.push_back({cell->cell, cell->element, p, 0});
    if (space.communicator.sum(places.size()) != positions.size())
      throw RunError("the mesh holds no field at a point that is sampled");
    std::stable_sort(places.begin(),
                     places.end(),
                     [](const Place &a, const Place &b) {
                       return a.cell < b.cell;
                     });

    basis.clear();
    edge_functions.clear();
    for (Place &place : places)
      {
        place.basis = basis.size();
        if (place.element != none)
          {
            const StoredElement element(space, place.element);
            basis.resize(place.basis + element.size);
            element.basis().evaluate(positions[place.point],
                                     element.size,
                                     &basis[place.basis]);
            continue;
          }
        if (space.layout(place.cell).has_edges())
          edge_functions[&place - places.data()] =
            edge_functions_at(space, place.cell, positions[place.point]);
        const Box   box   = space.grid.box(space.topology->ids[place.cell]);
        const Point local = positions[place.point] - box.lower;
        for (unsigned int d = 0; d < 3; ++d)
          {
            const auto values = legendre_values(
              d < space.grid.dim ? local[d] / box.size()[d] : 0);
            basis.insert(basis.end(),
                         values.begin(),
                         values.begin() + space.n(place.cell)[d]);
          }
      }
  }

  void
  PointSampler::sample(
    const Field                                                &field,
    const std::function<void(std::size_t, const FieldValue &)> &visit)
  {
    const Space &space = field.space();
    if (located_in.lock() != field.shared_space())
      {
        find_places(space);
        located_in = field.shared_space();
      }
    space.communicator.in_parallel(
      places.size(), 512, [&](const std::size_t begin, const std::size_t end) {
        Block         room;
        const double *modes = nullptr;
        for (std::size_t i = begin; i < end; ++i)
          {
            const Place &place = places[i];
            if (place.element != none)
              {
                const StoredElement element(space, place.element);
                visit(place.point,
                      contract_element(element.read(field, room),
                                       element.size,
                                       &basis[place.basis]));
                continue;
              }
            if (i == begin || place.cell != places[i - 1].cell)
              modes = field.read(place.cell, room);
            FieldValue value =
              contract(modes, space.n(place.cell), &basis[place.basis]);
            if (EdgeNumbers numbers; space.layout(place.cell).has_edges())
              add_edge_functions(edge_functions.at(i),
                                 read_edges(field, place.cell, numbers),
                                 value);
            visit(place.point, value);
          }
      });
  }
} // namespace hpmaxwell
