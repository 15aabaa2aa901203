#include "adaptivity_settings.h"

#include "adaptivity/strategies/hp/hp.h"
#include "adaptivity/strategies/tolerance.h"

namespace hpmaxwell
{
  namespace
  {
    std::vector<std::string>
    strategy_names()
    {
      std::vector<std::string> names = StrategyRegistry::names();
      names.insert(names.begin(), "none");
      return names;
    }
  } // namespace

  void
  AdaptivitySettings::declare_parameters(const Section &root)
  {
    const Section section = root.subsection("Adaptivity");
    std::string   names;
    for (const std::string &name : strategy_names())
      names += (names.empty() ? "" : ", ") + name;
    section.declare(
      "Strategy",
      "",
      "How the mesh follows the field. One of: " + names +
        ". If empty, none, but hp where that reaches an Accuracy sooner.");
    StrategyRegistry::declare_all(section);
    Limits::declare_parameters(section);
    section.declare("Estimator",
                    "both laws",
                    "both laws, or paper for Schnepp and Weiland's mean "
                    "residual of Faraday's law.");
    section.declare(
      "Transfer",
      "direct",
      "direct, or SolutionTransfer: slower, with the same result.");
    section.declare(
      "Steps between",
      "24",
      "The steps that the average unknown takes between adaptations. More "
      "steps need a wider margin around the wave.");
  }

  AdaptivitySettings::AdaptivitySettings(const Section &root)
    : section(root.subsection("Adaptivity"))
  {
    place = section.place();
    if (const std::vector<std::string> names = strategy_names();
        section.is_given("Strategy"))
      strategy = names[section.choice("Strategy", names)];
    enabled = strategy && strategy != "none";

    // Passes may choose "hp" for a case that names no strategy.
    if (section.is_given("Tolerance"))
      tolerance =
        strategy ? section.positive("Tolerance") : read_tolerance(section);

    has_max_level  = section.is_given("Maximum level");
    has_max_degree = section.is_given("Maximum degree");
    limits         = Limits(section);
    residual = Residual(section.choice("Estimator", {"both laws", "paper"}));
    use_solution_transfer =
      section.choice("Transfer", {"direct", "SolutionTransfer"}) == 1;
    steps = section.integer("Steps between", 1, 100000);
    make_strategy(); // It checks its entries.
  }

  std::unique_ptr<Strategy>
  AdaptivitySettings::make_strategy() const
  {
    if (is_hp_of_pass)
      return make_hp_strategy(section, tolerance.value());
    return enabled ? StrategyRegistry::create(section, "Strategy") : nullptr;
  }

  AdaptivitySettings
  AdaptivitySettings::with_hp(const double new_tolerance) const
  {
    AdaptivitySettings changed = *this;
    changed.enabled = changed.is_hp_of_pass = true;
    changed.strategy                        = "hp";
    changed.tolerance                       = new_tolerance;
    changed.make_strategy(); // It checks its entries.
    return changed;
  }
} // namespace hpmaxwell
