#include "adaptivity_settings.h"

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
    , enabled(section.is_given("Strategy") &&
              section.choice("Strategy", strategy_names()) > 0)
    , limits(section)
    , residual(Residual(section.choice("Estimator", {"both laws", "paper"})))
    , use_solution_transfer(
        section.choice("Transfer", {"direct", "SolutionTransfer"}))
    , steps(section.integer("Steps between", 1, 100000))
  {
    make_strategy(); // It checks its entries.
  }

  std::unique_ptr<Strategy>
  AdaptivitySettings::make_strategy() const
  {
    return enabled ? StrategyRegistry::create(section, "Strategy") : nullptr;
  }
} // namespace hpmaxwell
