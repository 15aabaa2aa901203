#pragma once

#include <hpmaxwell/discretization/mesh.h>
#include <hpmaxwell/discretization/space.h>
#include <hpmaxwell/operators/flux.h>

namespace dealii::TrilinosWrappers
{
  class SparseMatrix;
}

namespace hpmaxwell
{
  /**
   * Maxwell's equations as \f$M \dot u = K u\f$ with sparse matrices, assembled
   * by quadrature. With \f$u = (E, Z_0 H)\f$,
   * \f$A_n u = (n \times Z_0 H, -n \times E)\f$ and the value \f$u^*\f$ that
   * the Flux gives a face, a cell adds
   * \f[ \int v \cdot (\epsilon_r E, \mu_r Z_0 H) \quad\text{and}\quad
   *     c \oint v \cdot A_n u^* - c \int \Big( \sum_d \partial_d v \cdot A_d u
   *     + g \sigma v_E \cdot E \Big). \f]
   * Unknowns are numbered as in Field::data(), and \f$u^T M u\f$ is
   * Field::norm_square().
   *
   * It shares no table with the kernels, so it serves as their check, and for
   * eigenvalues and implicit steps. Sources are no part of it.
   */
  class AssembledOperator
  {
  public:
    /// The largest bytes_needed() that the constructor accepts.
    static constexpr double max_bytes = 4e9;

    /**
     * Assembles on @p space, which must lie on the present cells of @p mesh.
     * Trilinos needs MPI to be running. It throws an InputError on several
     * processes, for absorbing layers, ports or plane waves, and past
     * max_bytes.
     */
    AssembledOperator(Mesh                        &mesh,
                      std::shared_ptr<const Space> space,
                      Flux                         flux);
    ~AssembledOperator();

    /// The memory that the matrices take at most, while they are built.
    static double
    bytes_needed(const Space &space);

    /// Where it acts.
    const Space &
    space() const
    {
      return *where;
    }

    /// M. It is diagonal.
    const dealii::TrilinosWrappers::SparseMatrix &
    mass_matrix() const
    {
      return *mass;
    }

    /// K, without the entries that are round-off.
    const dealii::TrilinosWrappers::SparseMatrix &
    stiffness_matrix() const
    {
      return *stiffness;
    }

    /// The entry of \f$M^{-1} K u\f$ in a @p row.
    double
    rate(const double *u, std::size_t row) const;

  private:
    std::shared_ptr<const Space>                            where;
    std::unique_ptr<dealii::TrilinosWrappers::SparseMatrix> mass, stiffness;
    std::vector<double>                                     inverse_mass;

    /// The unknown of each column of K. Trilinos numbers only those that are
    /// not empty.
    std::vector<unsigned int> unknowns;
  };
} // namespace hpmaxwell
