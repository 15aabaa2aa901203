#include "open_share.h"

#include "discretization/cut_geometry/cut_geometry.h"

namespace hpmaxwell
{
  namespace
  {
    /// The part of a box within a cut cell that holds a field, from lines
    /// through it.
    double
    open_part(const CutGeometry &cut, const std::uint32_t b, const Box &box)
    {
      const CutBox    &cell = cut.boxes[b];
      const GaussRule &rule = gauss_rule(max_points);
      double           lost = 0;
      for (unsigned int i = 0; i < max_points * max_points; ++i)
        {
          const Point from =
            box.lower + Point(0,
                              box.size()[1] * rule.points[i % max_points],
                              box.size()[2] * rule.points[i / max_points]);
          cell.cell->convex.for_each_interval(
            from,
            from + Point(box.size()[0]),
            [&](const std::uint32_t part,
                const Point        &start,
                const Point        &end) {
              if (cell.cell->piece_of(part) == none && end[0] > start[0])
                lost += rule.weights[i % max_points] *
                        rule.weights[i / max_points] * (end[0] - start[0]) /
                        box.size()[0];
            });
        }
      return lost > 1 - 1e-12 ? 0 : 1 - lost;
    }
  } // namespace

  double
  open_share(const Space &space, const Box &region)
  {
    const Span whole = space.grid.span(region);
    double     share = 0;
    space.topology->index.for_each(whole, [&](const std::uint32_t c) {
      const Span      cell     = space.topology->ids[c].span();
      const Topology &topology = *space.topology;
      double          part     = c < space.n_cells && space.is_physical(c);
      if (c < space.n_cells && topology.cut_box(c) != none &&
          space.grid.n_absorbing_axes(topology.ids[c]) == 0)
        part = open_part(topology.cut,
                         topology.cut_box(c),
                         region.intersection(space.grid.box(topology.ids[c])));
      for (unsigned int d = 0; d < space.grid.dim; ++d)
        part *= double(std::min(cell.end[d], whole.end[d]) -
                       std::max(cell.begin[d], whole.begin[d])) /
                (whole.end[d] - whole.begin[d]);
      share += part;
    });
    return space.communicator.sum(share);
  }
} // namespace hpmaxwell
