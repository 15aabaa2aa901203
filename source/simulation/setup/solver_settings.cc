#include "solver_settings.h"

#include <hpmaxwell/discretization/memory.h>

#include "model/sources/drives.h"
#include "model/text/strings.h"
#include "simulation/meshing/mesh_plan.h"

namespace hpmaxwell
{
  namespace
  {
    /// For a case that leaves its mesh open.
    constexpr double usual_accuracy = 2e-2;

    /// Whether the case asks for anything that passes can compare.
    bool
    has_results(const Section &root, const Model &model)
    {
      for (const char *kind : {"Probe", "Far field", "Resonances"})
        if (!root.named_subsections(kind).empty())
          return true;
      const Section spectra = root.subsection("Spectra");
      return std::any_of(model.ports.begin(),
                         model.ports.end(),
                         std::mem_fn(&Port::excite)) &&
             !(spectra.is_given("Frequencies") &&
               spectra.number("Frequencies") == 0);
    }

    /// The section and the entry that keep passes from converging, if any.
    std::optional<std::pair<Section, std::string>>
    obstacle_to_passes(const Section &root)
    {
      const Section mesh       = root.subsection("Mesh"),
                    adaptivity = root.subsection("Adaptivity");
      if (mesh.choice("Surfaces", {"cut", "staircase"}) == 1)
        return std::pair(mesh, "Surfaces");
      if (!mesh.flag("Edge functions"))
        return std::pair(mesh, "Edge functions");
      if (const std::string name =
            internal::folded(adaptivity.text("Strategy"));
          !name.empty() && name != "none" && name != "hp")
        return std::pair(adaptivity, "Strategy");
      return {};
    }

    /// Zero stands for a single run. A mesh that the program has chosen is
    /// always checked by passes, unless the user says "none".
    double
    read_accuracy(const Section &root, const Model &model)
    {
      const Section section  = root.subsection("Solver");
      const auto    obstacle = obstacle_to_passes(root);
      if (!section.is_given("Accuracy"))
        return MeshPlan::is_stated(root) ||
                   root.subsection("Adaptivity").is_given("Strategy") ||
                   obstacle || !has_results(root, model) ?
                 0 :
                 usual_accuracy;
      if (internal::folded(section.text("Accuracy")) == "none")
        return 0;

      const double accuracy = section.positive("Accuracy");
      if (accuracy < 1e-8 || accuracy > 0.5)
        section.fail("Accuracy",
                     "must lie between 1e-8 and 0.5. One percent is 1e-2");
      if (!has_results(root, model) && root.named_subsections("Plugin").empty())
        section.fail("Accuracy",
                     "is that of the results, and the case has none. Excite a "
                     "Port, or add a Probe, a Far field or Resonances. For the "
                     "field as a whole, use Adaptivity/Tolerance");
      if (obstacle)
        obstacle->first.fail(obstacle->second,
                             "has an error that passes cannot tell. Leave out "
                             "this entry, or Solver/Accuracy");
      return accuracy;
    }

    /// The longest pulse, and as many @p crossings of the domain at a @p speed.
    double
    time_for(const Model &model, const double crossings, const double speed)
    {
      double longest = 0;
      for (const Waveform *pulse : list_pulses(model))
        longest = std::max(longest, pulse->duration());
      return longest + crossings * norm(model.domain.box.size()) / speed;
    }

    Goal
    read_goal(const Section &root, const Model &model)
    {
      const Section section = root.subsection("Solver");
      const bool    has_end = section.is_given("End time");
      if (!has_end && !is_driven_by_pulses(model))
        section.fail("End time",
                     "is missing. It may be left out only where pulses with a "
                     "Frequency range drive the field, and nothing else");
      Goal goal;
      goal.accuracy = read_accuracy(root, model);
      goal.end_time = has_end ? section.positive("End time") :
                                time_for(model, 2, model.units.speed);

      // On the user's own mesh, the end should add nothing that shows.
      goal.truncation = goal.accuracy > 0 ? goal.accuracy / 8 :
                        has_end           ? 0 :
                                            2e-4;
      return goal;
    }

    /// A run whose results never settle ends here, with a warning.
    double
    latest_end(const Model &model)
    {
      double slowest = model.units.speed;
      for (unsigned int m = 0; m < model.scene.materials().size(); ++m)
        slowest = std::min(slowest, model.speed(m));
      return 200 * time_for(model, 1, slowest);
    }

    /// The spectrum of a Waveform over its peak: a Gaussian that falls to a
    /// tenth at the ends of the band, less its mirror image. So it vanishes at
    /// the frequency zero.
    double
    relative_spectrum(const Band &band, const double frequency)
    {
      const double centre = (band.highest + band.lowest) / 2,
                   half   = (band.highest - band.lowest) / 2,
                   rate   = std::log(10.0) / (half * half);
      return -std::exp(-rate * std::pow(frequency - centre, 2)) *
             std::expm1(-4 * rate * frequency * centre);
    }

    /// See SolverSettings::magnification.
    double
    find_magnification(const Section &root, const Model &model)
    {
      const Section spectra = root.subsection("Spectra");
      if ((model.ports.empty() &&
           root.named_subsections("Far field").empty()) ||
          (spectra.is_given("Frequencies") &&
           spectra.number("Frequencies") == 0))
        return 1;

      // Without a range, the spectra start where all pulses have begun.
      std::vector<double> ends = {0};
      for (const Waveform *pulse : list_pulses(model))
        ends[0] = std::max(ends[0], pulse->band.lowest);
      if (spectra.is_given("Frequency range"))
        ends = {Band(spectra).lowest, Band(spectra).highest};

      // The weakest pulse counts, since each port has a run of its own.
      double least = 1;
      for (const Waveform *pulse : list_pulses(model))
        for (const double frequency : ends)
          if (frequency > 0)
            least = std::min(least, relative_spectrum(pulse->band, frequency));
      return 1 / std::max(least, 1e-12);
    }

    /// Single precision is twice as fast.
    Precision
    read_precision(const Section &section,
                   const double   accuracy,
                   const double   error_of_single)
    {
      if (section.is_given("Precision"))
        return Precision(section.choice("Precision", {"double", "single"}));
      return accuracy > 20 * error_of_single &&
                 section.choice("Operator", {"tabulated", "assembled"}) == 0 ?
               Precision::in_single :
               Precision::in_double;
    }

    /// The integrator that the user has named, if any.
    std::optional<Integrator>
    read_integrator(const Section &section)
    {
      std::vector<std::string> names;
      for (const TimeScheme &scheme : TimeScheme::all())
        names.push_back(scheme.name);
      names.emplace_back("auto");
      const unsigned int choice = section.choice("Integrator", names);
      if (names[choice] == "auto")
        return std::nullopt;
      return TimeScheme::all()[choice].integrator;
    }
  } // namespace

  void
  SolverSettings::declare_parameters(const Section &root)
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

  /// Single precision detunes a resonance by about 1e-7, and so changes a
  /// result by twice that times the Q, or times the periods of a usual run. It
  /// also leaves a floor under all spectra, near 6e-7 of the pulse's peak. In
  /// double precision the floor is that of the pulse's tapered ends.
  double
  SolverSettings::round_off(const Precision of_field,
                            const double    highest_q) const
  {
    return of_field == Precision::in_single ?
             std::max(2e-7 * std::max(50.0, highest_q), 8e-7 * magnification) :
             3e-12 * magnification;
  }

  SolverSettings::SolverSettings(const Section      &root,
                                 const Model        &model,
                                 const Communicator &communicator,
                                 const double        quality,
                                 const double        faintness)
    : section(root.subsection("Solver"))
    , goal(read_goal(root, model))
    , quality(quality)
    , ends_by_itself(!section.is_given("End time"))
    , end_time(ends_by_itself ? latest_end(model) : goal.end_time)
    , most_passes(section.integer("Maximum passes", 1, 30))
    , energy_decay(section.non_negative("Energy decay"))
    , flux(Flux(section.choice("Flux", {"upwind", "centered"})))
    , magnification(std::max(find_magnification(root, model), faintness))
    , precision(read_precision(section,
                               goal.accuracy,
                               round_off(Precision::in_single, quality)))
    , assembled(section.choice("Operator", {"tabulated", "assembled"}))
    , local_steps(section.flag("Local time stepping") && flux == Flux::upwind)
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

    integrator = read_integrator(section);
    if (!integrator)
      return;
    const TimeScheme &scheme = TimeScheme::of(*integrator);
    if (scheme.needs_upwind_flux && flux != Flux::upwind)
      section.fail("Integrator", "needs Flux = upwind");
    if (scheme.is_symplectic &&
        !(flux == Flux::centered && model.is_lossless()))
      section.fail("Integrator",
                   "needs Flux = centered, and no radiation boundary, "
                   "absorbing layer, port, conductivity or dispersion");
  }
} // namespace hpmaxwell
