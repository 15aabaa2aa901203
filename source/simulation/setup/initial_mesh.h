#pragma once

#include <hpmaxwell/adaptivity/demand.h>

#include "discretization/fe/memory_estimate.h"
#include "discretization/parallel/cell_batch.h"
#include "simulation/meshing/mesh_plan.h"

namespace hpmaxwell
{
  /// The mesh that the user asks for: the root cells, cut along the geometry
  /// and within the subsections "Refinement NAME".
  class InitialMesh
  {
  public:
    /// Refuses a mesh that is plainly too large. The arguments must outlive it.
    InitialMesh(const CaseDescription &description,
                const Grid            &grid,
                const MeshPlan        &plan,
                const Communicator    &communicator,
                const SolverSettings  &solver,
                bool                   anisotropic);

    /// The root cells alone.
    std::unique_ptr<Mesh>
    roots(const Geometry &geometry) const
    {
      return Mesh::create(geometry, communicator, kind);
    }

    /// Cuts them as asked, and returns the space, whose degrees are at least
    /// @p least_degree outside the regions that name one.
    std::shared_ptr<const Space>
    refine(Mesh &mesh, unsigned int least_degree = 0) const;

    /// Bisects until each cell is as fine as those of @p batches, from any
    /// process, that it overlaps.
    void
    reproduce(Mesh &mesh, const std::vector<CellBatch> &batches) const;

    /// The highest degree of the plan and the regions.
    unsigned int
    highest_degree() const;

    /// The memory that a run on @p space will take, with the program itself.
    double
    foreseen_bytes(const Space &space) const;

    /// What is left of that without the program and the means to step: the
    /// cells with their matrices, and one field.
    double
    resting_bytes(const Space &space) const;

    /// What the monitors take, and any other pass that is still held. It counts
    /// against the limit, and in foreseen_bytes().
    double reserved_bytes = 0;

    /// What the regions demand, for adaptivity.
    std::vector<Demand> regions;

    const MeshPlan &plan;

  private:
    void
    bisect(Mesh                      &mesh,
           const std::vector<Demand> &demands,
           bool                       with_geometry) const;
    void
    check_size(double             n_cells,
               double             n_modes,
               const Place       &where,
               const std::string &entry,
               double             of_matrices = 0,
               double             of_buffers  = 0) const;
    double
    buffer_bytes(const Topology &topology, const ModesOfCell &n) const;

    const Grid           &grid;
    const Communicator   &communicator;
    const SolverSettings &solver;
    const Place           place;      ///< Of the subsection "Mesh".
    const bool            has_frames; ///< Whether their buffers count.
    Mesh::Kind            kind;
    std::vector<bool>     names_degree; ///< By region.
  };
} // namespace hpmaxwell
