#include "solution_transfer.h"

#include <hpmaxwell/discretization/deal_ii_version.h>
#include <hpmaxwell/discretization/dofs.h>

#include <deal.II/lac/la_parallel_vector.h>

#include <deal.II/numerics/solution_transfer.h>

#include <list>
#include <set>

#include "discretization/edge_functions/edge_sampling.h"
#include "transfer.h"

namespace hpmaxwell
{
  namespace
  {
    using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

    /// The serial SolutionTransfer fills a table with the square of the modes
    /// of all elements in the collection. This many make 32 MB.
    constexpr unsigned int max_collection_modes = 2048;

    /// The most modes along each axis among the own cells that overlap @p id.
    Extents
    highest_extents(const Space &space, const CellId &id)
    {
      Extents n{};
      space.topology->index.for_each(id.span(), [&](const std::uint32_t c) {
        for (unsigned int d = 0; d < 3 && c < space.n_cells; ++d)
          n[d] = std::max(n[d], space.n(c)[d]);
      });
      return n;
    }

    /// The elements that one change needs.
    struct Plan
    {
      std::vector<Extents> present; ///< For each own cell.
      std::vector<Extents> future;  ///< Likewise, or empty if they stay.
      std::vector<Extents> further; ///< Of merged cells and in the future.

      /// Gives each cell its highest degree along every axis if the collection
      /// would be too large, which leaves eight elements. The basis is
      /// hierarchical, so the added modes do not affect the others.
      void
      limit_collection(const Space &space)
      {
        std::set<Extents> distinct(present.begin(), present.end());
        distinct.insert(further.begin(), further.end());
        unsigned int modes = 0;
        for (const Extents &n : distinct)
          modes += n_entries(n);
        if (space.communicator.any(modes > max_collection_modes))
          for (std::vector<Extents> *list : {&present, &future, &further})
            for (Extents &n : *list)
              std::fill_n(n.begin(),
                          space.grid.dim,
                          *std::max_element(n.begin(), n.end()));
      }

      /// The same with no modes in the cells that lack a block.
      Plan
      for_block(const Space &space, const unsigned int block) const
      {
        Plan part = *this;
        for (std::uint32_t c = 0; c < space.n_cells; ++c)
          if (!space.layout(c).is_whole() || space.n_blocks(c) <= block)
            {
              part.present[c] = {};
              if (!future.empty())
                part.future[c] = {};
            }
        return part;
      }
    };

    /// Takes one block of all cells through a change of the mesh.
    template <int dim>
    class BlockTransfer
    {
    public:
      BlockTransfer(MeshOf<dim>       &mesh,
                    const Plan        &plan,
                    const Field       &field,
                    const unsigned int block)
        : block(block)
        , dofs(mesh, plan.present, plan.further)
        , before(dofs.template to_vectors<Vector>(field, block))
      {
        dealii::DoFHandler<dim> &handler = dofs.dof_handler();
        if (!plan.future.empty() && handler.has_hp_capabilities())
          for (const auto &cell : handler.active_cell_iterators())
            if (cell->is_locally_owned())
              cell->set_future_fe_index(
                dofs.fe_index(plan.future[mesh.number(*cell)]));
        if (mesh.communicator.size == 1)
          serial.emplace(handler);
        else
          distributed.emplace(handler);
      }

      void
      prepare()
      {
        if (serial)
          serial->prepare_for_coarsening_and_refinement(before);
        if constexpr (dim > 1)
          if (distributed)
            distributed->prepare_for_coarsening_and_refinement(
              addresses<const Vector>(before));
      }

      void
      finish(Field &result)
      {
        dofs.distribute();
        std::vector<Vector> after = dofs.template zero_vectors<Vector>();
        if (serial)
          deal_ii_version::interpolate(*serial, before, after);
        if constexpr (dim > 1)
          if (distributed)
            {
              std::vector<Vector *> targets = addresses<Vector>(after);
              distributed->interpolate(targets);
            }
        before.clear();
        dofs.to_field(after, result, block);
      }

    private:
      template <typename Target>
      static std::vector<Target *>
      addresses(std::vector<Vector> &vectors)
      {
        std::vector<Target *> all;
        for (Vector &vector : vectors)
          all.push_back(&vector);
        return all;
      }

      using Serial = dealii::SolutionTransfer<dim, Vector>;
      using Distributed =
        deal_ii_version::DistributedSolutionTransfer<dim, Vector>;

      const unsigned int         block;
      FieldDoFs<dim>             dofs;
      std::vector<Vector>        before;
      std::optional<Serial>      serial;
      std::optional<Distributed> distributed;
    };

    /// Takes all blocks through it. Each has a DoFHandler of its own, so the
    /// later ones cost memory in the absorbing layers only.
    template <int dim>
    class FieldTransfer : public Mesh::Observer
    {
    public:
      FieldTransfer(MeshOf<dim> &mesh, Plan plan, const Field &field)
        : mesh(mesh)
        , field(field)
        , extents(plan.future)
      {
        const Space &space    = field.space();
        unsigned int n_blocks = 0;
        for (std::uint32_t c = 0; c < space.n_cells; ++c)
          n_blocks = std::max(n_blocks, space.n_blocks(c));
        n_blocks = space.communicator.max(n_blocks);

        plan.limit_collection(space);
        for (unsigned int b = 0; b < n_blocks; ++b)
          blocks.emplace_back(mesh, plan.for_block(space, b), field, b);
      }

      void
      before_change() override
      {
        for (BlockTransfer<dim> &block : blocks)
          block.prepare();
      }

      void
      after_change() override
      {
        if (extents.empty())
          for (const CellId &id : mesh.cells())
            extents.push_back(highest_extents(field.space(), id));
        result.emplace(std::make_shared<Space>(mesh.topology(), extents),
                       field.precision());
        for (BlockTransfer<dim> &block : blocks)
          block.finish(*result);
        // deal.II has no finite element for these.
        for (std::uint32_t c = 0; c < result->space().n_cells; ++c)
          {
            transfer_elements(field, *result, c);
            transfer_edges(field, *result, c);
          }
        finish_edge_transfer(field, *result);
      }

      static Field
      run(Mesh                          &mesh,
          const std::vector<Mesh::Flag> &flags,
          const Plan                    &plan,
          const Field                   &field)
      {
        FieldTransfer transfer(dynamic_cast<MeshOf<dim> &>(mesh), plan, field);
        mesh.change(flags, &transfer);
        return std::move(transfer.result.value());
      }

    private:
      MeshOf<dim>                  &mesh;
      const Field                  &field;
      std::vector<Extents>          extents;
      std::list<BlockTransfer<dim>> blocks;
      std::optional<Field>          result;
    };

    Field
    transfer(Mesh                          &mesh,
             const std::vector<Mesh::Flag> &flags,
             Plan                           plan,
             const Field                   &field)
    {
      const Space &space = field.space();
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        plan.present.push_back(space.n(c));
      const auto run = space.grid.dim == 1 ? FieldTransfer<1>::run :
                       space.grid.dim == 2 ? FieldTransfer<2>::run :
                                             FieldTransfer<3>::run;
      return run(mesh, flags, plan, field);
    }

    void
    check_sizes(const Mesh &mesh, const Space &space, const std::size_t entries)
    {
      if (mesh.communicator.any(space.n_cells != mesh.cells().size() ||
                                entries != space.n_cells))
        throw InputError("a transfer needs a field on the mesh as it is now, "
                         "and one entry for each own cell");
    }
  } // namespace

  Field
  change_with_solution_transfer(Mesh                          &mesh,
                                const std::vector<Mesh::Flag> &flags,
                                const Field                   &field)
  {
    const Space    &space    = field.space();
    const Topology &topology = *space.topology;
    check_sizes(mesh, space, flags.size());

    std::vector<Mesh::Flag> allowed = flags;
    std::set<Extents>       merged;
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      if (flags[c].merge && mesh.family(c))
        {
          const CellId parent = topology.ids[c].parent(mesh.family(c));
          topology.index.for_each(parent.span(), [&](const std::uint32_t s) {
            if (topology.materials[s] != topology.materials[c])
              allowed[c].merge = false;
          });
          if (allowed[c].merge)
            merged.insert(highest_extents(space, parent));
        }
    return transfer(mesh,
                    allowed,
                    {{}, {}, {merged.begin(), merged.end()}},
                    field);
  }

  Field
  change_degrees_with_solution_transfer(Mesh                       &mesh,
                                        const Field                &field,
                                        const std::vector<Extents> &extents)
  {
    const Space &space = field.space();
    check_sizes(mesh, space, extents.size());

    std::vector<Extents> future = extents;
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      if (space.n_blocks(c) == 0)
        future[c] = {};
    return transfer(mesh,
                    std::vector<Mesh::Flag>(space.n_cells),
                    {{}, future, future},
                    field);
  }
} // namespace hpmaxwell
