#pragma once

#include <hpmaxwell/operators/maxwell_operator.h>
#include <hpmaxwell/operators/time_scheme.h>

#include <limits>

namespace hpmaxwell
{
  struct TimeStepClusters;

  /**
   * Advances a state in time with a MaxwellOperator. All processes must call
   * its functions together.
   *
   * With local steps, the clusters whose steps start together take their
   * stages together, and convert those of their neighbours to their own step.
   * In its second half step, a fine cluster reads its coarse neighbours from
   * the polynomial of the whole step, so the order is kept. Cells far from any
   * field are skipped.
   */
  class Stepper
  {
  public:
    /// How to step.
    struct Settings
    {
      /// The scheme. A symplectic one needs the centered flux and no losses.
      Integrator integrator = Integrator::order_4;

      /// Whether to take local steps where they pay. Their stability is known
      /// for the upwind flux only.
      bool local_steps = true;

      /// Multiplies the stable step.
      double step_factor = 1;

      /// Whether the stages may share a pass over a large field. The result is
      /// the same.
      bool share_passes = true;

      /// No step is longer.
      double longest_step = std::numeric_limits<double>::infinity();

      /// The usual time between events on which a step must end.
      double cadence = std::numeric_limits<double>::infinity();
    };

    /// Prepares to advance a @p state. It and the operator must outlive this
    /// object, and nothing else may change the state meanwhile.
    Stepper(const MaxwellOperator &maxwell,
            const SystemState     &state,
            const Settings        &settings);

    /// The same for a @p field alone. Ports start at rest.
    Stepper(const MaxwellOperator &maxwell,
            Field                 &field,
            const Settings        &settings);

    /// The same with steps that have been planned already, for the library.
    Stepper(const MaxwellOperator &maxwell,
            const SystemState     &state,
            TimeStepClusters     &&plan);

    ~Stepper();

    /// The longest step that advance() takes.
    double
    step() const;

    /// The scheme that takes the steps.
    const TimeScheme &
    scheme() const;

    /// The stable step of the cell that has the shortest, and that cell.
    std::pair<double, Box>
    limit() const;

    /// The number of different local steps.
    unsigned int
    n_clusters() const;

    /// Whether the stages of a step share a pass over this process's memory.
    bool
    shares_passes() const;

    /// How many steps an own cell takes for one of the mesh.
    unsigned int
    n_steps(std::uint32_t cell) const;

    /// One step from @p time.
    void
    advance(double time, double step);

    /// What the ports saw at a @p time within the last step, to the order of
    /// the scheme.
    std::vector<PortSignal>
    port_signals(double time) const;

    /// The unknowns that this process has updated so far, in all stages.
    double
    n_updates() const;

  private:
    class Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace hpmaxwell
