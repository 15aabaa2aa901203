#include "case_description.h"

#include "model/input/plugin_library.h"
#include "model/sources/drives.h"
#include "model/text/strings.h"
#include "output/ports/port_results.h"
#include "output/vtk/frames.h"
#include "simulation/reporting/output_folder.h"
#include "simulation/restart/checkpoint.h"
#include "used_parameters.h"

namespace hpmaxwell
{
  namespace
  {
    /// For a case that leaves its mesh open.
    constexpr double usual_accuracy = 2e-2;

    std::shared_ptr<Parameters>
    declared_copy(const Parameters &given)
    {
      auto copy = std::make_shared<Parameters>(given);
      CaseDescription::declare_parameters(copy->root());
      copy->check_names();
      return copy;
    }

    OutputDescription
    read_output(const Section &root)
    {
      const Section output = root.subsection("Output");
      if (output.text("Directory").empty())
        output.fail("Directory", "is empty");
      return {output.place(),
              output.text("Directory"),
              internal::folded(output.text("Field interval")) != "never",
              Checkpoint::interval(root)};
    }

    /// Whether the case asks for anything that passes can compare.
    bool
    has_results(const CaseDescription &description, const Model &model)
    {
      const std::vector<MonitorNeeds> &monitors = description.model.monitors;
      const bool excites = std::any_of(model.ports.begin(),
                                       model.ports.end(),
                                       std::mem_fn(&Port::excite));
      return (excites && model.spectra.count != 0U) ||
             std::any_of(monitors.begin(),
                         monitors.end(),
                         std::mem_fn(&MonitorNeeds::is_held_to_accuracy));
    }

    /// The entry whose error passes cannot tell, as Place::of() gives it.
    std::optional<std::string>
    obstacle_to_passes(const CaseDescription &description)
    {
      if (!description.mesh.cuts_cells)
        return description.mesh.place.of("Surfaces");
      if (!description.mesh.has_edge_functions)
        return description.mesh.place.of("Edge functions");
      if (const AdaptivitySettings &adaptivity = description.adaptivity;
          adaptivity.enabled && adaptivity.strategy != "hp")
        return adaptivity.place.of("Strategy");
      return {};
    }

    /// Zero stands for a single run. A mesh that the program has chosen is
    /// always checked by passes, unless the user says "none".
    double
    choose_accuracy(const CaseDescription &description, const Model &model)
    {
      const std::optional<double>     &stated = description.solver.accuracy;
      const std::optional<std::string> obstacle =
        obstacle_to_passes(description);
      if (!stated)
        {
          const bool is_automatic =
            !description.mesh.is_stated && !description.adaptivity.strategy;
          return is_automatic && !obstacle && has_results(description, model) ?
                   usual_accuracy :
                   0;
        }
      if (*stated == 0)
        return 0;

      // A plugin's monitor may assess its result without stating its needs.
      if (!has_results(description, model) &&
          description.root().named_subsections("Plugin").empty())
        description.solver.place.fail(
          "Accuracy",
          "is that of the results, and the case has none. Excite a Port, or "
          "add "
          "a Probe, a Far field or Resonances. For the field as a whole, use "
          "Adaptivity/Tolerance");
      if (obstacle)
        throw InputError(*obstacle +
                         ": has an error that passes cannot tell. Leave out "
                         "this entry, or Solver/Accuracy");
      return *stated;
    }
  } // namespace

  void
  CaseDescription::declare_parameters(const Section &root)
  {
    load_plugin_libraries(root);
    Model::declare_parameters(root);
    MeshDescription::declare_parameters(root);
    SolverDescription::declare_parameters(root);
    AdaptivitySettings::declare_parameters(root);
    OutputFolder::declare_parameters(root);
    Frames::declare_parameters(root);
    PortResults::declare_parameters(root);
    MonitorRegistry::declare_subsections(root);
    Checkpoint::declare_parameters(root);
  }

  CaseDescription::CaseDescription(const Parameters &given)
    : stored_parameters(declared_copy(given))
    , solver(root())
    , model(root(),
            MonitorRegistry::needs(root(), root().integer("Dimension", 1, 3)),
            solver.expected_accuracy())
    , mesh(root(), model.domain)
    , adaptivity(root())
    , output(read_output(root()))
    , turned_shapes(std::make_shared<TurnedShapes>())
  {
    // Only a model tells which ports are excited, and which sources are pulses.
    const Model as_drawn(model);
    if (!solver.end_time && !is_driven_by_pulses(as_drawn))
      solver.place.fail("End time",
                        "is missing. It may be left out only where pulses with "
                        "a Frequency range drive the field, and nothing else");
    accuracy = choose_accuracy(*this, as_drawn);
    if (accuracy > 0)
      mode = RunMode::passes;
    else if (!solver.end_time)
      mode = RunMode::ends_by_itself;
  }

  CaseDescription
  CaseDescription::with_rotations(const Rotations &rotations) const
  {
    // A shape is a plugin that turns itself, about a point that only it knows.
    // So it must read its subsection again. All are turned at once, since parts
    // of one file share their faces only while they are placed alike.
    if (turned_shapes->count(rotations) == 0)
      {
        Parameters turned = parameters();
        for (const auto &[object, angles] : rotations)
          turned.set(rotation_assignment(model.scene.objects.at(object).name,
                                         angles,
                                         model.domain.dim));
        declare_parameters(turned.root());

        const std::vector<Section> objects =
          turned.root().named_subsections("Object");
        std::vector<std::shared_ptr<const Shape>> shapes;
        for (const auto &[object, angles] : rotations)
          shapes.push_back(
            ShapeRegistry::create(objects[object], "Shape", model.domain.dim));
        turned_shapes->emplace(rotations, std::move(shapes));
      }

    CaseDescription changed = *this;
    auto            shape   = turned_shapes->at(rotations).begin();
    for (const auto &[object, angles] : rotations)
      {
        changed.model.scene.objects[object].rotation = angles;
        changed.model.scene.objects[object].shape    = *shape++;
      }
    return changed;
  }
} // namespace hpmaxwell
