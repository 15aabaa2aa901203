#include "case.h"

#include <hpmaxwell/output/frames.h>
#include <hpmaxwell/output/port_results.h>

#include <dlfcn.h>

#include "checkpoint.h"
#include "output_folder.h"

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

    Section
    declare_and_check(Parameters &parameters)
    {
      Case::declare_parameters(parameters.root());
      parameters.check_names();
      return parameters.root();
    }
  } // namespace

  void
  AdaptivitySettings::declare_parameters(const Section &root)
  {
    const Section section = root.subsection("Adaptivity");
    std::string   names;
    for (const std::string &name : strategy_names())
      names += (names.empty() ? "" : ", ") + name;
    section.declare("Strategy",
                    "none",
                    "How the mesh follows the field. One of: " + names + ".");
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
    , enabled(section.choice("Strategy", strategy_names()) > 0)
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

  void
  Case::declare_parameters(const Section &root)
  {
    for (const Section &plugin : root.named_subsections("Plugin"))
      {
        plugin.declare("File",
                       "",
                       "A shared library, whose shapes, sources, strategies "
                       "and monitors the case may then use.");
        if (plugin.is_given("File") &&
            !dlopen(plugin.file("File").c_str(), RTLD_NOW | RTLD_GLOBAL))
          plugin.fail("File", dlerror());
      }
    Model::declare_parameters(root);
    Grid::declare_parameters(root);
    Staircase::declare_parameters(root);
    MeshRecipe::declare_parameters(root);
    SolverSettings::declare_parameters(root);
    AdaptivitySettings::declare_parameters(root);
    OutputFolder::declare_parameters(root);
    Frames::declare_parameters(root);
    PortResults::declare_parameters(root);
    MonitorRegistry::declare_subsections(root);
    Checkpoint::declare_parameters(root);
  }

  Case::Case(const Parameters &given, const Communicator &with)
    : parameters(given)
    , root(declare_and_check(parameters))
    , communicator(with)
    , model(root)
    , solver(root, model, communicator)
    , adaptivity(root)
    , grid(root, model)
    , staircase(root, grid)
    , recipe(root,
             staircase,
             communicator,
             solver,
             adaptivity.enabled && adaptivity.limits.anisotropic_h)
  {
  }
} // namespace hpmaxwell
