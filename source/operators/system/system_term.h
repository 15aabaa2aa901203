#pragma once

#include <hpmaxwell/operators/maxwell_operator.h>
#include <hpmaxwell/operators/time_scheme.h>

namespace hpmaxwell
{
  /// One stage of the whole system: `result = base + steps * (L source + f)`.
  struct SystemStage
  {
    SystemState source;   ///< Terms write exterior states into its field.
    SystemState base;     ///< It may be the result.
    SystemState result;   ///< It must not be the source.
    double      steps[2]; ///< For E and for H.

    /// These form f from its values at the sample times of the step.
    const TimeScheme::Weights &samples;
  };

  /**
   * A part of a MaxwellOperator that the sweep over the cells cannot evaluate,
   * because it depends on the time or couples cells that are no neighbours.
   *
   * A term acts on the field in two ways. Before the sweep it writes exterior
   * states, which the flux carries into the cells. After the sweep it adds to
   * the result. What belongs to one cell alone, such as the poles of a medium,
   * is part of update_cells() instead, and runs while that cell is in the
   * cache.
   */
  class SystemTerm
  {
  public:
    virtual ~SystemTerm() = default;

    /// The same term on the own cells that a filter accepts, or null if it acts
    /// on none of them. The filter accepts all cells of a group, or none.
    virtual std::unique_ptr<SystemTerm>
    restricted_to(const MaxwellOperator::CellFilter &accepts) const = 0;

    /// Appends the own cells that it acts on.
    virtual void
    list_cells(std::vector<std::uint32_t> &cells) const = 0;

    /// Appends its MaxwellOperator::inseparable_cells().
    virtual void
    list_groups(std::vector<std::vector<std::uint32_t>> & /*groups*/) const
    {
    }

    /// Lowers the stable steps of own cells to what the term itself allows.
    virtual void
    limit_steps(std::vector<double> & /*steps*/) const
    {
    }

    /// Evaluates its forcing at `time + step * times[q]` for each q.
    virtual void
    begin_step(double /*time*/,
               double /*step*/,
               const std::vector<double> & /*times*/)
    {
    }

    /// Writes its exterior states into the slots of @p source, with the forcing
    /// that the weights of the @p samples give.
    virtual void
    before_sweep(const SystemState & /*source*/,
                 const TimeScheme::Weights & /*samples*/)
    {
    }

    /// Adds its share to the result of the stage that before_sweep() began.
    virtual void
    after_sweep(const SystemStage &stage) = 0;

    /// Whether it has faces on a port.
    virtual bool
    has_ports() const
    {
      return false;
    }

    /// Adds, by port, the outgoing signals that before_sweep() has found. Their
    /// sum over all processes is what the ports see.
    virtual void
    add_outgoing_signals(std::vector<double> & /*signals*/) const
    {
    }
  };

  /// Some signals at the sample times of a step, and their values in a stage.
  class SampledSignals
  {
  public:
    /// Makes room. Signals that are never written are zero.
    void
    resize(const std::size_t n_times, const std::size_t n_signals)
    {
      values.resize(n_signals);
      sampled.resize(n_times, std::vector<double>(n_signals));
    }

    /// The place for all signals at the sample time @p q.
    double *
    at(const unsigned int q)
    {
      return sampled[q].data();
    }

    /// Sets the `values` to the sum over the sample times with these weights.
    void
    combine(const TimeScheme::Weights &samples)
    {
      std::fill(values.begin(), values.end(), 0);
      for (std::size_t q = 0; q < sampled.size(); ++q)
        for (std::size_t k = 0; k < values.size(); ++k)
          values[k] += samples[q] * sampled[q][k];
    }

    std::vector<double> values; ///< In the present stage.

  private:
    std::vector<std::vector<double>> sampled;
  };
} // namespace hpmaxwell
