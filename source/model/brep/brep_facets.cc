#include "brep_facets.h"

#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp.hxx>
#include <TopoDS.hxx>

#include <algorithm>
#include <map>

#include "opencascade.h"

namespace hpmaxwell
{
  namespace
  {
    /// What one face asks of a vertex: to move by @p offset along @p normal.
    struct Shift
    {
      Point  normal; ///< Until the face is done, both are weighted by area.
      double offset  = 0;
      double area    = 0;
      bool   is_flat = false;
    };

    /// The vertices of the faces, numbered so that equal ones are one.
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

      std::map<Point, unsigned int>   numbers;
      std::vector<Point>              vertices;
      std::vector<std::vector<Shift>> shifts; ///< By vertex.
    };

    /// The triangles of a meshed @p face, turned as its surface is.
    std::vector<Corners>
    add_face(const TopoDS_Face &face,
             WeldedSurface     &surface,
             const bool         is_former)
    {
      TopLoc_Location location;
      const Handle(Poly_Triangulation) &mesh =
        BRep_Tool::Triangulation(face, location);
      if (mesh.IsNull())
        return {};

      std::vector<Corners>          triangles;
      const BRepAdaptor_Surface     exact(face);
      const bool                    is_flat = exact.GetType() == GeomAbs_Plane;
      std::map<unsigned int, Shift> shifts;
      for (int t = 1; t <= mesh->NbTriangles(); ++t)
        {
          std::array<int, 3> nodes{};
          mesh->Triangle(t).Get(nodes[0], nodes[1], nodes[2]);
          Corners corners{};
          Facet   facet;
          for (unsigned int v = 0; v < 3; ++v)
            corners[v] = surface.number(
              facet[v] = to_point(mesh->Node(nodes[v]).Transformed(location)));
          if (corners[0] == corners[1] || corners[1] == corners[2] ||
              corners[2] == corners[0])
            continue;
          triangles.push_back(corners);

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
                              shift.area + norm(normal)};
            }
        }
      for (const auto &[vertex, shift] : shifts)
        if (is_flat && !is_former)
          {
            // The edges of a face lie in it only to the model's tolerance.
            const gp_Ax1 axis   = exact.Plane().Axis();
            const Point  normal = to_point(axis.Direction().XYZ());
            const Point &point  = surface.vertices[vertex];
            const double offset =
              dot(to_point(axis.Location()) - point, normal);
            const bool is_round_off = std::abs(offset) < 1e-11 * norm(point);
            surface.shifts[vertex].push_back(
              {normal, is_round_off ? 0 : offset, 1, true});
          }
        else if (norm(shift.normal) > 0)
          surface.shifts[vertex].push_back(
            {1 / norm(shift.normal) * shift.normal,
             shift.offset / shift.area,
             1,
             is_flat});
      return triangles;
    }

    /// The move that suits the curved faces at a vertex, and puts it in the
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
      Point move;
      for (const Shift &shift : shifts)
        if (const Point normal = free_part(shift.normal);
            shift.is_flat && norm(normal) > 1e-6)
          {
            fixed.push_back(1 / norm(normal) * normal);
            // Planes that are nearly parallel may meet far from the vertex.
            if (norm(normal) > 0.1)
              move = move + (shift.offset - dot(move, shift.normal)) /
                              norm(normal) * fixed.back();
          }

      // A few steps of descent solve for faces that meet at an angle, and stay
      // small where faces are tangent and ask for different things.
      for (unsigned int step = 0; step < 8; ++step)
        {
          Point sum;
          for (const Shift &shift : shifts)
            sum = sum + (shift.offset - dot(move, shift.normal)) * shift.normal;
          move = move + 1.0 / shifts.size() * free_part(sum);
        }
      return move;
    }

  } // namespace

  BrepFacets::BrepFacets(const std::vector<TopoDS_Shape> &solids,
                         const Fineness                  &fineness)
    : fineness(fineness)
  {
    for (const TopoDS_Shape &solid : solids)
      {
        bodies.Add(solid);
        TopExp::MapShapes(solid, TopAbs_FACE, faces);
      }
    // The chords of two edges that come close may cross, and finer ones do not.
    // The sag goes with the square of the angle.
    for (const double factor : {1.0, 0.7, 0.4})
      for (const bool is_second_choice : {false, true})
        {
          mesh(solids,
               {factor * fineness.angle,
                factor * factor * fineness.sag,
                fineness.is_former},
               is_second_choice);
          if (!gap)
            return;
        }
  }

  void
  BrepFacets::mesh(const std::vector<TopoDS_Shape> &solids,
                   const Fineness                  &attempt,
                   const bool                       is_second_choice)
  {
    // A shape keeps its mesh, so the copy makes each call independent of the
    // last.
    const TopoDS_Compound all = compound_of(solids);
    BRepBuilderAPI_Copy   copy(all);
    succeeds([&] { mesh_faces(copy.Shape(), attempt, is_second_choice); });

    WeldedSurface surface;
    triangles.clear();
    for (int f = 1; f <= faces.Extent(); ++f)
      triangles.push_back(add_face(
        TopoDS::Face(copy.ModifiedShape(faces(f)).Oriented(TopAbs_FORWARD)),
        surface,
        fineness.is_former));
    vertices = surface.vertices;

    patches.assign(solids.size(), {});
    gap.reset();
    weld(solids,
         std::min(fineness.sag,
                  2 * BRep_Tool::MaxTolerance(all, TopAbs_VERTEX)));
    for (const TopoDS_Shape &solid : solids)
      close(solid);

    for (std::size_t v = 0; v < vertices.size(); ++v)
      if (!surface.shifts[v].empty())
        vertices[v] = vertices[v] + displacement(surface.shifts[v]);
  }

  void
  BrepFacets::weld(const std::vector<TopoDS_Shape> &solids,
                   const double                     tolerance)
  {
    std::vector<Link> open;
    for (const TopoDS_Shape &solid : solids)
      for (const Link &edge : open_edges(triangles_of({solid})))
        open.push_back(edge);
    const std::vector<unsigned int> to = weld_ends(vertices, open, tolerance);
    for (std::vector<Corners> &face : triangles)
      {
        std::vector<Corners> kept;
        for (const auto &[a, b, c] : face)
          if (to[a] != to[b] && to[b] != to[c] && to[c] != to[a])
            kept.push_back({to[a], to[b], to[c]});
        face = std::move(kept);
      }
  }

  void
  BrepFacets::close(const TopoDS_Shape &solid)
  {
    // A surface that has no triangles at all has no gap either.
    for (const TopoDS_Shape &shell : parts_of(solid, TopAbs_SHELL))
      if (const std::vector<TopoDS_Shape> own = parts_of(shell, TopAbs_FACE);
          std::all_of(own.begin(), own.end(), [&](const TopoDS_Shape &face) {
            return triangles[faces.FindIndex(face) - 1].empty();
          }))
        {
          GProp_GProps properties;
          BRepGProp::SurfaceProperties(shell, properties);
          if (std::abs(properties.Mass()) > fineness.sag * fineness.sag)
            gap = to_point(properties.CentreOfMass());
        }

    const std::vector<Link> open = open_edges(triangles_of({solid}));
    if (const auto found = fill_slits(vertices, open, fineness.sag))
      patches[bodies.FindIndex(solid) - 1] = *found;
    else
      gap = vertices[open[0].first];
  }

  std::vector<Corners>
  BrepFacets::triangles_of(const std::vector<TopoDS_Shape> &solids) const
  {
    // The solids on the two sides of a face have it turned opposite ways.
    std::map<int, int> senses;
    for (const TopoDS_Shape &face : parts_of(compound_of(solids), TopAbs_FACE))
      senses[faces.FindIndex(face) - 1] +=
        (face.Orientation() == TopAbs_FORWARD) -
        (face.Orientation() == TopAbs_REVERSED);
    std::vector<Corners> found;
    for (const TopoDS_Shape &solid : solids)
      for (const Corners &patch : patches[bodies.FindIndex(solid) - 1])
        found.push_back(patch);
    for (const auto &[face, sense] : senses)
      for (const auto &[a, b, c] : triangles[face])
        found.insert(found.end(),
                     std::abs(sense),
                     sense > 0 ? Corners{a, b, c} : Corners{a, c, b});
    return found;
  }

  std::vector<Facet>
  BrepFacets::surface(const std::vector<TopoDS_Shape> &solids) const
  {
    std::vector<Facet> facets;
    for (const auto &[a, b, c] : triangles_of(solids))
      facets.push_back({vertices[a], vertices[b], vertices[c]});
    return facets;
  }
} // namespace hpmaxwell
