#include <hpmaxwell/operators/assembled_operator.h>
#include <hpmaxwell/operators/maxwell_operator.h>

#include "cell_step.h"
#include "discretization/edge_functions/edge_space.h"
#include "edge_sharing.h"
#include "operators/ports/port_terms.h"
#include "operators/sources/source_terms.h"
#include "operators/tables/operator_table.h"
#include "subsystem.h"

namespace hpmaxwell
{
  namespace
  {
    CellUpdate
    by_kernels(const kernels::Table &table, const Space &space)
    {
      return [table, media = space.media()](const std::uint32_t *begin,
                                            const std::uint32_t *end,
                                            const StageVectors  &stage) {
        update_cells(table, media, begin, end, stage);
      };
    }

    /// The rows of a cell are consecutive, and belong to E and H in turn.
    CellUpdate
    by_matrix(const AssembledOperator &matrix)
    {
      return [&matrix](const std::uint32_t *begin,
                       const std::uint32_t *end,
                       const StageVectors  &stage) {
        const Space  &space  = matrix.space();
        const double *source = stage.source.data<double>();
        const double *base   = stage.base.data<double>();
        double       *result = stage.result.data<double>();
        for (const std::uint32_t *cell = begin; cell < end; ++cell)
          for (std::size_t row = n_components * space.offset(*cell);
               row < n_components * space.offset(*cell + 1);
               ++row)
            result[row] =
              base[row] + stage.steps[row % 2] * matrix.rate(source, row);
      };
    }

    /// The own cells that hold a field.
    CellList
    all_cells(const Space &space)
    {
      std::vector<std::uint32_t> cells;
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        if (space.n_modes(c) > 0)
          cells.push_back(c);
      return {space, std::move(cells)};
    }

    bool
    any_cell(std::uint32_t /*cell*/)
    {
      return true;
    }

    /// The weights of a stage that takes f at the first sample time.
    constexpr TimeScheme::Weights first_sample = {1};
  } // namespace

  struct MaxwellOperator::Implementation
  {
    Implementation(const Space                             &space,
                   Excitation                              *excitation,
                   std::shared_ptr<const AssembledOperator> assembled)
      : table(space)
      , matrix(std::move(assembled))
      , drive(excitation ? excitation->ports :
                           passive_ports.emplace(space.grid.model, nullptr))
      , ports(std::make_shared<PortTerms>(drive, space, table.slots))
    {
      if (excitation)
        terms.push_back(
          std::make_shared<SourceTerms>(*excitation, space, table.slots));
      terms.push_back(ports);
      if (space.edges())
        terms.push_back(std::make_shared<EdgeSharing>(*space.edges()));
    }

    const OperatorTable                            table;
    const std::shared_ptr<const AssembledOperator> matrix; ///< Or null.

    std::optional<PortDrive> passive_ports; ///< For want of an Excitation.
    PortDrive               &drive;
    const std::shared_ptr<const PortTerms> ports;

    /// On the whole mesh, in the order in which they act. Each Subsystem has
    /// copies of its own.
    std::vector<std::shared_ptr<const SystemTerm>> terms;

    std::optional<Subsystem> whole; ///< That of all cells.
  };

  MaxwellOperator::MaxwellOperator(
    std::shared_ptr<const Space>             where,
    const Flux                               flux,
    Excitation                              *excitation,
    std::shared_ptr<const AssembledOperator> matrix)
    : space(std::move(where))
    , flux(flux)
    , implementation(
        std::make_unique<Implementation>(*space, excitation, std::move(matrix)))
  {
    if (implementation->matrix &&
        &implementation->matrix->space() != space.get())
      throw std::logic_error("the matrix is that of another space");
    implementation->whole.emplace(subsystem(any_cell, any_cell));
  }

  MaxwellOperator::~MaxwellOperator() = default;

  PortStates
  MaxwellOperator::ports_at_rest() const
  {
    return implementation->drive.at_rest();
  }

  void
  MaxwellOperator::reserve(Field &field) const
  {
    if (&field.space() != space.get())
      throw std::logic_error(
        "the field lies in another space than the operator");
    if (implementation->matrix && field.precision() != Precision::in_double)
      throw std::logic_error("an assembled operator needs double precision");
    field.reserve(implementation->table.slots.n_modes);
  }

  void
  MaxwellOperator::synchronize(PortStates &ports) const
  {
    implementation->ports->synchronize(ports);
  }

  void
  MaxwellOperator::apply(const SystemState &rate,
                         const SystemState &u,
                         const double       time) const
  {
    if (rate.field.precision() != u.field.precision() ||
        &rate.field == &u.field)
      throw std::logic_error(
        "the rate must be another field of the same precision");
    reserve(u.field);
    reserve(rate.field);

    // The rate is a stage of length one from a base of zero.
    with_number(u.field.precision(), [&](auto zero) {
      std::fill_n(rate.field.data<decltype(zero)>(),
                  std::size_t(n_components) * space->n_modes(),
                  0);
    });
    rate.ports       = ports_at_rest();
    Subsystem &whole = *implementation->whole;
    whole.begin_step(time, 1, {0});
    whole.take_stage({u, rate, rate, {1, 1}, first_sample},
                     CellList(),
                     all_cells(*space));
    synchronize(rate.ports);
  }

  void
  MaxwellOperator::update_exterior(const SystemState &u,
                                   const double       time) const
  {
    reserve(u.field);
    implementation->whole->begin_step(time, 0, {0});
    implementation->whole->update_exterior(u, first_sample);
  }

  kernels::Table
  MaxwellOperator::table(const Flux with) const
  {
    return implementation->table.view(with);
  }

  void
  MaxwellOperator::damp_jumps(const SystemState &u, const double time) const
  {
    double step = HUGE_VAL;
    for (std::uint32_t c = 0; c < space->n_cells; ++c)
      step = std::min(step, penalty_step(*space, c));
    step = space->communicator.min(step);

    // The penalty is the upwind operator less the centered one. The forcing
    // and the ports' states are the same in both, and drop out.
    update_exterior(u, time);
    const CellList cells = all_cells(*space);
    Field          result(space, u.field.precision());
    const auto add = [&](const Flux with, const double by, const Field &to) {
      cells.update(by_kernels(table(with), *space),
                   {u.field, to, result, {by, by}},
                   space->communicator.n_threads);
    };
    add(Flux::upwind, step, u.field);
    add(Flux::centered, -step, result);
    if (space->edges())
      space->edges()->share(result);
    for (std::uint32_t c = 0; c < space->n_cells; ++c)
      u.field.copy_cell(c, result, c);
  }

  std::vector<PortSignal>
  MaxwellOperator::port_signals(const SystemState &u, const double time) const
  {
    return port_signals(implementation->ports->outgoing(u, time), time);
  }

  std::vector<PortSignal>
  MaxwellOperator::port_signals(const std::vector<double> &outgoing,
                                const double               time) const
  {
    std::vector<PortSignal> signals(outgoing.size());
    for (std::size_t p = 0; p < signals.size(); ++p)
      signals[p].outgoing = outgoing[p];
    if (const PortDrive &drive = implementation->drive; drive.excited)
      signals[drive.excited_index].incident =
        drive.excited->waveform.value()(time);
    return signals;
  }

  std::vector<double>
  MaxwellOperator::stable_steps(const TimeScheme &scheme) const
  {
    std::vector<double> steps(space->n_cells);
    for (std::uint32_t c = 0; c < space->n_cells; ++c)
      steps[c] = stable_step(*space, c, scheme);
    for (const auto &term : implementation->terms)
      term->limit_steps(steps);
    return steps;
  }

  std::vector<std::vector<std::uint32_t>>
  MaxwellOperator::inseparable_cells() const
  {
    std::vector<std::vector<std::uint32_t>> groups;
    for (const auto &term : implementation->terms)
      term->list_groups(groups);
    return groups;
  }

  std::vector<std::uint32_t>
  MaxwellOperator::driven_cells() const
  {
    std::vector<std::uint32_t> cells;
    for (const auto &term : implementation->terms)
      term->list_cells(cells);
    return cells;
  }

  std::vector<std::uint32_t>
  MaxwellOperator::cells_at_ghosts() const
  {
    // A cell reads a ghost if and only if that reads the cell.
    std::vector<std::uint32_t> cells;
    for (const std::vector<TraceSlot> &slots : implementation->table.slots.sent)
      for (const TraceSlot &slot : slots)
        cells.push_back(slot.cell);
    return cells;
  }

  Subsystem
  MaxwellOperator::subsystem(const CellFilter &updates,
                             const CellFilter &reads) const
  {
    std::vector<std::unique_ptr<SystemTerm>> terms;
    for (const auto &term : implementation->terms)
      if (std::unique_ptr<SystemTerm> part = term->restricted_to(updates))
        terms.push_back(std::move(part));
    return {implementation->matrix ? by_matrix(*implementation->matrix) :
                                     by_kernels(table(flux), *space),
            GhostExchange(*space, implementation->table.slots, reads),
            std::move(terms)};
  }
} // namespace hpmaxwell
