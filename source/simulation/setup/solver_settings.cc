#include "solver_settings.h"

#include "discretization/parallel/memory.h"
#include "model/sources/drives.h"

namespace hpmaxwell
{
  namespace
  {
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
    goal_for(const CaseDescription &description, const Model &model)
    {
      const SolverDescription &given = description.solver;
      Goal                     goal;
      goal.accuracy = description.accuracy;
      goal.end_time =
        given.end_time.value_or(time_for(model, 2, model.units.speed));

      // On the user's own mesh, the end should add nothing that shows.
      if (given.truncation)
        goal.truncation = *given.truncation;
      else if (description.mode == RunMode::passes)
        goal.truncation = SolverDescription::truncation_share * goal.accuracy;
      else if (description.mode == RunMode::ends_by_itself)
        goal.truncation = 2e-4;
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
    find_magnification(const Model &model)
    {
      if (!model.bands.has_spectra || model.spectra.count == 0U)
        return 1;

      // Without a range, the spectra start where all pulses have begun.
      std::vector<double> ends = {0};
      for (const Waveform *pulse : list_pulses(model))
        ends[0] = std::max(ends[0], pulse->band.lowest);
      if (const std::optional<Band> &band = model.spectra.band)
        ends = {band->lowest, band->highest};

      // The weakest pulse counts, since each port has a run of its own.
      double least = 1;
      for (const Waveform *pulse : list_pulses(model))
        for (const double frequency : ends)
          if (frequency > 0)
            least = std::min(least, relative_spectrum(pulse->band, frequency));
      return 1 / std::max(least, 1e-12);
    }

  } // namespace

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

  SolverSettings::SolverSettings(const CaseDescription &description,
                                 const Model           &model,
                                 const Communicator    &communicator,
                                 const double           quality,
                                 const double           faintness)
    : place(description.solver.place)
    , mode(description.mode)
    , goal(goal_for(description, model))
    , quality(quality)
    , magnification(std::max(find_magnification(model), faintness))
  {
    const SolverDescription &given = description.solver;
    ends_by_itself                 = !given.end_time;
    end_time                       = given.end_time.value_or(latest_end(model));
    most_passes                    = given.most_passes;
    energy_decay                   = given.energy_decay;
    flux                           = given.flux;
    assembled                      = given.assembled;
    step_factor                    = given.step_factor;
    local_steps                    = given.local_steps && flux == Flux::upwind;
    memory = given.memory ? *given.memory : bytes_available(communicator);

    // Single precision is twice as fast, so it is taken wherever its round-off
    // stays far below the accuracy.
    const bool single_suffices =
      !assembled &&
      goal.accuracy > 20 * round_off(Precision::in_single, quality);
    precision = given.precision.value_or(
      single_suffices ? Precision::in_single : Precision::in_double);

    integrator = given.integrator;
    if (integrator && TimeScheme::of(*integrator).is_symplectic &&
        !(flux == Flux::centered && model.is_lossless()))
      place.fail("Integrator",
                 "needs Flux = centered, and no radiation boundary, "
                 "absorbing layer, port, conductivity or dispersion");
  }
} // namespace hpmaxwell
