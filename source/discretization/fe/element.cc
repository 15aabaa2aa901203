#include <hpmaxwell/basis/overlap.h>
#include <hpmaxwell/discretization/element.h>
#include <hpmaxwell/model/errors.h>

#include <deal.II/base/polynomial.h>
#include <deal.II/base/tensor_product_polynomials.h>

#include <deal.II/fe/fe_nothing.h>

#include <mutex>

#include "common_modes.h"

namespace hpmaxwell
{
  namespace
  {
    template <std::size_t dim>
    Extents
    extents_of(const std::array<unsigned int, dim> &degrees)
    {
      Extents n = {1, 1, 1};
      for (unsigned int d = 0; d < dim; ++d)
        {
          if (degrees[d] > max_degree)
            throw InputError(message(
              "a degree is ", degrees[d], ", and the limit is ", max_degree));
          n[d] = degrees[d] + 1;
        }
      return n;
    }

    template <int dim>
    dealii::AnisotropicPolynomials<dim>
    polynomials(const Extents &n)
    {
      std::vector<std::vector<dealii::Polynomials::Polynomial<double>>> axes;
      for (unsigned int d = 0; d < dim; ++d)
        axes.push_back(
          dealii::Polynomials::Legendre::generate_complete_basis(n[d] - 1));
      return dealii::AnisotropicPolynomials<dim>(axes);
    }

    template <int dim>
    dealii::FiniteElementData<dim>
    layout(const Extents &n)
    {
      std::vector<unsigned int> per_object(dim + 1);
      per_object[dim] = n_entries(n);
      return {per_object,
              1,
              *std::max_element(n.begin(), n.end()) - 1U,
              dealii::FiniteElementData<dim>::L2};
    }
  } // namespace

  template <int dim>
  FE_Legendre<dim>::FE_Legendre(const Extents &n, const unsigned int n_modes)
    : dealii::FE_Poly<dim>(polynomials<dim>(n),
                           layout<dim>(n),
                           std::vector<bool>(n_modes, true),
                           {n_modes, dealii::ComponentMask(1, true)})
    , n(n)
  {
  }

  template <int dim>
  FE_Legendre<dim>::FE_Legendre(const Degrees &degrees)
    : FE_Legendre(extents_of(degrees), n_entries(extents_of(degrees)))
  {
  }

  template <int dim>
  FE_Legendre<dim>::FE_Legendre(const unsigned int degree)
    : FE_Legendre([degree] {
      Degrees all;
      all.fill(degree);
      return all;
    }())
  {
  }

  template <int dim>
  std::string
  FE_Legendre<dim>::get_name() const
  {
    std::string name = message("FE_Legendre<", dim, ">(");
    for (unsigned int d = 0; d < dim; ++d)
      name += message(n[d] - 1, d + 1 < dim ? ',' : ')');
    return name;
  }

  template <int dim>
  std::unique_ptr<dealii::FiniteElement<dim>>
  FE_Legendre<dim>::clone() const
  {
    // A copy would read the matrices while another thread may be filling one.
    return std::unique_ptr<FE_Legendre>(new FE_Legendre(n, n_entries(n)));
  }

  /// The L2 projection from a cell to one of its children, or back. It is the
  /// Kronecker product of the 1D projections, and is computed when it is first
  /// asked for.
  template <int dim>
  const dealii::FullMatrix<double> &
  FE_Legendre<dim>::transfer_matrix(const unsigned int                 child,
                                    const dealii::RefinementCase<dim> &cut,
                                    const bool to_child) const
  {
    const unsigned int axes = std::uint8_t(cut);
    AssertIndexRange(axes - 1, this->prolongation.size());
    AssertIndexRange(child, this->prolongation[axes - 1].size());

    // The base class looks for the matrices in its own tables.
    static std::mutex                 mutex;
    const std::lock_guard<std::mutex> lock(mutex);
    auto &matrix = const_cast<dealii::FullMatrix<double> &>(
      (to_child ? this->prolongation : this->restriction)[axes - 1][child]);
    if (!matrix.empty())
      return matrix;

    const dealii::Point<dim> corner =
      dealii::GeometryInfo<dim>::child_to_cell_coordinates({}, child, cut);
    std::array<const Matrix1D *, dim> factors;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const Interval whole, part = {axes >> d & 1, corner[d] > 0};
        factors[d] =
          to_child ? projection(whole, part) : projection(part, whole);
      }
    matrix.reinit(n_entries(n), n_entries(n));
    for (unsigned int row = 0; row < matrix.m(); ++row)
      for (unsigned int column = 0; column < matrix.n(); ++column)
        {
          double product = 1;
          for (unsigned int d = 0, i = row, j = column; d < dim;
               i /= n[d], j /= n[d], ++d)
            product *= factors[d] ? factors[d]->entries[i % n[d]][j % n[d]] :
                                    i % n[d] == j % n[d];
          matrix(row, column) = product;
        }
    return matrix;
  }

  template <int dim>
  const dealii::FullMatrix<double> &
  FE_Legendre<dim>::get_prolongation_matrix(
    const unsigned int                 child,
    const dealii::RefinementCase<dim> &cut) const
  {
    return transfer_matrix(child, cut, true);
  }

  template <int dim>
  const dealii::FullMatrix<double> &
  FE_Legendre<dim>::get_restriction_matrix(
    const unsigned int                 child,
    const dealii::RefinementCase<dim> &cut) const
  {
    return transfer_matrix(child, cut, false);
  }

  template <int dim>
  void
  FE_Legendre<dim>::get_interpolation_matrix(
    const dealii::FiniteElement<dim> &source,
    dealii::FullMatrix<double>       &matrix) const
  {
    if (source.n_dofs_per_cell() == 0)
      return;
    const auto *other = dynamic_cast<const FE_Legendre *>(&source);
    AssertThrow(
      other,
      typename dealii::FiniteElement<dim>::ExcInterpolationNotImplemented());
    AssertDimension(matrix.m(), n_entries(n));
    AssertDimension(matrix.n(), n_entries(other->n));

    // The basis is hierarchical and orthonormal, so the projection between two
    // degrees keeps the common modes and drops the others.
    matrix = 0;
    for_common_modes(n, other->n, [&](unsigned int to, unsigned int from) {
      matrix(to, from) = 1;
    });
  }

  template <int dim>
  dealii::FiniteElementDomination::Domination
  FE_Legendre<dim>::compare_for_domination(
    const dealii::FiniteElement<dim> &other,
    const unsigned int                codim) const
  {
    using namespace dealii::FiniteElementDomination;
    if (codim > 0)
      return no_requirements;
    if (const auto *none =
          dynamic_cast<const dealii::FE_Nothing<dim> *>(&other))
      return none->is_dominating() ? other_element_dominates : no_requirements;
    const auto *legendre = dynamic_cast<const FE_Legendre *>(&other);
    if (!legendre)
      return neither_element_dominates;

    Domination result = either_element_can_dominate;
    for (unsigned int d = 0; d < dim; ++d)
      if (n[d] != legendre->n[d])
        result = result & (n[d] < legendre->n[d] ? this_element_dominates :
                                                   other_element_dominates);
    return result;
  }

  template <int dim>
  std::pair<dealii::Table<2, bool>, std::vector<unsigned int>>
  FE_Legendre<dim>::get_constant_modes() const
  {
    dealii::Table<2, bool> modes(1, n_entries(n));
    modes(0, 0) = true;
    return {modes, {0}};
  }

  template class FE_Legendre<1>;
  template class FE_Legendre<2>;
  template class FE_Legendre<3>;
} // namespace hpmaxwell
