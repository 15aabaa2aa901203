#include "subsystem.h"

namespace hpmaxwell
{
  namespace
  {
    StageVectors
    fields_of(const SystemStage &stage)
    {
      return {stage.source.field,
              stage.base.field,
              stage.result.field,
              {stage.steps[0], stage.steps[1]}};
    }
  } // namespace

  Subsystem::Subsystem(CellUpdate                               update,
                       GhostExchange                            ghost_exchange,
                       std::vector<std::unique_ptr<SystemTerm>> terms)
    : update(std::move(update))
    , ghost_exchange(std::move(ghost_exchange))
    , terms(std::move(terms))
  {
  }

  void
  Subsystem::begin_step(const double               time,
                        const double               step,
                        const std::vector<double> &times)
  {
    for (const auto &term : terms)
      term->begin_step(time, step, times);
  }

  double
  Subsystem::take_stage(const SystemStage &stage,
                        const CellList    &inner,
                        const CellList    &outer)
  {
    Field             &source    = stage.source.field;
    const unsigned int n_threads = source.space().communicator.n_threads;
    const StageVectors fields    = fields_of(stage);

    ghost_exchange.start(source);
    for (const auto &term : terms)
      term->before_sweep(stage.source, stage.samples);
    double n_modes = inner.update(update, fields, n_threads);
    ghost_exchange.finish(source);
    n_modes += outer.update(update, fields, n_threads);
    for (const auto &term : terms)
      term->after_sweep(stage);
    return n_modes;
  }

  double
  Subsystem::sweep(const SystemStage &stage, const CellList &cells) const
  {
    return cells.update(update, fields_of(stage), 1);
  }

  void
  Subsystem::update_exterior(const SystemState         &source,
                             const TimeScheme::Weights &samples)
  {
    ghost_exchange.start(source.field);
    for (const auto &term : terms)
      term->before_sweep(source, samples);
    ghost_exchange.finish(source.field);
  }

  bool
  Subsystem::has_ports() const
  {
    return std::any_of(terms.begin(),
                       terms.end(),
                       std::mem_fn(&SystemTerm::has_ports));
  }

  void
  Subsystem::add_outgoing_signals(std::vector<double> &signals) const
  {
    for (const auto &term : terms)
      term->add_outgoing_signals(signals);
  }
} // namespace hpmaxwell
