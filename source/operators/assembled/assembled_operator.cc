#include <hpmaxwell/operators/assembled_operator.h>

#include <deal.II/meshworker/mesh_loop.h>

#include "discretization/mesh/nonperiodic_accessor.h"
#include "weak_form.h"

namespace hpmaxwell
{
  namespace
  {
    using SparseMatrix = dealii::TrilinosWrappers::SparseMatrix;

    /**
     * The copier of mesh_loop. Trilinos takes the least memory if each row
     * comes once, so a cell's rows wait here for the last of its integrals:
     * that of a hanging face comes with the finer neighbour.
     */
    class RowCollector
    {
    public:
      RowCollector(const Space  &space,
                   SparseMatrix &mass,
                   SparseMatrix &stiffness)
        : space(space)
        , mass(mass)
        , stiffness(stiffness)
      {
      }

      void
      add(const LocalMatrices &local)
      {
        const std::uint32_t c      = local.cell;
        const auto [place, is_new] = pending.try_emplace(c);
        Rows &rows                 = place->second;
        if (is_new)
          {
            rows.mass.reinit(space.offset(c), space.n_modes(c));
            rows.stiffness.reinit(space.offset(c), space.n_modes(c));
          }
        rows.mass.add(local.mass, space.offset(c));
        rows.stiffness.add(local.across, space.offset(local.neighbor));
        rows.own.add(local.own);
        if (++rows.n_added < n_integrals(c))
          return;

        // Volume and face terms cancel in many entries, so only their sum
        // tells which are round-off.
        rows.stiffness.add(rows.own, space.offset(c));
        rows.mass.write(mass);
        rows.stiffness.write(stiffness);
        pending.erase(place);
      }

      void
      compress()
      {
        AssertThrow(pending.empty(), dealii::ExcInternalError());
        mass.compress(dealii::VectorOperation::insert);
        stiffness.compress(dealii::VectorOperation::insert);
      }

    private:
      /// Those of one cell.
      struct Rows
      {
        SparseRows   mass, stiffness;
        BlockSum     own;
        unsigned int n_added = 0;
      };

      /// One for the cell, and one for each neighbour or boundary face.
      unsigned int
      n_integrals(const std::uint32_t cell) const
      {
        unsigned int n = 1;
        for (unsigned int face = 0; face < 2 * space.grid.dim; ++face)
          {
            const auto beyond = space.topology->neighbors(cell, face);
            n += std::max<unsigned int>(1, beyond.end() - beyond.begin());
          }
        return n;
      }

      const Space                  &space;
      SparseMatrix                 &mass, &stiffness;
      std::map<std::uint32_t, Rows> pending;
    };

    /// Integrates in the three workers of mesh_loop, as deal.II's step-12 does.
    template <int dim>
    void
    assemble(Mesh         &any_mesh,
             const Space  &space,
             const Flux    flux,
             SparseMatrix &mass,
             SparseMatrix &stiffness)
    {
      using namespace dealii::MeshWorker;
      using Cell     = typename NonPeriodicAccessor<dim>::Iterator;
      using CopyData = std::vector<LocalMatrices>;

      auto               &mesh     = dynamic_cast<MeshOf<dim> &>(any_mesh);
      const Topology     &topology = *space.topology;
      const WeakForm<dim> form(mesh, space, flux);
      const auto          integrate_between = [&](const std::uint32_t       cell,
                                         const std::uint8_t        face,
                                         const Topology::Neighbor &other) {
        return form.integrate_face(
          {cell,
           other.cell,
           face,
           other.wall ? Boundary::pec : Boundary::periodic});
      };

      const auto cell_worker =
        [&](const Cell &cell, NoScratch &, CopyData &copy) {
          if (const std::uint32_t c = mesh.number(*cell); space.n_modes(c) > 0)
            copy.push_back(form.integrate_cell(c));
        };

      // Periodic sides and the faces of detached roots arrive here too.
      const auto boundary_worker = [&](const Cell        &cell,
                                       const std::uint8_t face,
                                       NoScratch &,
                                       CopyData &copy) {
        const std::uint32_t c = mesh.number(*cell);
        if (space.n_modes(c) == 0)
          return;
        const Topology::Neighbors beyond = topology.neighbors(c, face);
        if (beyond.begin() == beyond.end())
          copy.push_back(form.integrate_face(
            {c, c, face, space.grid.model.domain.sides[face]}));
        for (const Topology::Neighbor &other : beyond)
          copy.push_back(integrate_between(c, face, other));
      };

      // It is called from both sides of each face, or of each part of a hanging
      // one, and takes the test functions of the first cell.
      const auto face_worker = [&](const Cell        &cell,
                                   const unsigned int face,
                                   unsigned int,
                                   const Cell &neighbor,
                                   unsigned int,
                                   unsigned int,
                                   NoScratch &,
                                   CopyData &copy) {
        const std::uint32_t c = mesh.number(*cell);
        for (const Topology::Neighbor &other : topology.neighbors(c, face))
          if (other.cell == mesh.number(*neighbor) && space.n_modes(c) > 0)
            copy.push_back(integrate_between(c, face, other));
      };

      RowCollector rows(space, mass, stiffness);
      mesh_loop(
        NonPeriodicAccessor<dim>::begin(mesh.triangulation()),
        NonPeriodicAccessor<dim>::end(mesh.triangulation()),
        cell_worker,
        [&](const CopyData &copy) {
          for (const LocalMatrices &local : copy)
            rows.add(local);
        },
        NoScratch(),
        CopyData(),
        assemble_own_cells | assemble_boundary_faces |
          assemble_own_interior_faces_both,
        boundary_worker,
        face_worker);
      rows.compress();
    }

    void
    check_supported(const Space &space)
    {
      const auto refuse = [](const auto &...what) {
        throw InputError(message("Operator = assembled ",
                                 what...,
                                 ". Use Operator = tabulated."));
      };
      const Model &model = space.grid.model;
      if (space.communicator.size > 1)
        refuse("runs on one process only");
      for (unsigned int side = 0; side < 2 * model.dim; ++side)
        if (model.domain.sides[side] == Boundary::pml)
          refuse("has no absorbing layers (pml)");
      if (!model.ports.empty())
        refuse("has no ports");
      if (model.scene.media().has_poles ||
          !model.scene.media().skin.rates.empty() ||
          !model.scene.films().empty())
        refuse("has no dispersive media, lossy metal or films");
      for (const auto &source : model.sources)
        if (source->plane_wave())
          refuse("has no plane waves");
      if (const double bytes = AssembledOperator::bytes_needed(space);
          bytes > AssembledOperator::max_bytes)
        refuse("would need ",
               std::ceil(bytes / 1e8) / 10,
               " GB of memory, and its limit is ",
               AssembledOperator::max_bytes / 1e9,
               " GB");
      if (!dealii::Utilities::MPI::job_supports_mpi())
        throw RunError("the assembled operator needs MPI to be initialised");
    }

    /// The most pairs of modes that a face along @p axis couples. Across it,
    /// they are orthogonal along the axes whose bits @p aligned has.
    double
    coupled_modes(const Extents     &a,
                  const Extents     &b,
                  const unsigned int axis,
                  const unsigned int aligned)
    {
      double pairs = 1;
      for (unsigned int d = 0; d < 3; ++d)
        pairs *=
          d != axis && aligned >> d & 1 ? std::min(a[d], b[d]) : a[d] * b[d];
      return pairs;
    }
  } // namespace

  double
  AssembledOperator::bytes_needed(const Space &space)
  {
    const Topology &topology = *space.topology;
    double          pairs    = 0;
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      for (unsigned int axis = 0; axis < space.grid.dim; ++axis)
        {
          // The parts of a face add up to the whole if their weights agree.
          bool uniform = true;
          for (const unsigned int face : {2 * axis, 2 * axis + 1})
            for (const Topology::Neighbor &other : topology.neighbors(c, face))
              {
                const Topology::Neighbor &first =
                  *topology.neighbors(c, face).begin();
                uniform = uniform && other.wall == first.wall &&
                          topology.materials[other.cell] ==
                            topology.materials[first.cell];
                unsigned int aligned = 0;
                for (unsigned int d = 0; d < 3; ++d)
                  aligned |= (topology.ids[c].level[d] ==
                              topology.ids[other.cell].level[d])
                             << d;
                if (!other.wall)
                  pairs += coupled_modes(space.n(c),
                                         space.n(other.cell),
                                         axis,
                                         aligned);
              }
          pairs += coupled_modes(space.n(c), space.n(c), axis, uniform ? 7 : 0);
        }

    // Each of four tangential components takes from two. An entry has 12 bytes,
    // and Trilinos holds it twice while it compresses the matrix.
    const double per_pair = 4 * 2 * 12 * 2, per_row = 256;
    return per_pair * pairs + per_row * n_components * space.n_modes();
  }

  AssembledOperator::AssembledOperator(Mesh                        &mesh,
                                       std::shared_ptr<const Space> space,
                                       const Flux                   flux)
    : where(std::move(space))
  {
    check_supported(*where);
    const unsigned int size = n_components * where->n_modes();
    mass                    = std::make_unique<SparseMatrix>(size, size, 1U);
    stiffness               = std::make_unique<SparseMatrix>(size, size, 0U);
    (where->grid.dim == 1 ? assemble<1> :
     where->grid.dim == 2 ? assemble<2> :
                            assemble<3>)(mesh, *where, flux, *mass, *stiffness);

    inverse_mass.resize(size);
    for (unsigned int i = 0; i < size; ++i)
      inverse_mass[i] = 1 / mass->diag_element(i);
    const Epetra_CrsMatrix &matrix = stiffness->trilinos_matrix();
    for (int column = 0; column < matrix.NumMyCols(); ++column)
      unknowns.push_back(matrix.GCID64(column));
  }

  AssembledOperator::~AssembledOperator() = default;

  double
  AssembledOperator::rate(const double *u, const std::size_t row) const
  {
    int     length  = 0;
    int    *columns = nullptr;
    double *values  = nullptr;
    stiffness->trilinos_matrix().ExtractMyRowView(row, length, values, columns);
    double sum = 0;
    for (int k = 0; k < length; ++k)
      sum += values[k] * u[unknowns[columns[k]]];
    return inverse_mass[row] * sum;
  }
} // namespace hpmaxwell
