#include "solver_description.h"

#include "model/text/strings.h"

namespace hpmaxwell
{
  namespace
  {
    std::optional<double>
    read_accuracy(const Section &solver)
    {
      if (!solver.is_given("Accuracy"))
        return {};
      if (internal::folded(solver.text("Accuracy")) == "none")
        return 0;
      const double accuracy = solver.positive("Accuracy");
      if (accuracy < 1e-8 || accuracy > 0.5)
        solver.fail("Accuracy",
                    "must lie between 1e-8 and 0.5. One percent is 1e-2");
      return accuracy;
    }

    std::optional<Integrator>
    read_integrator(const Section &solver)
    {
      std::vector<std::string> names;
      for (const TimeScheme &scheme : TimeScheme::all())
        names.push_back(scheme.name);
      names.emplace_back("auto");
      const unsigned int choice = solver.choice("Integrator", names);
      if (names[choice] == "auto")
        return std::nullopt;
      return TimeScheme::all()[choice].integrator;
    }
  } // namespace

  void
  SolverDescription::declare_parameters(const Section &root)
  {
    const Section solver = root.subsection("Solver");
    solver.declare(
      "Accuracy",
      "",
      "The error accepted in the results, which are found on ever finer meshes "
      "until they are that good: absolute in each complex S-parameter, over "
      "the largest amplitude in a far field or a probe's signal, and relative "
      "in a resonance's frequency. With none, the case runs once and its "
      "error is not known. If empty, 2e-2 for a case that states no mesh, and "
      "none for any other.");
    solver.declare("Maximum passes", "8", "How many meshes Accuracy may take.");
    solver.declare("End time",
                   "",
                   "The run lands on it exactly. If empty, it ends once its "
                   "results have settled, which needs pulses with a Frequency "
                   "range.");
    solver.declare(
      "Truncation error",
      "",
      "The error that the end of a run may leave in the results, whose tails "
      "are extrapolated. If empty, an eighth of the Accuracy. Without one, "
      "2e-4 "
      "for a run that ends by itself, and nothing is extrapolated in any "
      "other.");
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
      "order 4, order 6 or order 8 (Runge-Kutta); leapfrog or symplectic 4 "
      "(for the centered flux without losses); or auto, which takes a "
      "symplectic one where it can, order 6 where that is cheaper and no "
      "result is sampled in every step, and order 8 where the tolerance needs "
      "it.");
    solver.declare(
      "Step factor",
      "1",
      "Multiplies the stable time step. Above 1 the run may blow up.");
    solver.declare(
      "Local time stepping",
      "true",
      "Whether large cells take longer steps than small ones, "
      "where that pays. Orders 4 and 8 with the upwind flux only.");
    solver.declare("Precision",
                   "",
                   "double or single, of the field. If empty, double, unless "
                   "single is enough for the Accuracy.");
    solver.declare(
      "Operator",
      "tabulated",
      "tabulated, or assembled into a sparse matrix: slow, for checks.");
    solver.declare("Memory limit",
                   "",
                   "In gigabytes, for all processes together. What the "
                   "machines have, if empty.");
  }

  SolverDescription::SolverDescription(const Section &root)
  {
    const Section solver = root.subsection("Solver");
    place                = solver.place();
    accuracy             = read_accuracy(solver);
    most_passes          = solver.integer("Maximum passes", 1, 30);
    if (solver.is_given("End time"))
      end_time = solver.positive("End time");
    if (solver.is_given("Truncation error"))
      truncation = solver.positive("Truncation error");
    if (truncation && (*truncation < 1e-9 || *truncation > 0.1))
      solver.fail("Truncation error", "must lie between 1e-9 and 0.1");
    energy_decay = solver.non_negative("Energy decay");
    if (energy_decay >= 1)
      solver.fail("Energy decay", "must be below 1");

    flux       = Flux(solver.choice("Flux", {"upwind", "centered"}));
    integrator = read_integrator(solver);
    if (integrator && TimeScheme::of(*integrator).needs_upwind_flux &&
        flux != Flux::upwind)
      solver.fail("Integrator", "needs Flux = upwind");
    step_factor = solver.positive("Step factor");
    local_steps = solver.flag("Local time stepping");

    if (solver.is_given("Precision"))
      precision = Precision(solver.choice("Precision", {"double", "single"}));
    assembled = solver.choice("Operator", {"tabulated", "assembled"}) == 1;
    if (assembled && precision == Precision::in_single)
      solver.fail("Precision",
                  "the assembled operator has double precision only");
    if (solver.is_given("Memory limit"))
      memory = 1e9 * solver.positive("Memory limit");
  }

  std::optional<double>
  SolverDescription::expected_accuracy() const
  {
    if (accuracy.value_or(0) > 0)
      return accuracy;
    if (truncation)
      return *truncation / truncation_share;
    return {};
  }
} // namespace hpmaxwell
