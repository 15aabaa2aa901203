#include "step_assembly.h"

#include <hpmaxwell/model/errors.h>

#include <BRep_Tool.hxx>
#include <Interface_Check.hxx>
#include <Interface_EntityIterator.hxx>
#include <Interface_Graph.hxx>
#include <STEPConstruct_ExternRefs.hxx>
#include <STEPControl_Reader.hxx>
#include <StepBasic_Product.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepBasic_ProductDefinitionFormation.hxx>
#include <StepRepr_NextAssemblyUsageOccurrence.hxx>
#include <StepShape_BrepWithVoids.hxx>
#include <StepShape_ShapeRepresentation.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>

#include <algorithm>
#include <fstream>
#include <memory>

#include "model/brep/opencascade.h"
#include "model/text/strings.h"

namespace hpmaxwell
{
  using namespace internal;

  namespace
  {
    namespace fs = std::filesystem;
    using Names  = std::vector<std::string>;

    Names
    with_name(Names names, const Handle(TCollection_HAsciiString) & name)
    {
      if (const std::string text = simplified(text_of(name)); !text.empty())
        names.push_back(text);
      return names;
    }

    std::size_t
    hash_of(const fs::path &file)
    {
      return std::hash<std::string>()(
        message(std::ifstream(file, std::ios::binary).rdbuf()));
    }

    /// What a walk through an assembly finds.
    struct Findings
    {
      std::vector<Body> solids;   ///< What the files call solids.
      std::vector<Body> surfaces; ///< All other faces.
    };

    /// One file of an assembly.
    class PartFile
    {
    public:
      explicit PartFile(const fs::path &file)
        : entities(file, *reader.WS())
      {
        reader.WS()->SetModel(entities.model);
        reader.WS()->SetLoadedFile(file.c_str());
        reader.WS()->InitTransferReader(4);
      }

      /// The files that it names, by the product that each holds.
      std::map<const Standard_Transient *, std::string>
      references()
      {
        // The list reports to a translation, which must have begun.
        reader.WS()->TransferReader()->BeginTransfer();
        STEPConstruct_ExternRefs list(reader.WS());
        list.LoadExternRefs();
        std::map<const Standard_Transient *, std::string> found;
        for (int i = 1; i <= list.NbExternRefs(); ++i)
          if (const char *name = list.FileName(i);
              name != nullptr && *name != 0 && list.ProdDef(i))
            found[list.ProdDef(i).get()] = name;
        return found;
      }

      /// Makes shapes in units of @p scale millimetres, and gives the solids
      /// for which that fails.
      std::vector<LostSolid>
      translate(double scale);

      /// Collects its bodies, within an assembly that has @p names.
      void
      add_roots(const TopLoc_Location &location,
                const Names           &names,
                Findings              &found)
      {
        for (int i = 1; i <= reader.NbRootsForTransfer(); ++i)
          if (const auto product =
                Handle(StepBasic_ProductDefinition)::DownCast(
                  reader.RootForTransfer(i)))
            add_product(product, location, names, found);
          else
            add_shape(shape_of(reader.RootForTransfer(i)),
                      location,
                      names,
                      found);
      }

      STEPControl_Reader reader;
      StepEntities       entities;

      /// The files of its products, or why they cannot be read. That matters
      /// only for a product without a shape: others may name a drawing.
      std::map<const Standard_Transient *, PartFile *>  externals;
      std::map<const Standard_Transient *, std::string> failures;

    private:
      using Use = Handle(StepRepr_NextAssemblyUsageOccurrence);

      /// The entities of a class that refer to @p entity.
      template <typename Entity>
      std::vector<Handle(Entity)>
      users_of(const Handle(Standard_Transient) & entity) const
      {
        std::vector<Handle(Entity)> found;
        for (auto user = reader.WS()->Graph().Sharings(entity); user.More();
             user.Next())
          if (const auto typed = Handle(Entity)::DownCast(user.Value()))
            found.push_back(typed);
        return found;
      }

      std::vector<Use>
      components_of(const Handle(StepBasic_ProductDefinition) & product) const
      {
        std::vector<Use> uses;
        for (const Use &use : users_of<Use::element_type>(product))
          if (use->RelatingProductDefinition() == product)
            uses.push_back(use);
        return uses;
      }

      TopoDS_Shape
      shape_of(const Handle(Standard_Transient) & entity) const
      {
        return TransferBRep::ShapeResult(
          reader.WS()->TransferReader()->TransientProcess(), entity);
      }

      std::string
      find_loss(const Handle(StepRepr_RepresentationItem) & item) const;

      void
      add_product(const Handle(StepBasic_ProductDefinition) & product,
                  const TopLoc_Location &location,
                  Names                  names,
                  Findings              &found);

      void
      add_shape(const TopoDS_Shape    &shape,
                const TopLoc_Location &location,
                const Names           &names,
                Findings              &found) const;

      /// The solid or the surface model that each face comes from.
      std::map<const TopoDS_TShape *, Handle(StepRepr_RepresentationItem)>
        origins;
    };

    /// Why a solid or a surface model is not whole, or else nothing.
    std::string
    PartFile::find_loss(const Handle(StepRepr_RepresentationItem) & item) const
    {
      const TopoDS_Shape shape = shape_of(item);
      const auto hollow = Handle(StepShape_BrepWithVoids)::DownCast(item);
      if (!shape.IsNull() && !parts_of(shape, TopAbs_FACE).empty())
        return hollow && int(parts_of(shape, TopAbs_SHELL).size()) <=
                           hollow->NbVoids() ?
                 "one of its cavities is lost" :
                 "";
      if (!item->IsKind("StepShape_ManifoldSolidBrep") &&
          item->IsKind("StepShape_SolidModel"))
        return "it is no boundary representation (B-rep)";
      const Handle(Interface_Check) check =
        reader.WS()->TransferReader()->TransientProcess()->Check(item);
      return check->HasFailed()   ? simplified(check->CFail(1)) :
             check->HasWarnings() ? simplified(check->CWarning(1)) :
                                    "it belongs to no part";
    }

    std::vector<LostSolid>
    PartFile::translate(const double scale)
    {
      reader.SetSystemLengthUnit(scale);
      reader.TransferRoots();

      std::vector<LostSolid> lost = entities.foreign_solids;
      for (const auto &item : entities.all<StepRepr_RepresentationItem>())
        if ((item->IsKind("StepShape_SolidModel") ||
             item->IsKind("StepShape_ShellBasedSurfaceModel")) &&
            !users_of<StepShape_ShapeRepresentation>(item).empty())
          {
            const std::string name = simplified(text_of(item->Name()));
            if (const std::string cause = find_loss(item); !cause.empty())
              lost.push_back({name,
                              message("OpenCASCADE does not translate the "
                                      "solid ",
                                      name.empty() ? "" : in_quotes(name) + " ",
                                      entities.label(item),
                                      ": ",
                                      cause,
                                      ". Export it anew")});
            else
              for (const auto &face : parts_of(shape_of(item), TopAbs_FACE))
                origins[face.TShape().get()] = item;
          }
      return lost;
    }

    void
    PartFile::add_product(const Handle(StepBasic_ProductDefinition) & product,
                          const TopLoc_Location &location,
                          Names                  names,
                          Findings              &found)
    {
      if (product->Formation() && product->Formation()->OfProduct())
        {
          const auto part = product->Formation()->OfProduct();
          names           = with_name(names,
                            text_of(part->Name()).empty() ? part->Id() :
                                                                      part->Name());
        }
      const TopoDS_Shape     shape = shape_of(product);
      const std::vector<Use> uses  = components_of(product);
      if (uses.empty() && parts_of(shape, TopAbs_FACE).empty())
        {
          if (failures.count(product.get()) > 0)
            throw InputError(failures[product.get()]);
          if (externals.count(product.get()) > 0)
            externals[product.get()]->add_roots(location, names, found);
          return;
        }

      std::size_t n_placed = 0;
      for (const Use &use : uses)
        {
          const auto         part   = use->RelatedProductDefinition();
          const TopoDS_Shape placed = shape_of(use), own = shape_of(part);
          const Names        path =
            with_name(with_name(names, use->Name()), use->Description());
          n_placed += !placed.IsNull();
          if (placed.IsNull() && (externals.count(part.get()) > 0 ||
                                  failures.count(part.get()) > 0 ||
                                  !parts_of(own, TopAbs_FACE).empty()))
            throw InputError(message("OpenCASCADE cannot place the component ",
                                     entities.label(use),
                                     ". Export the assembly anew"));
          if (!placed.IsNull() && placed.IsPartner(own))
            add_product(part,
                        location * placed.Location() / own.Location(),
                        path,
                        found);
          else
            add_shape(placed, location, path, found);
        }

      // The shape of a product lists its components, and then what is its own.
      if (n_placed == 0)
        return add_shape(shape, location, names, found);
      std::size_t position = 0;
      for (TopoDS_Iterator child(shape); child.More(); child.Next())
        if (position++ >= n_placed)
          add_shape(child.Value(), location, names, found);
    }

    void
    PartFile::add_shape(const TopoDS_Shape    &shape,
                        const TopLoc_Location &location,
                        const Names           &names,
                        Findings              &found) const
    {
      const std::vector<TopoDS_Shape> faces = parts_of(shape, TopAbs_FACE);
      if (faces.empty())
        return;
      if (shape.ShapeType() < TopAbs_SOLID)
        {
          for (TopoDS_Iterator child(shape); child.More(); child.Next())
            add_shape(child.Value(), location, names, found);
          return;
        }
      // Newer versions of OpenCASCADE read the triangles that may accompany an
      // exact solid.
      if (TopLoc_Location unused;
          !BRep_Tool::Surface(TopoDS::Face(faces[0]), unused))
        return;

      Body body{shape.Moved(location), names};
      bool is_solid = shape.ShapeType() == TopAbs_SOLID;
      if (const auto origin = origins.find(faces[0].TShape().get());
          origin != origins.end())
        {
          body.names        = with_name(names, origin->second->Name());
          body.has_own_name = body.names.size() > names.size();
          is_solid = is_solid || origin->second->IsKind("StepShape_SolidModel");
        }
      (is_solid ? found.solids : found.surfaces).push_back(std::move(body));
    }

    /// The files of an assembly, each parsed once.
    class PartFiles
    {
    public:
      /// Parses @p file and those that it names. @p above lead to it.
      PartFile *
      open(const fs::path &file, std::set<fs::path> above = {})
      {
        const fs::path key = fs::weakly_canonical(file);
        if (!above.insert(key).second)
          throw InputError("it contains itself");
        if (by_path.count(key) > 0)
          return by_path[key].get();

        auto part = std::make_unique<PartFile>(file);
        for (const auto &[product, name] : part->references())
          try
            {
              part->externals[product] =
                open(locate(file.parent_path(), name), above);
            }
          catch (const InputError &error)
            {
              part->failures[product] = message("its part in the file ",
                                                in_quotes(name),
                                                " cannot be read: ",
                                                error.what());
            }
        return (by_path[key] = std::move(part)).get();
      }

      std::map<fs::path, std::unique_ptr<PartFile>> by_path;

    private:
      /// A name may be a path on the machine that wrote the assembly.
      static fs::path
      locate(const fs::path &folder, std::string name)
      {
        std::replace(name.begin(), name.end(), '\\', '/');
        for (const fs::path &file :
             {folder / name, folder / fs::path(name).filename()})
          if (std::error_code ignored; fs::is_regular_file(file, ignored))
            return file;
        throw InputError("there is no such file. Put it beside the assembly, "
                         "or export that as one file");
      }
    };

    /// The form in which a @p name is compared: in small letters, and with no
    /// blanks around commas.
    std::string
    spelling_of(const std::string &name)
    {
      return folded(join(split(name, ','), ","));
    }

    /// Whether @p item is that @p name.
    bool
    spells(const std::string &item, const std::string &name)
    {
      return !name.empty() && spelling_of(name) == spelling_of(item);
    }

    /// A body's number, with its innermost name and the next that differs.
    std::string
    describe(const std::vector<Body> &bodies, const std::size_t b)
    {
      const Names &names = bodies[b].names;
      if (names.empty())
        return std::to_string(b + 1);
      const auto outer =
        std::find_if(names.rbegin(), names.rend(), [&](const auto &name) {
          return name != names.back();
        });
      return message(b + 1,
                     " ",
                     in_quotes(names.back()),
                     outer == names.rend() ? "" : " in " + in_quotes(*outer));
    }
  } // namespace

  std::set<std::size_t>
  StepAssembly::find_bodies(const std::string &item) const
  {
    std::set<std::size_t> found;
    if (const auto named = by_name.find(spelling_of(item));
        named != by_name.end())
      // A cavity that shares the name of its host stays a cavity.
      for (const std::size_t b : named->second)
        if (!bodies[b].host || named->second.count(*bodies[b].host) == 0)
          found.insert(b);

    const std::size_t number = std::strtoul(item.c_str(), nullptr, 10);
    if (found.empty() && item == std::to_string(number) && number >= 1 &&
        number <= bodies.size())
      found.insert(number - 1);
    return found;
  }

  /// The names and numbers in @p selection. A name may have commas itself, so
  /// the longest run of pieces that is a name counts as one.
  std::vector<std::string>
  StepAssembly::split_selection(const std::string &selection) const
  {
    const Names pieces = split(simplified(selection), ',');
    Names       items;
    for (auto first = pieces.begin(); first != pieces.end();)
      {
        auto last = first + std::min(pieces.end() - first, most_commas + 1);
        while (last > first + 1 &&
               find_bodies(join({first, last}, ",")).empty())
          --last;
        items.push_back(join({first, last}, ","));
        first = last;
      }
    return items;
  }

  StepAssembly::StepAssembly(const std::filesystem::path &file)
  {
    PartFiles       parts;
    PartFile *const top = parts.open(file);

    // OpenCASCADE's tolerances are absolute, and suit parts from about 0.1 to
    // 1e5 units in size. Other parts are read in a unit that makes them 10 to
    // 100 large.
    double extent = 0, first_unit = top->entities.unit;
    for (const auto &[path, part] : parts.by_path)
      {
        extent      = std::max(extent, part->entities.extent);
        first_unit  = first_unit > 0 ? first_unit : part->entities.unit;
        files[path] = {fs::last_write_time(path), hash_of(path)};
      }
    unit = first_unit > 0 ? first_unit : 1;
    if (extent > 0 && (extent < 0.1 || extent > 1e5))
      scale = std::pow(10, std::floor(std::log10(extent)) - 1);

    for (const auto &[path, part] : parts.by_path)
      {
        // Exporters state a fixed uncertainty, which may exceed a tiny part.
        if (scale < 1)
          part->entities.limit_uncertainty(1e-6 * extent);
        for (LostSolid &solid : part->translate(scale))
          {
            if (part.get() != top)
              solid.cause = path.filename().string() + ": " + solid.cause;
            lost.push_back(std::move(solid));
          }
      }

    Findings found;
    top->add_roots({}, {}, found);
    for (const Body &solid : found.solids)
      bodies.push_back(mended(solid, scale));
    const std::size_t n_solids = bodies.size();
    for (Body &body : enclosed_bodies(found.surfaces, scale))
      {
        if (body.host)
          *body.host += n_solids;
        bodies.push_back(std::move(body));
      }
    if (bodies.empty())
      throw InputError(lost.empty() ? "it holds no solid" : lost[0].cause);

    for (std::size_t b = 0; b < bodies.size(); ++b)
      for (const std::string &name : bodies[b].names)
        {
          by_name[spelling_of(name)].insert(b);
          most_commas =
            std::max(most_commas, std::count(name.begin(), name.end(), ','));
        }
  }

  std::set<std::size_t>
  StepAssembly::select(const std::string &selection) const
  {
    if (selection.empty() && !lost.empty())
      throw InputError(lost[0].cause);
    std::set<std::size_t> chosen;
    for (std::size_t b = 0; b < bodies.size() && selection.empty(); ++b)
      if (!bodies[b].host)
        chosen.insert(b);

    for (const std::string &item :
         selection.empty() ? Names() : split_selection(selection))
      {
        std::set<std::size_t> found = find_bodies(item);
        // A lost solid shifts the numbers, and may belong to any part. Only a
        // solid's own name is sure not to mean it.
        const bool is_own_name =
          !found.empty() &&
          std::all_of(found.begin(), found.end(), [&](const std::size_t b) {
            return bodies[b].has_own_name &&
                   spells(item, bodies[b].names.back());
          });
        for (const LostSolid &solid : lost)
          if (!is_own_name || spells(item, solid.name))
            throw InputError(solid.cause);

        if (found.empty())
          {
            Names list;
            for (std::size_t b = 0; b < bodies.size(); ++b)
              list.push_back(describe(bodies, b));
            throw InputError(
              message("it has no Solid ",
                      in_quotes(item),
                      ". It has ",
                      join(list, ", "),
                      join(list, "").find('#') == std::string::npos ?
                        "" :
                        ". In a .prm file, write \\# for #"));
          }
        chosen.merge(found);
      }

    for (const std::size_t b : chosen)
      if (!bodies[b].defect.empty())
        throw InputError(
          message("Solid ",
                  describe(bodies, b),
                  " ",
                  bodies[b].defect,
                  chosen.size() > 1 ?
                    ". To go without it, list the others in the entry Solid" :
                    ""));
    return chosen;
  }

  bool
  StepAssembly::is_current() const
  {
    // Each object asks, so a file cannot be read every time. But its time may
    // be as coarse as two seconds, and until these are over only its content
    // tells of a change.
    const auto now = fs::file_time_type::clock::now();
    for (auto &[file, stamp] : files)
      {
        std::error_code ignored;
        if (fs::last_write_time(file, ignored) != stamp.time ||
            (!stamp.is_settled && hash_of(file) != stamp.hash))
          return false;
        stamp.is_settled = now - stamp.time > std::chrono::seconds(2);
      }
    return true;
  }
} // namespace hpmaxwell
