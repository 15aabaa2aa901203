#include "adaptive_passes.h"

#include <hpmaxwell/output/files.h>

#include "adaptivity/strategies/tolerance.h"
#include "model/sources/drives.h"
#include "model/text/strings.h"
#include "simulation/meshing/mesh_plan.h"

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
    pays(const Section &root, const Model &model)
    {
      if (!is_driven_by_pulses(model) || MeshPlan::is_stated(root) ||
          !root.named_subsections("Resonances").empty() ||
          root.subsection("Solver").choice("Flux", {"upwind", "centered"}) == 1)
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

  std::vector<std::string>
  adaptivity_of_pass(const Section &root,
                     const Model   &model,
                     const Goal    &goal,
                     const Pass    &pass)
  {
    const Section section = root.subsection("Adaptivity");
    if (goal.accuracy == 0 ||
        !(section.is_given("Strategy") ?
            internal::folded(section.text("Strategy")) == "hp" :
            !pass.has_weak_result && pays(root, model)))
      return {};

    const double             first = section.is_given("Tolerance") ?
                                       read_tolerance(section) :
                                       std::min(0.5, tightening * goal.accuracy);
    std::vector<std::string> all   = {
        "Adaptivity/Strategy=hp",
        "Adaptivity/Tolerance=" +
          exact_text(std::max(1e-12, first / std::pow(tightening, pass.index)))};
    if (!section.is_given("Maximum level"))
      all.push_back(
        message("Adaptivity/Maximum level=", std::min(3 + pass.index, 20U)));
    if (!section.is_given("Maximum degree"))
      all.push_back(message("Adaptivity/Maximum degree=", max_degree));
    return all;
  }
} // namespace hpmaxwell
