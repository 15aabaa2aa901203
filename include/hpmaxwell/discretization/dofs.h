#pragma once

#include <hpmaxwell/discretization/element.h>
#include <hpmaxwell/discretization/field.h>
#include <hpmaxwell/discretization/mesh_of.h>

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/hp/fe_collection.h>

#include <deal.II/lac/vector.h>

namespace hpmaxwell
{
  /**
   * The unknowns of one component of a Field as deal.II sees them: a DoFHandler
   * with an FE_Legendre on each cell, and FE_Nothing in metal. It follows the
   * mesh through changes as any DoFHandler does, and must not outlive it.
   *
   * VectorType is dealii::Vector<double> on one process, or
   * dealii::LinearAlgebra::distributed::Vector<double> on any number.
   *
   * Use SolutionTransfer from a Mesh::Observer, which Mesh::change() calls.
   */
  template <int dim>
  class FieldDoFs
  {
  public:
    /**
     * Numbers the modes of @p space, which must lie on the present cells of
     * @p mesh. The collection holds the degrees that any process uses or lists
     * in @p further. All processes must call it.
     */
    FieldDoFs(MeshOf<dim>                &mesh,
              const Space                &space,
              const std::vector<Extents> &further = {});

    /// The same for given numbers of modes on each own cell, which may be zero.
    FieldDoFs(MeshOf<dim>                &mesh,
              const std::vector<Extents> &extents,
              const std::vector<Extents> &further = {});

    /// The handler, and through it the collection.
    dealii::DoFHandler<dim> &
    dof_handler()
    {
      return handler;
    }

    /// The same, to read.
    const dealii::DoFHandler<dim> &
    dof_handler() const
    {
      return handler;
    }

    /// The place in the collection of the element with these numbers of modes.
    unsigned int
    fe_index(const Extents &n) const;

    /// The numbers of modes on each own cell, to make a Space from.
    std::vector<Extents>
    extents() const;

    /// Numbers the unknowns anew, after the mesh or the elements have changed.
    void
    distribute();

    /// Six vectors of zeros.
    template <typename VectorType>
    std::vector<VectorType>
    zero_vectors() const;

    /// A vector for each component of a block of @p field, in the order of
    /// electric() and magnetic(). Modes that a cell lacks there are zero.
    template <typename VectorType>
    std::vector<VectorType>
    to_vectors(const Field &field, unsigned int block = 0) const;

    /// The reverse. Modes for which @p field has no room are left out.
    template <typename VectorType>
    void
    to_field(const std::vector<VectorType> &vectors,
             Field                         &field,
             unsigned int                   block = 0) const;

  private:
    using Pairs =
      std::vector<std::pair<unsigned int, dealii::types::global_dof_index>>;
    using Visitor = std::function<void(std::uint32_t, const Pairs &)>;

    /// Visits each own cell that has the block, with the mode and the unknown
    /// of everything that both sides hold.
    void
    match(const Space &space, unsigned int block, const Visitor &visit) const;

    MeshOf<dim>                  &mesh;
    std::vector<Extents>          in_use;
    dealii::hp::FECollection<dim> elements;
    dealii::DoFHandler<dim>       handler;
  };

  template <int dim>
  template <typename VectorType>
  std::vector<VectorType>
  FieldDoFs<dim>::zero_vectors() const
  {
    std::vector<VectorType> vectors(n_components);
    for (VectorType &vector : vectors)
      if (mesh.communicator.size == 1)
        vector.reinit(handler.n_dofs());
      else if constexpr (std::is_same_v<VectorType, dealii::Vector<double>>)
        throw InputError("several processes need distributed vectors");
      else
        vector.reinit(handler.locally_owned_dofs(), mesh.communicator.mpi);
    return vectors;
  }

  template <int dim>
  template <typename VectorType>
  std::vector<VectorType>
  FieldDoFs<dim>::to_vectors(const Field &field, const unsigned int block) const
  {
    std::vector<VectorType> vectors = zero_vectors<VectorType>();
    Block                   room;
    match(field.space(), block, [&](std::uint32_t cell, const Pairs &pairs) {
      const double *modes = field.read(cell, room, block);
      for (const auto &[mode, dof] : pairs)
        for (unsigned int k = 0; k < n_components; ++k)
          vectors[k](dof) = modes[n_components * mode + k];
    });
    return vectors;
  }

  template <int dim>
  template <typename VectorType>
  void
  FieldDoFs<dim>::to_field(const std::vector<VectorType> &vectors,
                           Field                         &field,
                           const unsigned int             block) const
  {
    AssertDimension(vectors.size(), n_components);
    std::vector<double> modes;
    match(field.space(), block, [&](std::uint32_t cell, const Pairs &pairs) {
      modes.assign(n_components * n_entries(field.space().n(cell)), 0);
      for (const auto &[mode, dof] : pairs)
        for (unsigned int k = 0; k < n_components; ++k)
          modes[n_components * mode + k] = vectors[k](dof);
      field.write(cell, modes.data(), block);
    });
  }
} // namespace hpmaxwell
