#include "initial_mesh.h"

#include <hpmaxwell/discretization/cut_cells.h>

#include <iomanip>

#include "adaptivity/marking/cell_targets.h"

#include "discretization/parallel/memory.h"
#include "output/vtk/field_patches.h"
#include "output/vtk/parallel_vtu.h"

namespace hpmaxwell
{
  InitialMesh::InitialMesh(const CaseDescription &description,
                           const Grid            &grid,
                           const MeshPlan        &plan,
                           const Communicator    &communicator,
                           const SolverSettings  &solver,
                           const bool             anisotropic)
    : plan(plan)
    , grid(grid)
    , communicator(communicator)
    , solver(solver)
    , place(description.mesh.place)
    , has_frames(description.output.has_frames)
    , kind{anisotropic && grid.dim > 1,
           description.mesh.allows_any_level && grid.dim > 1}
  {
    const std::array<unsigned int, 3> &degree  = plan.degrees;
    const double                       n_roots = grid.n_roots();
    check_size(n_roots,
               n_roots * (degree[0] + 1) * (degree[1] + 1) * (degree[2] + 1),
               place,
               "Root cells");

    for (const RefinementDescription &region : description.mesh.refinements)
      {
        Demand &demand = regions.emplace_back(region.box, 0, 0);
        names_degree.push_back(region.degrees.has_value());
        const auto &levels  = region.levels;
        auto        degrees = region.degrees.value_or(std::array{0U, 0U, 0U});

        demand.region      = demand.region.intersection(grid.model.domain.box);
        const Span span    = grid.span(demand.region);
        double     n_cells = 1, n_modes = 1;
        for (unsigned int d = 0; d < grid.dim; ++d)
          {
            if (demand.region.size()[d] <= 0)
              region.place.fail(
                "Upper corner",
                message("the box is flat along ",
                        "xyz"[d],
                        " or lies outside the domain, so it overlaps no cell"));
            demand.level[d] = levels[d];
            degrees[d]      = plan.raised(degrees[d]);
            demand.need[d].fill(degrees[d]);
            kind.anisotropic = kind.anisotropic || levels[d] != levels[0];
            n_cells *= std::max(1.0,
                                std::ldexp(span.end[d] - span.begin[d],
                                           int(levels[d]) - int(max_level)));
            n_modes *= names_degree.back() ? degrees[d] + 1 : degree[d] + 1;
          }
        check_size(n_cells, n_cells * n_modes, region.place, "Level");
      }
    for (const auto &[box, level] : plan.regions)
      {
        std::fill_n(regions.emplace_back(box, 0, 0).level.begin(),
                    grid.dim,
                    level);
        names_degree.push_back(false);
      }
  }

  unsigned int
  InitialMesh::highest_degree() const
  {
    unsigned int highest =
      *std::max_element(plan.degrees.begin(), plan.degrees.end());
    for (const Demand &region : regions)
      for (const Demand::Degrees &degrees : region.need)
        highest = std::max<unsigned int>(highest, degrees[0]);
    return highest;
  }

  /// Those of frames and of local time steps.
  double
  InitialMesh::buffer_bytes(const Topology    &topology,
                            const ModesOfCell &n) const
  {
    double n_points = 0, at_steps = 0;
    for (std::uint32_t c = 0; c < topology.n_owned; ++c)
      {
        n_points += n_points_in_frame(topology.layouts[c], n(c), grid.dim);
        const Topology::Neighbors others = topology.neighbors(c);
        if (std::any_of(others.begin(),
                        others.end(),
                        [&](const Topology::Neighbor &other) {
                          return topology.ids[other.cell].level !=
                                 topology.ids[c].level;
                        }))
          at_steps += topology.layouts[c].n_shared_modes(n(c));
      }

    // Local steps keep six vectors of the cells where the step changes. Whether
    // they pay is not known yet, so half of that counts.
    return communicator.sum(has_frames *
                              VtuPieces::bytes_needed(communicator, n_points) +
                            solver.local_steps * 3 * at_steps * n_components *
                              number_bytes(solver.precision));
  }

  double
  InitialMesh::foreseen_bytes(const Space &space) const
  {
    const Topology   &topology = *space.topology;
    const ModesOfCell n = [&](const std::uint32_t c) { return space.n(c); };
    double bytes        = program_bytes(grid, communicator) + reserved_bytes;
    bytes += cut_cell_bytes(topology, n);
    bytes += metal_bytes(topology, n);
    bytes += buffer_bytes(topology, n);
    const double n_cells = communicator.sum(space.n_cells);
    return bytes + bytes_needed(grid,
                                communicator,
                                n_cells,
                                communicator.sum(space.n_modes()),
                                solver.precision);
  }

  double
  InitialMesh::resting_bytes(const Space &space) const
  {
    const ModesOfCell n     = [&](const std::uint32_t c) { return space.n(c); };
    double            bytes = cut_cell_bytes(*space.topology, n);
    bytes += metal_bytes(*space.topology, n);
    bytes += bytes_needed(
      grid, communicator, communicator.sum(space.n_cells), 0, solver.precision);
    return bytes + communicator.sum(space.n_modes()) * n_components *
                     number_bytes(solver.precision);
  }

  void
  InitialMesh::check_size(const double       n_cells,
                          const double       n_modes,
                          const Place       &where,
                          const std::string &entry,
                          const double       of_matrices,
                          const double       of_buffers) const
  {
    const double bytes = counted_bytes(
      of_matrices + reserved_bytes +
        bytes_needed(grid, communicator, n_cells, n_modes, solver.precision),
      grid,
      communicator,
      of_buffers);
    if (bytes > solver.memory)
      where.fail(
        entry,
        message(
          std::setprecision(3),
          "at least ",
          n_cells,
          " cells with ",
          n_components * n_modes,
          " unknowns would need ",
          bytes / 1e9,
          " GB of memory",
          reserved_bytes > bytes / 10 ?
            message(
              std::setprecision(3),
              ", of which ",
              reserved_bytes / 1e9,
              " GB are for far fields, other monitors or the pass before") :
            "",
          ", and the limit is ",
          solver.memory / 1e9,
          " GB (Solver/Memory limit)"));
    if (n_cells > 4e8 || n_modes > 2e9 * communicator.size)
      where.fail(entry,
                 message(std::setprecision(3),
                         n_cells,
                         " cells with ",
                         n_components * n_modes,
                         " unknowns pass the limits of 4e8 cells in all and "
                         "1.2e10 unknowns a process"));
  }

  void
  InitialMesh::bisect(Mesh                      &mesh,
                      const std::vector<Demand> &demands,
                      const bool                 with_geometry) const
  {
    while (true)
      {
        const std::vector<CellId>    &ids = mesh.cells();
        const std::vector<CellTarget> targets =
          CellTargets(mesh, demands, {})
            .of(
              ids,
              CellIndex(grid, ids),
              [](std::uint32_t) { return 1; },
              false);
        std::vector<Mesh::Flag> flags(ids.size());
        const double            added =
          communicator.sum(ids.size(), [&](const std::size_t c) {
            flags[c].cut =
              targets[c].refine_axes |
              (with_geometry ? mesh.geometry.needed_cuts(ids[c]) : 0);
            return (1U << __builtin_popcount(flags[c].cut)) - 1;
          });
        if (added == 0)
          return;
        const double n_cells = communicator.sum(ids.size()) + added;
        check_size(n_cells, n_cells, place, "Geometry level");
        mesh.change(flags);
        if (communicator.size > 1)
          mesh.repartition(std::vector<unsigned int>(ids.size(), 1));
      }
  }

  std::shared_ptr<const Space>
  InitialMesh::refine(Mesh &mesh, const unsigned int least_degree) const
  {
    bisect(mesh,
           communicator.rank == 0 ? regions : std::vector<Demand>(),
           true);
    const auto make_space = [&] {
      const std::shared_ptr<const Topology> topology = mesh.topology();
      std::vector<Extents>                  extents(topology->n_owned);
      for (std::size_t r = 0; r < regions.size(); ++r)
        if (names_degree[r])
          topology->index.for_each(
            grid.span(regions[r].region), [&](const std::uint32_t c) {
              for (unsigned int d = 0; d < 3 && c < extents.size(); ++d)
                extents[c][d] =
                  std::max<unsigned int>(extents[c][d],
                                         regions[r].need[d][0] + 1);
            });
      double n_modes = 0;
      for (std::uint32_t c = 0; c < extents.size(); ++c)
        {
          for (unsigned int d = 0; d < 3; ++d)
            if (extents[c][d] == 0)
              extents[c][d] =
                d < grid.dim ?
                  1 + std::max<unsigned int>(
                        std::max(plan.degree(grid, topology->ids[c], d),
                                 least_degree),
                        grid.stretch(topology->ids[c], d).least_degree) :
                  1;
          n_modes += topology->layouts[c].n_modes(extents[c]);
        }
      const ModesOfCell n = [&](const std::uint32_t c) { return extents[c]; };
      check_size(communicator.sum(extents.size()),
                 communicator.sum(n_modes),
                 place,
                 "Degree",
                 cut_cell_bytes(*topology, n) + metal_bytes(*topology, n),
                 buffer_bytes(*topology, n));
      return std::make_shared<const Space>(topology, extents);
    };

    std::shared_ptr<const Space> space = make_space();
    if (communicator.size == 1)
      return space;
    std::vector<unsigned int> weights(space->n_cells);
    for (std::uint32_t c = 0; c < space->n_cells; ++c)
      weights[c] = space->cost(c) + 1;
    mesh.repartition(weights);
    return make_space();
  }

  void
  InitialMesh::reproduce(Mesh                         &mesh,
                         const std::vector<CellBatch> &batches) const
  {
    // One child speaks for its family, with its centre alone: round-off could
    // make its whole box overlap a neighbour.
    std::vector<Demand> demands;
    for (const CellBatch &batch : batches)
      for (const CellId &id : batch.ids)
        if (id.level[0] > 0 &&
            (id.index[0] | id.index[1] | id.index[2]) % 2 == 0)
          {
            Demand &demand = demands.emplace_back();
            demand.region  = {grid.box(id).center(), grid.box(id).center()};
            demand.level   = id.level;
          }
    bisect(mesh, demands, false);
  }
} // namespace hpmaxwell
