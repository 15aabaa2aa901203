#include <hpmaxwell/operators/maxwell_operator.h>

#include <numeric>

#include "cell_update.h"
#include "discretization/edge_functions/edge_space.h"
#include "ghost_exchange.h"
#include "operators/sources/source_terms.h"
#include "operators/time_stepping/cell_step.h"

namespace hpmaxwell
{
  MaxwellOperator::MaxwellOperator(std::shared_ptr<const Space> where,
                                   const Flux                   flux,
                                   Excitation                  *excitation)
    : space(std::move(where))
    , flux(flux)
    , arrays(std::make_unique<OperatorTable>(*space))
    , source_terms(
        excitation ?
          std::make_unique<SourceTerms>(*excitation, *space, *arrays) :
          nullptr)
    , ghost_exchange(
        std::make_unique<GhostExchange>(*space, *arrays, [](std::uint32_t) {
          return true;
        }))
  {
  }

  MaxwellOperator::~MaxwellOperator() = default;

  void
  MaxwellOperator::update_exterior(Field &field, const double time) const
  {
    if (&field.space() != space.get())
      throw std::logic_error(
        "the field lies in another space than the operator");
    field.reserve(arrays->n_modes);
    ghost_exchange->start(field);
    if (source_terms)
      {
        source_terms->begin_step(time, 0, {0});
        source_terms->fill_slots({1}, field);
      }
    ghost_exchange->finish(field);
  }

  void
  MaxwellOperator::vmult(Field &result, Field &field, const double time) const
  {
    update_exterior(field, time);
    if (&result.space() != space.get() ||
        result.precision() != field.precision() || &result == &field)
      throw std::logic_error(
        "the result must be another field of the same space and precision");
    with_number(field.precision(), [&](auto zero) {
      std::fill_n(result.data<decltype(zero)>(),
                  std::size_t(n_components) * space->n_modes(),
                  0);
    });
    sweep(flux, 1, field, result, result);
  }

  void
  MaxwellOperator::sweep(const Flux   with,
                         const double factor,
                         const Field &source,
                         const Field &base,
                         Field       &result) const
  {
    const StageVectors stage{source, base, result, {factor, factor}};
    space->communicator.in_parallel(
      space->n_cells, 256, [&](const std::size_t begin, const std::size_t end) {
        std::vector<std::uint32_t> cells(end - begin);
        std::iota(cells.begin(), cells.end(), begin);
        update_cells(table(with),
                     cells.data(),
                     cells.data() + cells.size(),
                     stage);
      });
    if (space->edges())
      space->edges()->share(result);
  }

  void
  MaxwellOperator::damp_jumps(Field &field, const double time) const
  {
    double step = HUGE_VAL;
    for (std::uint32_t c = 0; c < space->n_cells; ++c)
      step = std::min(step, penalty_step(*space, c));
    step = space->communicator.min(step);

    update_exterior(field, time);
    Field result(space, field.precision());
    sweep(Flux::upwind, step, field, field, result);
    sweep(Flux::centered, -step, field, result, result);
    for (std::uint32_t c = 0; c < space->n_cells; ++c)
      field.copy_cell(c, result, c);
  }

  kernels::Table
  MaxwellOperator::table(const Flux with) const
  {
    return arrays->view(with);
  }

  std::vector<PortSignal>
  MaxwellOperator::port_signals(const Field &field, const double time) const
  {
    return source_terms ? source_terms->port_signals(field, time) :
                          std::vector<PortSignal>(arrays->ports.size());
  }
} // namespace hpmaxwell
