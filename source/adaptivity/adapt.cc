#include <hpmaxwell/adaptivity/adapt.h>

#include <cassert>
#include <optional>
#include <utility>

#include "adaptivity/marking/coarsening.h"
#include "adaptivity/transfer/solution_transfer.h"
#include "adaptivity/transfer/transfer.h"
#include "discretization/fe/memory_estimate.h"
#include "discretization/parallel/memory.h"

namespace hpmaxwell
{
  namespace
  {
    /// One call of adapt(). It changes the cells first and the degrees second.
    /// The field stays on the old space until both are known, and is then
    /// projected once, so no intermediate mesh loses anything.
    class Adapter
    {
    public:
      Adapter(Mesh                        &mesh,
              Field                       &field,
              const std::vector<Demand>   &demands,
              const AdaptationSettings    &settings,
              const std::function<void()> &release)
        : mesh(mesh)
        , communicator(mesh.communicator)
        , field(field)
        , old(field.shared_space())
        , settings(settings)
        , release(release)
        , source(mesh, demands, settings.limits, true)
      {
      }

      Adaptation
      run()
      {
        result.before = result.after = field.norm_square();

        // Merges may use half of the allowance. Lower degrees get what is left.
        targets = targets_for(*old->topology);
        change_cells(
          choose_merges(mesh, field, targets, settings.allowance / 2));
        const std::shared_ptr<const Topology> topology = mesh.topology();
        if (topology != old->topology)
          targets = targets_for(*topology);
        if (!fits_memory(topology->ids, false))
          for (CellTarget &target : targets)
            target.min_degree = {};

        const std::vector<Extents> extents = choose_extents(
          *topology, field, targets, settings.allowance, result.discarded);
        assert(result.discarded >= 0);

        // If the cells are the same, only a change of degree needs a new space.
        bool differs = false, raises = false;
        for (std::uint32_t c = 0; c < old->n_cells && topology == old->topology;
             ++c)
          for (unsigned int d = 0; d < 3; ++d)
            {
              differs = differs || extents[c][d] != old->n(c)[d];
              raises  = raises || extents[c][d] > old->n(c)[d];
            }
        result.refined = communicator.any(raises) || result.refined;
        if (communicator.any(differs) || result.changed)
          {
            begin_change();
            field =
              settings.use_solution_transfer ?
                replay(extents) :
                transfer(field, std::make_shared<Space>(topology, extents));
            check_energy();
          }
        return result;
      }

    private:
      /// Lets the caller free what is tied to the old space, before the first
      /// change takes memory for the new one.
      void
      begin_change()
      {
        if (!std::exchange(result.changed, true) && release)
          release();
      }

      double
      speed(const Topology &topology, const std::uint32_t cell) const
      {
        return topology.material(cell).metal ? 0 : topology.speed(cell);
      }

      std::vector<CellTarget>
      targets_for(const Topology &topology)
      {
        return source.of(
          mesh.cells(),
          topology.index,
          [&](const std::uint32_t c) { return speed(topology, c); },
          false);
      }

      /// Whether the memory limit allows the targets of the cells @p ids. With
      /// @p with_cuts, the bisections that they ask for are counted too.
      bool
      fits_memory(const std::vector<CellId> &ids, const bool with_cuts)
      {
        if (std::isinf(settings.memory))
          return true;

        // The cells, the modes, and the bytes of the matrices of cut cells.
        double sums[3] = {};
        for (std::size_t c = 0; c < targets.size(); ++c)
          {
            const unsigned int parts =
              with_cuts && targets[c].refine_axes ?
                1U << (mesh.kind.anisotropic ?
                         __builtin_popcount(targets[c].refine_axes) :
                         old->grid.dim) :
                1;
            Extents n = old->n(old->topology->index.any(ids[c]));
            for (unsigned int d = 0; d < 3 && n[0] > 0; ++d)
              n[d] =
                parts > 1 ?
                  targets[c].min_degree[d] + 1 :
                  std::max<unsigned int>(n[d], targets[c].min_degree[d] + 1);
            sums[0] += parts;
            sums[1] +=
              parts * CellLayout(mesh.geometry, ids[c], n[0] == 0).n_modes(n);
            sums[2] += mesh.geometry.matrix_bytes(ids[c], n);
          }
        communicator.sum(sums, 3);

        // The matrices of edges and lossy walls are dear to foresee. They count
        // with their present size, so their growth shows in the next
        // adaptation.
        if (!of_metal)
          of_metal = metal_bytes(*old->topology, [&](const std::uint32_t c) {
            return old->n(c);
          });
        const double bytes = bytes_needed(old->grid,
                                          communicator,
                                          sums[0],
                                          sums[1],
                                          field.precision()) +
                             sums[2] + *of_metal;
        const bool fits =
          counted_bytes(bytes, old->grid, communicator) <= settings.memory;
        result.out_of_memory = result.out_of_memory || !fits;
        return fits;
      }

      /// Bisects and merges cells. The mesh changes by one level at a time, so
      /// a demand for several levels takes several rounds. The merges go with
      /// the last round, so that no later one undoes them.
      void
      change_cells(const std::vector<bool> &merges)
      {
        for (bool last = false; !last;)
          {
            const std::vector<CellId> &ids = mesh.cells();
            const auto any_target = [&](std::uint8_t CellTarget::*axes) {
              return communicator.any(
                std::any_of(targets.begin(),
                            targets.end(),
                            [&](const CellTarget &w) { return w.*axes; }));
            };
            const bool cuts =
              any_target(&CellTarget::refine_axes) && fits_memory(ids, true);
            last = !cuts || !any_target(&CellTarget::refine_again);

            std::vector<Mesh::Flag> flags(ids.size());
            bool                    merging = false;
            for (std::size_t c = 0; c < ids.size(); ++c)
              {
                flags[c].cut = cuts ? targets[c].refine_axes : 0;

                // A cell merges only if the earlier rounds have left it as it
                // was.
                if (const std::uint32_t before =
                      last ? old->topology->index.any(ids[c]) : 0;
                    last && merges[before] &&
                    old->topology->ids[before] == ids[c])
                  merging = flags[c].merge = true;
              }
            if (!communicator.any(merging) && !cuts)
              return;
            result.refined = result.refined || cuts;
            begin_change();
            change_mesh(flags);
            if (!last)
              targets = source.of(
                ids,
                CellIndex(old->grid, ids),
                [&](const std::uint32_t c) {
                  return speed(*old->topology,
                               old->topology->index.any(ids[c]));
                },
                true);
          }
      }

      /// Carries out one round. deal.II's SolutionTransfer cannot skip the
      /// intermediate meshes, so with it a copy of the field follows each
      /// round. Cells that are to merge first get the highest degree, so that
      /// their parent loses no more than the direct projection would. replay()
      /// lowers the degrees at the end.
      void
      change_mesh(const std::vector<Mesh::Flag> &flags)
      {
        if (!settings.use_solution_transfer)
          return mesh.change(flags);
        const Field                  &current = copy ? *copy : field;
        std::vector<Extents>          extents(flags.size());
        const std::vector<CellTarget> all =
          targets_for(*current.space().topology);
        for (std::size_t c = 0; c < flags.size(); ++c)
          for (unsigned int d = 0; d < 3; ++d)
            extents[c][d] = std::max<unsigned int>(
              current.space().n(c)[d],
              flags[c].merge && d < old->grid.dim ?
                std::max<unsigned int>(settings.limits.max_degree,
                                       all[c].min_degree[d]) +
                  1 :
                0);
        copy = change_with_solution_transfer(
          mesh,
          flags,
          change_degrees_with_solution_transfer(mesh, current, extents));
      }

      Field
      replay(const std::vector<Extents> &extents)
      {
        return change_degrees_with_solution_transfer(mesh,
                                                     copy ? *copy : field,
                                                     extents);
      }

      /// An orthogonal projection cannot add energy, so a gain beyond round-off
      /// is a fault.
      void
      check_energy()
      {
        result.after = field.norm_square();

        // Two losses are not predicted: the edge functions of two meshes are
        // not nested, so even refining loses a little, and coarsening does not
        // look at the states of dispersive media. In these cases the measured
        // loss counts. It is taken as at least the round-off of the two sums,
        // so that the result does not depend on their order.
        if (old->edges() || old->grid.model.scene.media().has_poles)
          result.discarded = std::max(
            {result.discarded,
             result.before - result.after,
             16 * std::numeric_limits<double>::epsilon() * result.before});
        if (!(result.after <=
              result.before *
                (1 +
                 (field.precision() == Precision::in_double ? 1e-12 : 1e-6))))
          throw RunError(
            message("adapting the mesh has raised the energy by the part ",
                    result.after / result.before - 1));
      }

      Mesh                              &mesh;
      const Communicator                &communicator;
      Field                             &field;
      const std::shared_ptr<const Space> old;
      const AdaptationSettings          &settings;
      const std::function<void()>       &release;
      CellTargets                        source;
      std::vector<CellTarget>            targets;
      std::optional<Field>               copy;
      Adaptation                         result;

      std::optional<double> of_metal; ///< The old space's metal_bytes().
    };
  } // namespace

  Adaptation
  adapt(Mesh                        &mesh,
        Field                       &field,
        const std::vector<Demand>   &demands,
        const AdaptationSettings    &settings,
        const std::function<void()> &release)
  {
    return Adapter(mesh, field, demands, settings, release).run();
  }
} // namespace hpmaxwell
