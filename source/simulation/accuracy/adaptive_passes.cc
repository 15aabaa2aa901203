#include "adaptive_passes.h"

#include "model/sources/drives.h"

namespace hpmaxwell
{
  namespace
  {
    /// Adapting pays if the domain holds this many pulses in a row, each taken
    /// as half its duration. At twenty, contrib/studies/accuracy.py adaptivity
    /// measures a gain of about eight.
    constexpr double least_lengths = 5;

    /// The tolerance falls by about what one more degree gains on a fixed mesh.
    constexpr double tightening = 6;

    bool
    pays(const CaseDescription &description, const Model &model)
    {
      const std::vector<MonitorNeeds> &monitors = description.model.monitors;
      if (!is_driven_by_pulses(model) || description.mesh.is_stated ||
          description.solver.flux == Flux::centered ||
          std::any_of(monitors.begin(),
                      monitors.end(),
                      std::mem_fn(&MonitorNeeds::reads_ringing)))
        return false;

      // Between walls the echoes soon fill the domain, and a guide spreads
      // them.
      const Point size = model.domain.box.size();
      for (const Waveform *pulse : list_pulses(model))
        if (*std::max_element(size.begin(), size.end()) <
            least_lengths * model.units.speed * pulse->duration() / 2)
          return false;
      return model.domain.is_open() && model.ports.empty();
    }
  } // namespace

  AdaptivitySettings
  adaptivity_of_pass(const CaseDescription &description,
                     const Model           &model,
                     const Pass            &pass)
  {
    const AdaptivitySettings &given = description.adaptivity;
    if (description.mode != RunMode::passes)
      return given;
    const bool follows_wave =
      given.strategy ? given.strategy == "hp" :
                       !pass.has_weak_result && pays(description, model);
    if (!follows_wave)
      return given;

    // The first pass is meant to miss the accuracy by one tightening.
    const double first = given.tolerance.value_or(
      std::min(0.5, tightening * description.accuracy));
    AdaptivitySettings settings =
      given.with_hp(std::clamp(first / std::pow(tightening, pass.refinements()),
                               1e-12,
                               std::max(first, 0.5)));
    if (!given.has_max_level)
      settings.limits.max_level = std::min(3 + pass.index, 20U);
    if (!given.has_max_degree)
      settings.limits.max_degree = max_degree;
    return settings;
  }
} // namespace hpmaxwell
