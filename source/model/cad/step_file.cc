#include "step_file.h"

#include <hpmaxwell/model/errors.h>

#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepGProp.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <Interface_CheckIterator.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <ShapeFix_Solid.hxx>
#include <StepRepr_RepresentationItem.hxx>
#include <TColStd_SequenceOfAsciiString.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include <fstream>
#include <map>
#include <mutex>
#include <set>

#include "model/text/strings.h"
#include "step_facets.h"

namespace hpmaxwell
{
  using namespace internal;

  namespace
  {
    /// A solid in its place, with its own name and those of the parts around
    /// it.
    struct Body
    {
      TopoDS_Shape             shape;
      std::vector<std::string> names;
    };

    /// Runs @p work, and turns OpenCASCADE's exceptions into ours. The library
    /// has global state, and prints to the terminal unless it is told not to.
    template <typename Work>
    void
    with_opencascade(const Work &work)
    {
      static std::mutex          mutex;
      const std::lock_guard      lock(mutex);
      Message_SequenceOfPrinters printers;
      printers.Append(Message::DefaultMessenger()->ChangePrinters());
      const std::shared_ptr<void> restore(nullptr, [&](void *) {
        Message::DefaultMessenger()->ChangePrinters().Append(printers);
      });
      try
        {
          work();
        }
      catch (const Standard_Failure &failure)
        {
          throw InputError(message("OpenCASCADE cannot handle the model: ",
                                   failure.GetMessageString()));
        }
    }

    /// The solids that loose faces enclose.
    std::vector<TopoDS_Shape>
    sew(const TopoDS_Shape &faces)
    {
      BRepBuilderAPI_Sewing sewing(
        std::max(1e-6, 2 * BRep_Tool::MaxTolerance(faces, TopAbs_VERTEX)));
      sewing.Add(faces);
      sewing.Perform();
      if (sewing.NbFreeEdges() > 0)
        {
          const gp_Pnt at =
            BRep_Tool::Pnt(TopExp::FirstVertex(sewing.FreeEdge(1)));
          throw InputError(
            message("it has faces that form no solid: they are open at ",
                    sewing.NbFreeEdges(),
                    " edges, one of which starts at ",
                    Point(at.X(), at.Y(), at.Z()),
                    " mm. Close the model, or export a sheet as STL"));
        }
      std::vector<TopoDS_Shape> solids;
      for (TopExp_Explorer shell(sewing.SewedShape(), TopAbs_SHELL);
           shell.More();
           shell.Next())
        solids.push_back(
          ShapeFix_Solid().SolidFromShell(TopoDS::Shell(shell.Current())));
      return solids;
    }

    /// Collects the bodies of a document, through its assemblies.
    class BodyList
    {
    public:
      explicit BodyList(STEPCAFControl_Reader &reader)
        : transfer(reader.ChangeReader().WS()->TransferReader())
      {
      }

      void
      add(const TDF_Label         &label,
          const TopLoc_Location   &location,
          std::vector<std::string> names)
      {
        if (Handle(TDataStd_Name) name;
            label.FindAttribute(TDataStd_Name::GetID(), name))
          names.emplace_back(TCollection_AsciiString(name->Get()).ToCString());
        if (TDF_Label part; XCAFDoc_ShapeTool::GetReferredShape(label, part))
          return add(part,
                     location * XCAFDoc_ShapeTool::GetLocation(label),
                     names);
        if (TDF_LabelSequence parts;
            XCAFDoc_ShapeTool::GetComponents(label, parts))
          {
            for (const TDF_Label &part : parts)
              add(part, location, names);
            return;
          }

        const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(label);
        for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More();
             solid.Next())
          {
            Body &body =
              bodies.emplace_back(Body{solid.Current().Moved(location), names});
            for (const int mode : {1, -1})
              if (const auto item =
                    Handle(StepRepr_RepresentationItem)::DownCast(
                      transfer->EntityFromShapeResult(solid.Current(), mode));
                  !item.IsNull() && !item->Name().IsNull() &&
                  !item->Name()->IsEmpty())
                {
                  body.names.emplace_back(item->Name()->ToCString());
                  break;
                }
          }
        for (TopExp_Explorer face(shape, TopAbs_FACE, TopAbs_SOLID);
             face.More();
             face.Next())
          {
            if (loose.IsNull())
              BRep_Builder().MakeCompound(loose);
            BRep_Builder().Add(loose, face.Current().Moved(location));
          }
      }

      std::vector<Body> bodies;
      TopoDS_Compound   loose; ///< The faces that belong to no solid.

    private:
      Handle(XSControl_TransferReader) transfer;
    };

    /// The numbers of the bodies that one item of a selection stands for.
    std::set<std::size_t>
    select(const std::vector<Body> &bodies, const std::string &item)
    {
      std::set<std::size_t> found;
      std::string           list;
      for (std::size_t b = 0; b < bodies.size(); ++b)
        {
          const std::vector<std::string> &names = bodies[b].names;
          if (std::any_of(names.begin(),
                          names.end(),
                          [&](const std::string &name) {
                            return folded(name) == folded(item);
                          }))
            found.insert(b);
          if (b < 20)
            list += message(b > 0 ? ", " : "",
                            b + 1,
                            names.empty() ? "" : " " + in_quotes(names.back()));
        }
      for (std::size_t b = 0; b < bodies.size() && found.empty(); ++b)
        if (item == std::to_string(b + 1))
          found.insert(b);
      if (found.empty())
        throw InputError(
          message("it has no Solid ",
                  in_quotes(item),
                  ". It has ",
                  list,
                  bodies.size() > 20 ?
                    message(" and so on, up to ", bodies.size()) :
                    ""));
      return found;
    }

    /// The first length unit that a file declares, in millimetres.
    double
    length_unit(STEPControl_Reader &reader)
    {
      TColStd_SequenceOfAsciiString lengths, angles, solid_angles;
      reader.FileUnits(lengths, angles, solid_angles);
      const std::map<std::string, double> known = {{"metre", 1e3},
                                                   {"meter", 1e3},
                                                   {"centimetre", 10},
                                                   {"micrometre", 1e-3},
                                                   {"nanometre", 1e-6},
                                                   {"inch", 25.4},
                                                   {"foot", 304.8},
                                                   {"mil", 0.0254}};
      const auto                          found = lengths.IsEmpty() ?
                                                    known.end() :
                                                    known.find(folded(lengths.First().ToCString()));
      return found == known.end() ? 1 : found->second;
    }

    void
    parse(const std::filesystem::path &file, STEPCAFControl_Reader &reader)
    {
      std::ifstream stream(file, std::ios::binary);
      std::string   text = message(stream.rdbuf());
      if (text.rfind("\xEF\xBB\xBF", 0) == 0)
        text.erase(0, 3);
      if (text.substr(0, 4096).find("ISO-10303-21") == std::string::npos)
        throw InputError("this is no STEP file, which would start with "
                         "ISO-10303-21. Is it compressed, or saved as UTF-16?");
      if (text.find("END-ISO-10303-21") == std::string::npos)
        throw InputError("the file has no END-ISO-10303-21; is it truncated?");

      std::istringstream copy(text);
      if (reader.ChangeReader().ReadStream(file.c_str(), copy) !=
          IFSelect_RetDone)
        throw InputError("the file breaks the syntax of STEP");
      // A dangling reference would drop a face or a whole solid without a word.
      const Interface_CheckIterator checks =
        reader.ChangeReader().WS()->ModelCheckList();
      for (checks.Start(); checks.More(); checks.Next())
        for (int i = 1; i <= checks.Value()->NbFails(); ++i)
          if (const std::string cause = checks.Value()->CFail(i);
              folded(cause).find("unresolved") != std::string::npos ||
              folded(cause).find("syntax") != std::string::npos)
            throw InputError("the file is damaged: " + cause);
    }
  } // namespace

  StepFile::StepFile(const std::filesystem::path &file,
                     const std::string           &selection)
  {
    std::vector<TopoDS_Shape> solids;
    with_opencascade([&] {
      STEPCAFControl_Reader reader;
      parse(file, reader);
      unit = length_unit(reader.ChangeReader());

      Handle(TDocStd_Document) document = new TDocStd_Document("MDTV-XCAF");
      TDF_LabelSequence roots;
      if (reader.Transfer(document))
        XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
      BodyList list(reader);
      for (const TDF_Label &root : roots)
        list.add(root, {}, {});
      // A solid that is named needs no word on the surfaces beside it.
      if (!list.loose.IsNull() && (selection.empty() || list.bodies.empty()))
        for (const TopoDS_Shape &solid : sew(list.loose))
          list.bodies.push_back({solid, {}});
      if (list.bodies.empty())
        throw InputError("it holds no solid");

      std::set<std::size_t> chosen;
      for (std::size_t b = 0; b < list.bodies.size() && selection.empty(); ++b)
        chosen.insert(b);
      if (!selection.empty())
        for (const std::string &item : split(simplified(selection), ','))
          chosen.merge(select(list.bodies, item));
      Bnd_Box box;
      for (const std::size_t b : chosen)
        BRepBndLib::Add(solids.emplace_back(list.bodies[b].shape), box);
      size = std::sqrt(box.SquareExtent());
      if (GProp_GProps properties; solids.size() == 1)
        {
          BRepGProp::VolumeProperties(solids[0], properties, 1e-7);
          volume = properties.Mass();
        }
    });

    facets = [solids, diagonal = size](const double angle,
                                       const double length) {
      // A chord sags by an eighth of its length times its angle.
      const double turn = std::min(angle, 0.5),
                   sag  = std::min(length, diagonal) * turn / 8;
      std::vector<Facet> all;
      with_opencascade([&] {
        for (const TopoDS_Shape &solid : solids)
          for (const Facet &facet : solid_facets(solid, turn, sag))
            all.push_back(facet);
      });
      return all;
    };
  }

} // namespace hpmaxwell
