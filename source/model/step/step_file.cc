#include "model/cad/step_file.h"

#include <hpmaxwell/model/errors.h>

#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>

#include <memory>

#include "model/brep/opencascade.h"
#include "model/brep/solid_group.h"
#include "step_assembly.h"

namespace hpmaxwell
{
  namespace
  {
    using Numbers = std::set<std::size_t>;

    /// A file, and what has been computed of it.
    struct Document
    {
      explicit Document(const std::filesystem::path &file)
        : assembly(file)
      {
        for (const Body &body : assembly.bodies)
          boxes.push_back(contact_box(body.shape));
      }

      /// Whether one of the bodies may touch any other of the file.
      bool
      has_neighbours(const Numbers &numbers) const
      {
        for (const std::size_t a : numbers)
          for (std::size_t b = 0; b < boxes.size(); ++b)
            if (a != b && !boxes[a].IsOut(boxes[b]))
              return true;
        return false;
      }

      std::shared_ptr<SolidGroup>
      group(const Numbers &numbers)
      {
        std::shared_ptr<SolidGroup> &known = groups[numbers];
        if (!known)
          {
            std::map<std::size_t, TopoDS_Shape> solids;
            for (const std::size_t b : numbers)
              solids[b] = assembly.bodies[b].shape;
            known = std::make_shared<SolidGroup>(solids, assembly.scale);
          }
        return known;
      }

      double
      volume(const std::size_t body)
      {
        if (GProp_GProps properties; volumes.count(body) == 0)
          {
            BRepGProp::VolumeProperties(assembly.bodies[body].shape,
                                        properties,
                                        1e-7);
            volumes[body] = properties.Mass() * std::pow(assembly.scale, 3);
          }
        return volumes[body];
      }

      double
      diagonal(const Numbers &numbers) const
      {
        Bnd_Box box;
        for (const std::size_t b : numbers)
          box.Add(box_around(assembly.bodies[b].shape));
        return assembly.scale * std::sqrt(box.SquareExtent());
      }

      const StepAssembly                             assembly;
      std::vector<Bnd_Box>                           boxes; ///< By body.
      std::map<Numbers, std::shared_ptr<SolidGroup>> groups;
      std::map<std::size_t, double>                  volumes;
    };

    /// Objects of several files may alternate, so a file is kept while one of
    /// its objects lives, too. It runs under the lock of with_opencascade().
    std::shared_ptr<Document>
    open(const std::filesystem::path &name)
    {
      static std::map<std::filesystem::path, std::weak_ptr<Document>> known;
      // It is never freed, since OpenCASCADE's own statics may go first.
      static auto &last = *new std::shared_ptr<Document>();

      const std::filesystem::path file =
        std::filesystem::weakly_canonical(name);
      std::weak_ptr<Document> &entry = known[file];
      last                           = entry.lock();
      if (!last || !last->assembly.is_current())
        entry = last = std::make_shared<Document>(file);
      return last;
    }
  } // namespace

  StepFile::StepFile(const std::filesystem::path &file,
                     const std::string           &selection,
                     const Companions            &companions)
  {
    std::shared_ptr<Document>   document;
    std::shared_ptr<SolidGroup> solids;
    Numbers                     chosen;
    with_opencascade([&] {
      document                     = open(file);
      const StepAssembly &assembly = document->assembly;
      chosen                       = assembly.select(selection);

      Numbers all = chosen;
      if (chosen.size() < assembly.bodies.size() &&
          document->has_neighbours(chosen))
        for (const std::string &other : companions())
          try
            {
              all.merge(assembly.select(other));
            }
          catch (const InputError &)
            {
              // The other object complains of it in its own name.
              continue;
            }
      solids = document->group(all);
      // An object that takes all solids still shares their faces with one that
      // takes some.
      if (solids->is_joined(chosen))
        group = solids.get();

      unit = assembly.unit;
      size = document->diagonal(group != nullptr ? all : chosen);
      if (chosen.size() == 1)
        volume = document->volume(*chosen.begin());
    });

    facets = [document, solids, chosen, diagonal = size](const double angle,
                                                         const double length,
                                                         const bool is_former) {
      // A chord sags by an eighth of its length times its angle.
      const double scale = document->assembly.scale,
                   turn  = std::min(angle, 0.5),
                   sag   = std::min(length, diagonal) * turn / 8;
      std::vector<Facet> all;
      with_opencascade([&] {
        all = solids->facets(chosen, {turn, sag / scale, is_former});
      });
      for (Facet &facet : all)
        for (Point &vertex : facet)
          vertex = scale * vertex;
      return all;
    };
  }
} // namespace hpmaxwell
