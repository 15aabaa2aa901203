#include "body.h"

#include <hpmaxwell/model/errors.h>

#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepClass3d_SolidClassifier.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Precision.hxx>
#include <ShapeAnalysis_Shell.hxx>
#include <ShapeFix_Solid.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_DataMapOfShapeInteger.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>

#include "opencascade.h"

namespace hpmaxwell
{
  namespace
  {
    /// The solid within a shell or a single face, or what keeps it from being
    /// one.
    Body
    fill(const TopoDS_Shape             &surface,
         const std::vector<std::string> &names,
         const double                    scale)
    {
      TopoDS_Shell shell;
      BRep_Builder().MakeShell(shell);
      for (const TopoDS_Shape &face : parts_of(surface, TopAbs_FACE))
        BRep_Builder().Add(shell, face);
      if (BRep_Tool::IsClosed(shell))
        return {ShapeFix_Solid().SolidFromShell(shell), names};

      ShapeAnalysis_Shell analysis;
      analysis.CheckOrientedShells(shell, true);
      const std::vector<TopoDS_Shape> ends =
        parts_of(analysis.FreeEdges(), TopAbs_VERTEX);
      std::string where;
      if (!ends.empty())
        where =
          message(" at ",
                  parts_of(analysis.FreeEdges(), TopAbs_EDGE).size(),
                  " of its edges, one of which starts at ",
                  scale * to_point(BRep_Tool::Pnt(TopoDS::Vertex(ends[0]))),
                  " mm");
      return {shell,
              names,
              false,
              "is open" + where + ". Close it, or export a sheet as STL"};
    }

    /// Joins the faces of @p surfaces where their edges coincide. A body keeps
    /// the names that all its faces have.
    std::vector<Body>
    sew(const std::vector<Body> &surfaces, const double scale)
    {
      BRepBuilderAPI_Sewing sewing;
      double                tolerance = 1e-6;
      for (const Body &surface : surfaces)
        {
          sewing.Add(surface.shape);
          tolerance =
            std::max(tolerance,
                     2 * BRep_Tool::MaxTolerance(surface.shape, TopAbs_VERTEX));
        }
      sewing.SetTolerance(tolerance);
      sewing.Perform();

      TopTools_DataMapOfShapeInteger origins;
      for (std::size_t s = 0; s < surfaces.size(); ++s)
        for (const TopoDS_Shape &face :
             parts_of(surfaces[s].shape, TopAbs_FACE))
          for (const TopoDS_Shape &sewn :
               parts_of(sewing.ModifiedSubShape(face), TopAbs_FACE))
            origins.Bind(sewn, s);

      // A face that meets no other, as that of a ball, is put in no shell.
      std::vector<TopoDS_Shape> shells =
        parts_of(sewing.SewedShape(), TopAbs_SHELL);
      for (TopExp_Explorer face(sewing.SewedShape(), TopAbs_FACE, TopAbs_SHELL);
           face.More();
           face.Next())
        shells.push_back(face.Current());

      std::vector<Body> bodies;
      for (const TopoDS_Shape &shell : shells)
        {
          std::optional<std::vector<std::string>> common;
          for (const TopoDS_Shape &face : parts_of(shell, TopAbs_FACE))
            if (const int *origin = origins.Seek(face))
              {
                const std::vector<std::string> &own = surfaces[*origin].names;
                if (!common)
                  common = own;
                common->erase(std::mismatch(common->begin(),
                                            common->end(),
                                            own.begin(),
                                            own.end())
                                .first,
                              common->end());
              }
          bodies.push_back(
            fill(shell, common.value_or(std::vector<std::string>()), scale));
        }
      return bodies;
    }

    /// Whether the solid @p inner lies in @p outer, and their surfaces are
    /// apart.
    bool
    lies_within(const TopoDS_Shape &inner, const TopoDS_Shape &outer)
    {
      const double                tolerance = Precision::Confusion();
      BRepClass3d_SolidClassifier classifier(outer);
      for (const TopoDS_Shape &vertex : parts_of(inner, TopAbs_VERTEX))
        {
          classifier.Perform(BRep_Tool::Pnt(TopoDS::Vertex(vertex)), tolerance);
          if (classifier.State() != TopAbs_IN)
            return false;
        }
      const BRepExtrema_DistShapeShape distance(
        parts_of(inner, TopAbs_SHELL).front(),
        parts_of(outer, TopAbs_SHELL).front());
      return distance.IsDone() && distance.Value() > tolerance;
    }

    /// For each body, those that lie around it without touching it.
    std::vector<std::vector<std::size_t>>
    find_enclosing(const std::vector<Body> &bodies)
    {
      std::vector<Bnd_Box> boxes;
      boxes.reserve(bodies.size());
      for (const Body &body : bodies)
        boxes.push_back(body.defect.empty() ? box_around(body.shape) :
                                              Bnd_Box());

      std::vector<std::vector<std::size_t>> around(bodies.size());
      for (std::size_t a = 0; a < bodies.size(); ++a)
        for (std::size_t b = 0; b < bodies.size(); ++b)
          if (a != b && !boxes[a].IsOut(boxes[b]) &&
              lies_within(bodies[a].shape, bodies[b].shape))
            around[a].push_back(b);
      return around;
    }

    void
    cut_cavities(std::vector<Body> &bodies)
    {
      const std::vector<std::vector<std::size_t>> around =
        find_enclosing(bodies);
      for (std::size_t b = 0; b < bodies.size(); ++b)
        for (const std::size_t host : around[b])
          if (around[b].size() % 2 == 1 &&
              around[host].size() + 1 == around[b].size())
            {
              bodies[b].host = host;
              bodies[host].shape.Free(true);
              BRep_Builder().Add(
                bodies[host].shape,
                parts_of(bodies[b].shape, TopAbs_SHELL).front().Reversed());
              break;
            }
    }
  } // namespace

  Body
  mended(Body solid, const double scale)
  {
    // OpenCASCADE joins edges and faces that miss each other by widening their
    // tolerance. That of a sound export was found to stay below 2e-3 of its
    // size.
    const double size = std::sqrt(box_around(solid.shape).SquareExtent());
    for (const TopoDS_Shape &vertex : parts_of(solid.shape, TopAbs_VERTEX))
      if (const double miss = BRep_Tool::Tolerance(TopoDS::Vertex(vertex));
          miss > 0.01 * size)
        {
          solid.defect =
            message("is damaged: its faces miss each other by ",
                    scale * miss,
                    " mm near ",
                    scale * to_point(BRep_Tool::Pnt(TopoDS::Vertex(vertex))),
                    " mm. Export it anew");
          return solid;
        }
    // It makes a shell of a solid that does not close.
    if (solid.shape.ShapeType() == TopAbs_SOLID)
      return solid;

    std::vector<TopoDS_Shape> pieces;
    for (const Body &piece : enclosed_bodies({solid}, scale))
      if (!piece.defect.empty())
        solid.defect = piece.defect;
      else if (!piece.host)
        pieces.push_back(piece.shape);
    solid.shape = pieces.size() == 1 ? pieces[0] : compound_of(pieces);
    return solid;
  }

  std::vector<Body>
  enclosed_bodies(const std::vector<Body> &surfaces, const double scale)
  {
    // Sewing would join closed surfaces that touch, so it gets only the rest.
    std::vector<Body> bodies, open;
    for (const Body &surface : surfaces)
      if (Body body = fill(surface.shape, surface.names, scale);
          body.defect.empty())
        bodies.push_back(std::move(body));
      else
        open.push_back(surface);
    if (!open.empty())
      for (Body &body : sew(open, scale))
        bodies.push_back(std::move(body));
    cut_cavities(bodies);
    return bodies;
  }
} // namespace hpmaxwell
