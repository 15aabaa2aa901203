#pragma once

#include <hpmaxwell/model/faceting.h>

#include <TopoDS_Shape.hxx>

#include <map>
#include <optional>
#include <set>

#include "brep_facets.h"

namespace hpmaxwell
{
  /**
   * Solids, by their numbers, that are faceted together.
   *
   * Two meshes of one curved face cross each other, and leave slivers between
   * them that would set the time step. So solids that touch or overlap are
   * first imprinted on each other, by OpenCASCADE's general fuse: a face that
   * they share becomes one face, and has one mesh. The others, and those
   * for which that fails, are left to be meshed alone.
   */
  class SolidGroup
  {
  public:
    explicit SolidGroup(const std::map<std::size_t, TopoDS_Shape> &solids);

    /// Whether a @p solid has been imprinted with another.
    bool
    is_joined(std::size_t solid) const;

    /// The surface of the union of some solids.
    struct Mesh
    {
      std::set<std::size_t> solids;
      std::vector<Facet>    facets;
    };

    /// That of the @p chosen solids which are joined, and whose common mesh
    /// closes. Calls with the same @p fineness give equal facets for a shared
    /// face.
    Mesh
    mesh(const std::set<std::size_t> &chosen, const Fineness &fineness);

    /// The solids that lie beside others, but whose imprint has failed.
    std::set<std::size_t> failures;

  private:
    /// Solids that have been imprinted on each other.
    struct Cluster
    {
      /// The pieces of each solid. Where solids overlap, they share a piece.
      std::map<std::size_t, std::vector<TopoDS_Shape>> pieces;

      /// The last mesh, which the next object is likely to ask for.
      std::optional<BrepFacets> mesh = {};
    };

    void
    add_clusters(const std::map<std::size_t, TopoDS_Shape> &solids);

    std::vector<Cluster>               clusters;
    std::map<std::size_t, std::size_t> cluster_of; ///< By joined solid.
  };
} // namespace hpmaxwell
