#pragma once

#include <hpmaxwell/model/model_description.h>

namespace hpmaxwell::tests
{
  /// The scene of objects that are each given as "Entry=value; Entry=value".
  inline Scene
  make_scene(const std::vector<std::string> &objects,
             const unsigned int              dim = 3)
  {
    std::string text;
    for (std::size_t i = 0; i < objects.size(); ++i)
      {
        text += message("subsection Object o", i, '\n');
        std::istringstream entries(objects[i]);
        for (std::string entry; std::getline(entries, entry, ';');)
          text += "set " + entry + '\n';
        text += "end\n";
      }
    Parameters parameters;
    parameters.read_text(text);
    Scene::declare_parameters(parameters.root());
    parameters.check_names();
    return Scene(SceneDescription(parameters.root(), dim));
  }

  inline std::string
  box(const std::string &lower,
      const std::string &upper,
      const std::string &rest = "Material=pec")
  {
    return message("Lower corner=", lower, ";Upper corner=", upper, ';', rest);
  }
} // namespace hpmaxwell::tests
