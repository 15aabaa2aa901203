#pragma once

#include "operators/matrix_free/cell_list.h"
#include "operators/matrix_free/ghost_exchange.h"
#include "system_term.h"

namespace hpmaxwell
{
  /**
   * The equations of a MaxwellOperator on some of its cells, such as a cluster
   * of local steps. Here is the order in which the system is evaluated. All
   * processes must call its functions together, but for sweep().
   */
  class Subsystem
  {
  public:
    /// See MaxwellOperator::subsystem().
    Subsystem(CellUpdate                               update,
              GhostExchange                            ghost_exchange,
              std::vector<std::unique_ptr<SystemTerm>> terms);

    /// Evaluates the forcing at `time + step * times[q]` for each q.
    void
    begin_step(double time, double step, const std::vector<double> &times);

    /// Takes a stage. The @p inner cells are updated while the traces of other
    /// processes are under way, and the @p outer ones when these have come.
    /// @return The number of modes updated.
    double
    take_stage(const SystemStage &stage,
               const CellList    &inner,
               const CellList    &outer);

    /// Takes some @p cells through a stage on the calling thread, ahead of the
    /// others. They must be neither driven nor at ghosts.
    /// @return The number of modes updated.
    double
    sweep(const SystemStage &stage, const CellList &cells) const;

    /// Only the first part of a stage: writes the exterior states of @p source.
    void
    update_exterior(const SystemState         &source,
                    const TimeScheme::Weights &samples);

    /// Whether any of its cells lies on a port.
    bool
    has_ports() const;

    /// Adds this process's share of the ports' outgoing signals in the source
    /// of the last stage.
    void
    add_outgoing_signals(std::vector<double> &signals) const;

  private:
    CellUpdate                               update;
    GhostExchange                            ghost_exchange;
    std::vector<std::unique_ptr<SystemTerm>> terms;
  };
} // namespace hpmaxwell
