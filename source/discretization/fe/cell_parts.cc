#include "cell_parts.h"

#include "discretization/edge_functions/edge_sampling.h"

namespace hpmaxwell
{
  void
  CellPart::project(const Space         &space,
                    const FieldFunction &function,
                    const Box           &support,
                    const unsigned int   extra,
                    double              *numbers) const
  {
    if (element != none)
      {
        // An element may reach beyond its cell, and its rule covers all of it.
        ElementQuadrature(space.topology->cut,
                          StoredElement(space, element),
                          support)
          .fit(
            [&](const Point &x) {
              return support.contains(x) ? function(x) : FieldValue();
            },
            numbers);
        return;
      }
    const Box box = space.grid.box(space.topology->ids[cell]);
    if (edges)
      project_onto_edges(
        function, space, cell, box.intersection(support), numbers);
    else
      hpmaxwell::project(function,
                         box,
                         box.intersection(support),
                         space.n(cell),
                         extra,
                         numbers);
  }

  std::vector<double>
  CellPart::evaluate(const Space &space, const Point &point) const
  {
    std::vector<double> values(size / n_components, 1);
    if (element != none)
      {
        StoredElement(space, element)
          .basis()
          .evaluate(point, values.size(), values.data());
        return values;
      }

    // Products of Legendre polynomials, whose degree along x rises fastest.
    const Box      box = space.grid.box(space.topology->ids[cell]);
    const Extents &n   = space.n(cell);
    for (unsigned int d = 0, step = 1; d < space.grid.dim; step *= n[d], ++d)
      {
        const auto factors =
          legendre_values((point - box.lower)[d] / box.size()[d]);
        for (unsigned int m = 0; m < values.size(); ++m)
          values[m] *= factors[m / step % n[d]];
      }
    return values;
  }
} // namespace hpmaxwell
