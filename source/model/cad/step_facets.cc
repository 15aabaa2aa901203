#include "step_facets.h"

#include <hpmaxwell/model/errors.h>

#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <map>

namespace hpmaxwell
{
  namespace
  {
    Point
    to_point(const gp_Pnt &point)
    {
      return {point.X(), point.Y(), point.Z()};
    }

    /// What one face asks of a vertex: to move by @p offset along @p normal.
    struct Shift
    {
      Point  normal; ///< Until the face is done, both are weighted by area.
      double offset  = 0;
      double area    = 0;
      bool   is_flat = false;
    };

    /// Triangles by the numbers of their vertices, which faces share.
    struct WeldedSurface
    {
      unsigned int
      number(const Point &point)
      {
        const auto [place, is_new] =
          numbers.try_emplace(point, vertices.size());
        if (is_new)
          {
            vertices.push_back(point);
            shifts.emplace_back();
          }
        return place->second;
      }

      std::map<Point, unsigned int>            numbers;
      std::vector<Point>                       vertices;
      std::vector<std::vector<Shift>>          shifts; ///< By vertex.
      std::vector<std::array<unsigned int, 3>> triangles;
    };

    void
    add_face(const TopoDS_Face &face, WeldedSurface &surface)
    {
      TopLoc_Location location;
      const Handle(Poly_Triangulation) &mesh =
        BRep_Tool::Triangulation(face, location);
      if (mesh.IsNull())
        {
          Bnd_Box box;
          BRepBndLib::Add(face, box);
          throw InputError(message("the face around ",
                                   0.5 * (to_point(box.CornerMin()) +
                                          to_point(box.CornerMax())),
                                   " mm is broken, and cannot be meshed"));
        }

      const BRepAdaptor_Surface     exact(face);
      const bool                    is_flat = exact.GetType() == GeomAbs_Plane;
      std::map<unsigned int, Shift> shifts;
      for (int t = 1; t <= mesh->NbTriangles(); ++t)
        {
          std::array<int, 3> nodes{};
          mesh->Triangle(t).Get(nodes[0], nodes[1], nodes[2]);
          if (face.Orientation() == TopAbs_REVERSED)
            std::swap(nodes[1], nodes[2]);
          std::array<unsigned int, 3> corners{};
          Facet                       facet;
          for (unsigned int v = 0; v < 3; ++v)
            corners[v] = surface.number(
              facet[v] = to_point(mesh->Node(nodes[v]).Transformed(location)));
          if (corners[0] == corners[1] || corners[1] == corners[2] ||
              corners[2] == corners[0])
            continue;
          surface.triangles.push_back(corners);

          // The midpoints of the edges give the mean height of a quadratic cap.
          const Point normal = cross(facet[1] - facet[0], facet[2] - facet[0]);
          double      height = 0;
          for (unsigned int v = 0; v < 3 && !is_flat; ++v)
            {
              const gp_XY middle = (mesh->UVNode(nodes[v]).XY() +
                                    mesh->UVNode(nodes[(v + 1) % 3]).XY()) /
                                   2;
              height +=
                dot(to_point(exact.Value(middle.X(), middle.Y())) - facet[v],
                    normal) /
                3;
            }
          for (const unsigned int corner : corners)
            {
              Shift &shift = shifts[corner];
              shift        = {shift.normal + normal,
                              shift.offset + height,
                              shift.area + norm(normal),
                              is_flat};
            }
        }
      for (const auto &[vertex, shift] : shifts)
        if (norm(shift.normal) > 0)
          surface.shifts[vertex].push_back(
            {1 / norm(shift.normal) * shift.normal,
             shift.offset / shift.area,
             1,
             is_flat});
    }

    /// The move that suits the curved faces at a vertex, and keeps it in the
    /// flat ones.
    Point
    displacement(const std::vector<Shift> &shifts)
    {
      std::vector<Point> fixed;
      const auto         free_part = [&](Point direction) {
        for (const Point &normal : fixed)
          direction = direction - dot(direction, normal) * normal;
        return direction;
      };
      for (const Shift &shift : shifts)
        if (const Point normal = free_part(shift.normal);
            shift.is_flat && norm(normal) > 1e-6)
          fixed.push_back(1 / norm(normal) * normal);

      // A few steps of descent solve for faces that meet at an angle, and stay
      // small where faces are tangent and ask for different things.
      Point move;
      for (unsigned int step = 0; step < 8; ++step)
        {
          Point sum;
          for (const Shift &shift : shifts)
            sum = sum + (shift.offset - dot(move, shift.normal)) * shift.normal;
          move = move + 1.0 / shifts.size() * free_part(sum);
        }
      return move;
    }

    void
    check_is_closed(const WeldedSurface &surface)
    {
      std::map<std::pair<unsigned int, unsigned int>, int> balance;
      for (const auto &corners : surface.triangles)
        for (unsigned int v = 0; v < 3; ++v)
          balance[std::minmax(corners[v], corners[(v + 1) % 3])] +=
            corners[v] < corners[(v + 1) % 3] ? 1 : -1;
      for (const auto &[edge, sum] : balance)
        if (sum != 0)
          throw InputError(
            message("the surface is open at the edge from ",
                    surface.vertices[edge.first],
                    " to ",
                    surface.vertices[edge.second],
                    " mm. Heal the model, and export it as a solid"));
    }
  } // namespace

  std::vector<Facet>
  solid_facets(const TopoDS_Shape &solid,
               const double        angle,
               const double        deflection)
  {
    // A shape keeps its mesh, so the copy makes each call independent of the
    // last.
    const TopoDS_Shape    copy = BRepBuilderAPI_Copy(solid).Shape();
    IMeshTools_Parameters settings;
    settings.Deflection = settings.DeflectionInterior = deflection;
    // OpenCASCADE's chords turn by half the angle that it is given.
    settings.Angle = settings.AngleInterior = 2 * angle;
    const BRepMesh_IncrementalMesh mesher(copy, settings);

    WeldedSurface surface;
    for (TopExp_Explorer face(copy, TopAbs_FACE); face.More(); face.Next())
      add_face(TopoDS::Face(face.Current()), surface);
    check_is_closed(surface);

    for (std::size_t v = 0; v < surface.vertices.size(); ++v)
      if (!surface.shifts[v].empty())
        surface.vertices[v] =
          surface.vertices[v] + displacement(surface.shifts[v]);
    std::vector<Facet> facets;
    for (const auto &[a, b, c] : surface.triangles)
      facets.push_back(
        {surface.vertices[a], surface.vertices[b], surface.vertices[c]});
    return facets;
  }
} // namespace hpmaxwell
