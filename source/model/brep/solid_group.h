#pragma once

#include <hpmaxwell/model/faceting.h>

#include <Bnd_Box.hxx>
#include <TopoDS_Shape.hxx>

#include <map>
#include <optional>
#include <set>

#include "brep_facets.h"

namespace hpmaxwell
{
  /// A box around @p solid, which meets that of any solid that it touches.
  Bnd_Box
  contact_box(const TopoDS_Shape &solid);

  /**
   * Solids, by their numbers from 0, that are faceted together.
   *
   * Two meshes of one curved face cross each other, and leave slivers between
   * them that would set the time step. So solids that touch or overlap are
   * first imprinted on each other, by OpenCASCADE's general fuse: a face that
   * they share becomes one face, and has one mesh. Solids for which that fails
   * stay as they are.
   */
  class SolidGroup
  {
  public:
    /// Lengths are in units of @p scale millimetres.
    SolidGroup(const std::map<std::size_t, TopoDS_Shape> &solids, double scale);

    /// Whether one of the @p chosen solids has been imprinted with another.
    bool
    is_joined(const std::set<std::size_t> &chosen) const;

    /// The surface of the union of the @p chosen solids. Calls with the same
    /// @p fineness give equal facets for a shared face.
    std::vector<Facet>
    facets(const std::set<std::size_t> &chosen, const Fineness &fineness);

  private:
    /// Solids that have been imprinted on each other, or a single one.
    struct Cluster
    {
      /// The pieces of each solid. Where solids overlap, they share a piece.
      std::map<std::size_t, std::vector<TopoDS_Shape>> pieces;

      /// The last mesh, which the next object is likely to ask for.
      std::optional<BrepFacets> mesh = {};
    };

    void
    add_clusters(const std::map<std::size_t, TopoDS_Shape> &solids);

    std::vector<Cluster>                      clusters;
    const std::map<std::size_t, TopoDS_Shape> originals;
    const double                              scale;
  };
} // namespace hpmaxwell
