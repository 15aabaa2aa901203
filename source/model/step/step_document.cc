#include "step_document.h"

#include <hpmaxwell/model/errors.h>

#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>

namespace hpmaxwell
{
  StepDocument::StepDocument(const std::filesystem::path &file)
    : assembly(file)
  {
  }

  std::shared_ptr<StepDocument>
  StepDocument::open(const std::filesystem::path &name)
  {
    static std::map<std::filesystem::path, std::weak_ptr<StepDocument>> known;
    // It is never freed, since OpenCASCADE's own statics may go first.
    static auto &last = *new std::shared_ptr<StepDocument>();

    const std::filesystem::path  file = std::filesystem::weakly_canonical(name);
    std::weak_ptr<StepDocument> &entry = known[file];
    last                               = entry.lock();
    if (!last || !last->assembly.is_current())
      entry = last = std::make_shared<StepDocument>(file);
    return last;
  }

  double
  StepDocument::volume(const std::size_t body)
  {
    if (volumes.count(body) == 0)
      {
        GProp_GProps properties;
        BRepGProp::VolumeProperties(assembly.bodies[body].shape,
                                    properties,
                                    1e-7);
        volumes[body] = properties.Mass();
      }
    return volumes[body];
  }

  std::vector<Facet>
  StepDocument::facets(const std::size_t body, const Fineness &fineness)
  {
    const std::vector<TopoDS_Shape> alone = {assembly.bodies[body].shape};
    std::optional<BrepFacets>      &mesh  = meshes[body];
    if (!mesh || !(mesh->fineness == fineness))
      mesh.emplace(alone, fineness);
    if (mesh->gap)
      throw InputError(message("Solid ",
                               body + 1,
                               " cannot be meshed without a gap near ",
                               assembly.scale * *mesh->gap,
                               " mm. Heal the model there, or export it as "
                               "STL"));
    return mesh->surface(alone);
  }
} // namespace hpmaxwell
