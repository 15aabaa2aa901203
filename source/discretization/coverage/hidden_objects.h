#pragma once

#include <hpmaxwell/model/model.h>

/// @file
/// Objects of which later ones leave nothing, whatever the mesh.
namespace hpmaxwell
{
  /// Whether later sheets, films and dielectrics replace all of a sheet that is
  /// normal to an axis. Those of its own material do not count.
  bool
  is_replaced_sheet(const Model &model, unsigned int object);

  /// The warning about an object that has no effect for that reason.
  std::string
  describe_hidden(const Scene::ObjectInfo &object);
} // namespace hpmaxwell
