#pragma once

#include "operators/sources/excitation.h"
#include "simulation/control/step_planner.h"
#include "simulation/setup/case.h"

namespace hpmaxwell
{
  /// The mesh and the unknowns of one run, and the means to advance them. All
  /// processes call its functions together.
  class SolverState
  {
  public:
    /// The root cells, without a field.
    SolverState(const Case &input, const Port *excited);

    /// Builds the operator and the stepper for the field's space, unless they
    /// exist.
    void
    prepare();

    /// Frees them. The field, its space or the ports' states may change only
    /// then.
    void
    release();

    /// Moves cells between processes if their work has become uneven, or if
    /// @p always. It counts the stepper's local steps, or else estimates them.
    void
    balance(bool always);

    /// The step of which a whole number leads to a time.
    double
    step_towards(double event) const;

    /// Takes that step. Tells if a current has turned out not to separate.
    bool
    advance_towards(double event);

    /// What the last step has added to `n_steps`; see TimeScheme::counts_as.
    unsigned int
    steps_counted() const;

    /// Whether it has taken `n_steps` to a multiple of @p n, or past one.
    bool
    has_passed_multiple_of(unsigned int n) const;

    /// The field and the states of the ports.
    SystemState
    unknowns();

    /// The estimate of the present field.
    Estimate
    estimate();

    /// A box around the cell with the most energy for its size, or the first
    /// whose energy is not finite.
    Box
    hottest_cell() const;

    /// The speed of light in the fastest medium of the mesh.
    double
    highest_speed() const;

    /// The mean time step of all unknowns, weighted as their work is.
    double
    typical_step() const;

    /// Saves or loads all but the cells and their coefficients.
    void
    serialize(Archive &archive);

    const Case           &input;
    const Port *const     excited; ///< Or null.
    Excitation            excitation;
    std::unique_ptr<Mesh> mesh;
    std::optional<Field>  field;
    PortStates            ports;
    StepPlanner           planner;



    double        time      = 0;
    std::uint64_t n_steps   = 0;
    double        n_updates = 0; ///< Of this process's unknowns, in all stages.

    std::unique_ptr<MaxwellOperator> maxwell;
    std::unique_ptr<Stepper>         stepper;

  private:
    void
    serialize_ports(Archive &archive);

    /// Whether no step has followed the building of the operator.
    bool is_operator_new = false;
  };
} // namespace hpmaxwell
