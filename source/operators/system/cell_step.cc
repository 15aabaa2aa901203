#include "cell_step.h"

#include "discretization/fe/cell_parts.h"
#include "discretization/media/media_terms.h"

namespace hpmaxwell
{
  double
  stable_step(const Space        &space,
              const std::uint32_t cell,
              const TimeScheme   &scheme)
  {
    if (space.n_blocks(cell) == 0)
      return HUGE_VAL;
    const Topology &topology = *space.topology;
    double          damping  = 0;
    for (unsigned int d = 0; d < space.grid.dim; ++d)
      {
        const Grid::Stretch &stretch =
          space.grid.stretch(topology.ids[cell], d);
        damping = std::max(damping, stretch.sigma + stretch.alpha);
      }
    double loss = 0;
    for_each_cell_part(space, cell, [&](const CellPart &part) {
      loss = std::max(loss, space.grid.model.loss_rate(part.material));
    });

    // Edge functions raise the highest frequency more than the highest damping.
    const double share =
      space.layout(cell).has_edges() && scheme.is_symplectic ? 0.885 : 1;
    const std::array<double, 3> rates = space.rates(cell);
    if (!MediaTerms::act_on(space.layout(cell)))
      return share * scheme.stable_step(rates, damping + loss);

    // The states of walls feed next to nothing back, so they only need to be
    // stable themselves.
    const auto [frequency, of_poles] = space.media()->rates(cell);
    return std::min(
      scheme.stable_step(rates, damping + loss + of_poles, frequency),
      space.layout(cell).n_wall_blocks > 0 ?
        scheme.stable_step({},
                           space.grid.model.scene.media().skin.rates.back()) :
        HUGE_VAL);
  }

  double
  penalty_step(const Space &space, const std::uint32_t cell)
  {
    if (space.n_blocks(cell) == 0)
      return HUGE_VAL;
    // A component is tangential to the faces of two axes.
    const std::array<double, 3> rates = space.rates(cell);
    return 1 / (rates[0] + rates[1] + rates[2] -
                *std::min_element(rates.begin(), rates.end()));
  }
} // namespace hpmaxwell
