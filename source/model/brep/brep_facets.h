#pragma once

#include <TopTools_IndexedMapOfShape.hxx>

#include "mesh_repair.h"
#include "mesher.h"

namespace hpmaxwell
{
  /**
   * One mesh of some solids, which may share faces. Its vertices are moved so
   * that the mean distance from each face is zero.
   *
   * OpenCASCADE meshes face by face, and may leave gaps where edges touch or a
   * face is a sliver. Gaps that are narrower than the mesh's own error are
   * closed. If wider ones remain, the solids are meshed again in other ways.
   */
  class BrepFacets
  {
  public:
    BrepFacets(const std::vector<TopoDS_Shape> &solids,
               const Fineness                  &fineness);

    /// The surface of some of the solids, without the faces between them.
    std::vector<Facet>
    surface(const std::vector<TopoDS_Shape> &solids) const;

    const Fineness fineness;

    /// A point at which the mesh is open, if all of that fails.
    std::optional<Point> gap;

  private:
    void
    mesh(const std::vector<TopoDS_Shape> &solids,
         const Fineness                  &attempt,
         bool                             is_second_choice);

    void
    weld(const std::vector<TopoDS_Shape> &solids, double tolerance);

    void
    close(const TopoDS_Shape &solid);

    std::vector<Corners>
    triangles_of(const std::vector<TopoDS_Shape> &solids) const;

    TopTools_IndexedMapOfShape        faces, bodies;
    std::vector<Point>                vertices;
    std::vector<std::vector<Corners>> triangles; ///< By face, turned forwards.
    std::vector<std::vector<Corners>> patches;   ///< By body.
  };
} // namespace hpmaxwell
