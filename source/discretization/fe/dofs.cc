#include <hpmaxwell/discretization/dofs.h>

#include <deal.II/fe/fe_nothing.h>

#include <set>

#include "common_modes.h"

namespace hpmaxwell
{
  namespace
  {
    template <int dim>
    void
    check_cells(const MeshOf<dim> &mesh, const Space &space)
    {
      const auto ids = space.topology->ids.begin();
      if (!std::equal(
            mesh.cells().begin(), mesh.cells().end(), ids, ids + space.n_cells))
        throw InputError("the space does not lie on the mesh as it is now");
    }

    template <int dim>
    std::vector<Extents>
    own_extents(const MeshOf<dim> &mesh, const Space &space)
    {
      check_cells(mesh, space);
      std::vector<Extents> extents(space.n_cells);
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        extents[c] = space.layout(c).is_whole() ? space.n(c) : Extents();
      return extents;
    }
  } // namespace

  template <int dim>
  FieldDoFs<dim>::FieldDoFs(MeshOf<dim>                &mesh,
                            const Space                &space,
                            const std::vector<Extents> &further)
    : FieldDoFs(mesh, own_extents(mesh, space), further)
  {
  }

  template <int dim>
  FieldDoFs<dim>::FieldDoFs(MeshOf<dim>                &mesh,
                            const std::vector<Extents> &extents,
                            const std::vector<Extents> &further)
    : mesh(mesh)
    , handler(mesh.triangulation())
  {
    AssertDimension(extents.size(), mesh.cells().size());
    std::set<Extents> distinct(extents.begin(), extents.end());
    distinct.insert(further.begin(), further.end());
    in_use.assign(distinct.begin(), distinct.end());
    for (const std::vector<Extents> &theirs : mesh.communicator.gather(in_use))
      distinct.insert(theirs.begin(), theirs.end());
    in_use.assign(distinct.begin(), distinct.end());

    for (const Extents &n : in_use)
      if (n_entries(n) == 0)
        elements.push_back(dealii::FE_Nothing<dim>());
      else
        {
          typename FE_Legendre<dim>::Degrees degrees;
          for (unsigned int d = 0; d < dim; ++d)
            degrees[d] = n[d] - 1;
          elements.push_back(FE_Legendre<dim>(degrees));
        }
    for (const auto &cell : handler.active_cell_iterators())
      if (cell->is_locally_owned())
        cell->set_active_fe_index(fe_index(extents[mesh.number(*cell)]));
    distribute();
  }

  template <int dim>
  unsigned int
  FieldDoFs<dim>::fe_index(const Extents &n) const
  {
    const auto found = std::lower_bound(in_use.begin(), in_use.end(), n);
    if (found == in_use.end() || *found != n)
      throw InputError("the collection holds no element of these degrees");
    return found - in_use.begin();
  }

  template <int dim>
  std::vector<Extents>
  FieldDoFs<dim>::extents() const
  {
    std::vector<Extents> all(mesh.cells().size());
    for (const auto &cell : handler.active_cell_iterators())
      if (cell->is_locally_owned())
        all[mesh.number(*cell)] = in_use[cell->active_fe_index()];
    return all;
  }

  template <int dim>
  void
  FieldDoFs<dim>::distribute()
  {
    handler.distribute_dofs(elements);
  }

  template <int dim>
  void
  FieldDoFs<dim>::match(const Space       &space,
                        const unsigned int block,
                        const Visitor     &visit) const
  {
    check_cells(mesh, space);
    std::vector<dealii::types::global_dof_index> dofs;
    Pairs                                        pairs;
    for (const auto &cell : handler.active_cell_iterators())
      if (const std::uint32_t c = mesh.number(*cell);
          c < space.n_cells && space.layout(c).is_whole() &&
          block < space.n_blocks(c))
        {
          const Extents &n = in_use[cell->active_fe_index()];
          dofs.resize(n_entries(n));
          cell->get_dof_indices(dofs);
          pairs.clear();
          for_common_modes(space.n(c), n, [&](unsigned int i, unsigned int j) {
            pairs.emplace_back(i, dofs[j]);
          });
          visit(c, pairs);
        }
  }

  template class FieldDoFs<1>;
  template class FieldDoFs<2>;
  template class FieldDoFs<3>;
} // namespace hpmaxwell
