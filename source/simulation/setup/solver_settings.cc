#include "solver_settings.h"

#include <hpmaxwell/discretization/memory.h>

namespace hpmaxwell
{
  namespace
  {
    /// Whether no energy can leave.
    bool
    is_lossless(const Model &model)
    {
      const std::vector<Material> &materials = model.scene.materials();
      return model.ports.empty() &&
             std::none_of(materials.begin(),
                          materials.end(),
                          std::mem_fn(&Material::may_absorb)) &&
             !model.domain.is_open();
    }
  } // namespace

  void
  SolverSettings::declare_parameters(const Section &root)
  {
    const Section solver = root.subsection("Solver");
    solver.declare("End time", "", "The run lands on it exactly.");
    solver.declare("Energy decay",
                   "0",
                   "Stops earlier, once the sources are off and the energy has "
                   "fallen to this part of its peak.");
    solver.declare(
      "Flux",
      "upwind",
      "upwind damps what the mesh cannot resolve; centered keeps the energy.");
    solver.declare(
      "Integrator",
      "auto",
      "order 4 or order 8 (Runge-Kutta); leapfrog or symplectic 4 (for the "
      "centered flux without losses); or auto, which takes a symplectic one "
      "where it can, and order 8 where the tolerance needs it.");
    solver.declare(
      "Step factor",
      "1",
      "Multiplies the stable time step. Above 1 the run may blow up.");
    solver.declare("Local time stepping",
                   "true",
                   "Whether large cells take longer steps than small ones, "
                   "where that pays. Runge-Kutta with the upwind flux only.");
    solver.declare("Precision", "double", "double or single, of the field.");
    solver.declare(
      "Operator",
      "tabulated",
      "tabulated, or assembled into a sparse matrix: slow, for checks.");
    solver.declare("Memory limit",
                   "",
                   "In gigabytes, for all processes together. What the "
                   "machines have, if empty.");
  }

  SolverSettings::SolverSettings(const Section      &root,
                                 const Model        &model,
                                 const Communicator &communicator)
    : section(root.subsection("Solver"))
    , end_time(section.positive("End time"))
    , energy_decay(section.non_negative("Energy decay"))
    , flux(Flux(section.choice("Flux", {"upwind", "centered"})))
    , precision(Precision(section.choice("Precision", {"double", "single"})))
    , assembled(section.choice("Operator", {"tabulated", "assembled"}))
    , local_steps(section.flag("Local time stepping") && flux == Flux::upwind &&
                  !assembled)
    , step_factor(section.positive("Step factor"))
    , memory(section.is_given("Memory limit") ?
               1e9 * section.positive("Memory limit") :
               bytes_available(communicator))
  {
    if (energy_decay >= 1)
      section.fail("Energy decay", "must be below 1");
    if (assembled && precision != Precision::in_double)
      section.fail("Precision",
                   "the assembled operator has double precision only");

    const bool conservative = flux == Flux::centered && is_lossless(model);
    if (const unsigned int choice = section.choice(
          "Integrator",
          {"order 4", "order 8", "leapfrog", "symplectic 4", "auto"});
        choice < 4)
      integrators = {Integrator(choice)};
    else if (conservative)
      integrators = {Integrator::symplectic_4};
    else
      integrators = {Integrator::order_4, Integrator::order_8};
    if (TimeScheme::of(integrators[0]).is_symplectic() && !conservative)
      section.fail("Integrator",
                   "needs Flux = centered, and no radiation boundary, "
                   "absorbing layer, port, conductivity or dispersion");
  }
} // namespace hpmaxwell
