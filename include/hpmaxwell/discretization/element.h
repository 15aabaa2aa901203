#pragma once

#include <hpmaxwell/basis/legendre.h>

#include <deal.II/fe/fe_poly.h>

namespace hpmaxwell
{
  /**
   * The scalar discontinuous element with a degree for each axis. Its shape
   * functions are \f$\varphi_i(x) \varphi_j(y) \varphi_k(z)\f$, orthonormal on
   * the unit cell and with i running fastest, as in a Field.
   *
   * Prolongation, restriction and interpolation are \f$L^2\f$ projections. So
   * dealii::SolutionTransfer refines and enriches without loss, and merges and
   * reduces without raising the norm. To merge cells of several degrees, the
   * collection needs an element that has the highest of them along each axis.
   * It should hold few others: the serial SolutionTransfer builds a matrix for
   * each pair of elements.
   */
  template <int dim>
  class FE_Legendre : public dealii::FE_Poly<dim>
  {
  public:
    /// A degree for each axis.
    using Degrees = std::array<unsigned int, dim>;

    /// Throws an InputError if one of @p degrees exceeds max_degree.
    explicit FE_Legendre(const Degrees &degrees);

    /// The same degree along every axis.
    explicit FE_Legendre(unsigned int degree);

    /// The numbers of modes; one along an axis that the element lacks.
    const Extents &
    extents() const
    {
      return n;
    }

    /// For example "FE_Legendre<2>(3,1)".
    std::string
    get_name() const override;

    /// A copy.
    std::unique_ptr<dealii::FiniteElement<dim>>
    clone() const override;

    /// From a cell to one of its children. It is computed at the first call.
    const dealii::FullMatrix<double> &
    get_prolongation_matrix(
      unsigned int                       child,
      const dealii::RefinementCase<dim> &cut =
        dealii::RefinementCase<dim>::isotropic_refinement) const override;

    /// A child's term in the projection onto its parent. Likewise.
    const dealii::FullMatrix<double> &
    get_restriction_matrix(
      unsigned int                       child,
      const dealii::RefinementCase<dim> &cut =
        dealii::RefinementCase<dim>::isotropic_refinement) const override;

    /// Pads or cuts the modes of an FE_Legendre or an FE_Nothing.
    void
    get_interpolation_matrix(const dealii::FiniteElement<dim> &source,
                             dealii::FullMatrix<double> &matrix) const override;

    /// On a cell, the element whose space lies within the other's dominates.
    /// Faces ask for nothing.
    dealii::FiniteElementDomination::Domination
    compare_for_domination(const dealii::FiniteElement<dim> &other,
                           unsigned int codim = 0) const override;

    /// True: there are none to implement.
    bool
    hp_constraints_are_implemented() const override
    {
      return true;
    }

    /// Pairs of unknowns that two elements share.
    using Identities = std::vector<std::pair<unsigned int, unsigned int>>;

    /// None.
    Identities
    hp_vertex_dof_identities(const dealii::FiniteElement<dim> &) const override
    {
      return {};
    }

    /// None.
    Identities
    hp_line_dof_identities(const dealii::FiniteElement<dim> &) const override
    {
      return {};
    }

    /// None.
    Identities
    hp_quad_dof_identities(const dealii::FiniteElement<dim> &,
                           unsigned int = 0) const override
    {
      return {};
    }

    /// The matrix is empty, since no unknown belongs to a face.
    void
    get_face_interpolation_matrix(const dealii::FiniteElement<dim> &,
                                  dealii::FullMatrix<double> &,
                                  unsigned int = 0) const override
    {
    }

    /// Likewise.
    void
    get_subface_interpolation_matrix(const dealii::FiniteElement<dim> &,
                                     unsigned int,
                                     dealii::FullMatrix<double> &,
                                     unsigned int = 0) const override
    {
    }

    /// The first mode alone.
    std::pair<dealii::Table<2, bool>, std::vector<unsigned int>>
    get_constant_modes() const override;

  private:
    explicit FE_Legendre(const Extents &n, unsigned int n_modes);

    const dealii::FullMatrix<double> &
    transfer_matrix(unsigned int                       child,
                    const dealii::RefinementCase<dim> &cut,
                    bool                               to_child) const;

    Extents n;
  };
} // namespace hpmaxwell
