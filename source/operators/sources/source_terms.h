#pragma once

#include <hpmaxwell/operators/time_scheme.h>

#include "excitation.h"
#include "operators/matrix_free/operator_table.h"

namespace hpmaxwell
{
  /// An Excitation on one Space, for all cells or for those of one cluster.
  class SourceTerms
  {
  public:
    /// For all cells. All processes must call it.
    SourceTerms(Excitation          &excitation,
                const Space         &space,
                const OperatorTable &table);

    /// For the cells that have @p cluster as their entry in @p clusters.
    SourceTerms(const SourceTerms               &whole,
                const std::vector<std::uint8_t> &clusters,
                unsigned int                     cluster);

    /// The cells that it acts on, some of them more than once.
    std::vector<std::uint32_t>
    cells() const;

    /// Evaluates the signals at the sample times of a step.
    void
    begin_step(double time, double step, const std::vector<double> &times);

    /// Writes the exterior states for a stage into the slots of @p source. All
    /// processes must call it.
    void
    fill_slots(const TimeScheme::Weights &samples, Field &source);

    /// The ports of its cells.
    const PortTerms &
    port_terms() const
    {
      return ports;
    }

    /// Adds @p step times the currents to @p result, and takes the ports
    /// through the same stage.
    void
    add_stage(double step, Field &result);

    /// Keeps the state that the last stage gave the ports.
    void
    end_factor();

    /// What the ports see. All processes must call it.
    std::vector<PortSignal>
    port_signals(const Field &field, double time) const;

    /// The same from their @p outgoing signals.
    std::vector<PortSignal>
    port_signals(const std::vector<double> &outgoing, double time) const;

  private:
    /// SpatialProfiles on a cell or in a slot.
    struct SourceBlock
    {
      Excitation::SharedProfiles profiles;
      std::uint32_t              cell, face, offset, size;
      unsigned int               owner; ///< The source.
      double                     sign = 1;
    };

    void
    apply(const SourceBlock &block, double factor, bool add, Field &to) const;


    Excitation               &excitation;
    const Space              &space;
    std::vector<SourceBlock>  currents, waves;
    PortTerms                 ports;
    std::vector<std::uint8_t> is_used; ///< By source.

    std::vector<std::vector<double>> sampled; ///< By sample time and signal.
    std::vector<double>              values;  ///< The signals in this stage.
  };
} // namespace hpmaxwell
