#pragma once

#include <hpmaxwell/discretization/field.h>
#include <hpmaxwell/operators/flux.h>

#include <complex>

namespace hpmaxwell
{
  class AssembledOperator;
  class Excitation;
  class Subsystem;
  struct TimeScheme;

  /// The amplitudes of the oscillators in the filter of each port. A case
  /// without ports has none.
  using PortStates = std::vector<std::vector<std::complex<double>>>;

  /// All unknowns of a MaxwellOperator. It refers to them, and does not own
  /// them.
  struct SystemState
  {
    Field      &field; ///< With the states of media and absorbing layers.
    PortStates &ports; ///< As Model::ports.
  };

  /**
   * The semi-discrete system \f$u' = Lu + f(t)\f$ on one Space: Maxwell's
   * equations after the discontinuous Galerkin method, before any time step.
   *
   * The state u is a SystemState. L holds the curl and the fluxes, absorbing
   * layers, dispersive media, lossy walls, and the filters of ports. The
   * forcing f holds currents, plane waves, and what the excited port launches.
   *
   * It is evaluated in one way only, as a stage `result = base + step * (L
   * source + f)`: a sweep over the cells, before and after which each
   * SystemTerm adds its share. apply() is such a stage on the whole mesh, a
   * Stepper takes them on Subsystems, and SystemMatrices probes the sweep for
   * the matrices that the mode solver needs.
   *
   * All processes must call its functions together.
   */
  class MaxwellOperator
  {
  public:
    /**
     * A Simulation passes the @p excitation of its run, which must outlive this
     * object. Without one f is zero, and all ports are matched loads. If there
     * is a @p matrix, the sweep multiplies by it in place of the vectorised
     * kernels; that needs double precision.
     */
    MaxwellOperator(std::shared_ptr<const Space> space,
                    Flux                         flux,
                    Excitation                  *excitation         = nullptr,
                    std::shared_ptr<const AssembledOperator> matrix = nullptr);
    ~MaxwellOperator();

    /// @name States
    /// @{

    /// The states of ports through which no wave has passed.
    PortStates
    ports_at_rest() const;

    /// Makes room in @p field for the exterior states of its faces.
    /// @throws std::logic_error if it is no field of this system.
    void
    reserve(Field &field) const;

    /// Gives every process the present states of all ports. In a stage, only
    /// the processes with faces on a port advance its state, so this must come
    /// before the states are stored or go to another operator.
    void
    synchronize(PortStates &ports) const;
    /// @}

    /// @name The system at one time
    /// @{

    /// Sets @p rate to \f$Lu + f\f$ for the state @p u at @p time.
    void
    apply(const SystemState &rate, const SystemState &u, double time) const;

    /// Gives the field of @p u the exterior states that its faces see at @p
    /// time: the traces of other processes, ports and plane waves. The kernels
    /// can then be called with table().
    void
    update_exterior(const SystemState &u, double time) const;

    /// The table, for kernels::Sweeps, with the couplings of either flux.
    kernels::Table
    table(Flux with) const;

    /// Lets the upwind flux's penalty alone act on the field of @p u, for as
    /// long as one explicit step can. That damps the jumps, and hardly touches
    /// a resolved wave.
    void
    damp_jumps(const SystemState &u, double time) const;

    /// What the ports see in the state @p u at @p time.
    std::vector<PortSignal>
    port_signals(const SystemState &u, double time) const;

    /// The same from their @p outgoing signals.
    std::vector<PortSignal>
    port_signals(const std::vector<double> &outgoing, double time) const;
    /// @}

    /// @name What an integrator needs
    /// @{

    /// By own cell, the longest step with which @p scheme is stable there. It
    /// is infinite in metal.
    std::vector<double>
    stable_steps(const TimeScheme &scheme) const;

    /// Groups of own cells that share unknowns, and so must take the same
    /// steps. Every process lists the same groups, if only as empty ones.
    std::vector<std::vector<std::uint32_t>>
    inseparable_cells() const;

    /// The own cells on which a SystemTerm acts, some of them more than once.
    std::vector<std::uint32_t>
    driven_cells() const;

    /// The own cells that read those of other processes, likewise.
    std::vector<std::uint32_t>
    cells_at_ghosts() const;

    /// Tells whether a cell belongs to some set.
    using CellFilter = std::function<bool(std::uint32_t)>;

    /// The equations of the own cells that it @p updates, for the library. They
    /// take their exterior states from the own and ghost cells that it @p
    /// reads. It must not outlive this object.
    Subsystem
    subsystem(const CellFilter &updates, const CellFilter &reads) const;
    /// @}

    const std::shared_ptr<const Space> space; ///< Where it acts.
    const Flux                         flux;  ///< As given.

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace hpmaxwell
