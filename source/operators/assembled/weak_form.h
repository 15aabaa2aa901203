#pragma once

#include <hpmaxwell/discretization/dofs.h>
#include <hpmaxwell/operators/flux.h>

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_cartesian.h>

#include "sparse_rows.h"

namespace hpmaxwell
{
  /// What lies across a face of a cell, or across a part of it.
  struct FacePair
  {
    std::uint32_t cell;     ///< Whose face it is.
    std::uint32_t neighbor; ///< The cell itself on the boundary.
    std::uint8_t  face;     ///< Of the first.
    Boundary      kind;     ///< It is periodic wherever two fields meet.
  };

  /// What one worker of mesh_loop adds to the rows of one cell.
  struct LocalMatrices
  {
    std::uint32_t cell;     ///< Whose test functions were taken.
    std::uint32_t neighbor; ///< Whose trial functions are in `across`.
    BlockSum      mass, own, across;
  };

  /// The integrals of AssembledOperator, over a cell or over a face.
  template <int dim>
  class WeakForm
  {
  public:
    /// The arguments must outlive this object.
    WeakForm(MeshOf<dim> &mesh, const Space &space, const Flux flux)
      : space(space)
      , topology(*space.topology)
      , units(space.grid.model.units)
      , flux(flux)
      , dofs(mesh, space)
      , cells(space.n_cells)
    {
      for (const auto &cell : mesh.triangulation().active_cell_iterators())
        cells[mesh.number(*cell)] = cell;
    }

    /// The volume terms of a cell outside metal.
    LocalMatrices
    integrate_cell(const std::uint32_t cell) const
    {
      const Material &material = topology.material(cell);
      const auto      values   = sample(cell, rule(cell, cell, dim, 0));
      const Matrix    products = integrals(*values, *values, 1);
      LocalMatrices   local{cell, cell, {}, {}, {}};
      local.mass.add(products,
                     diagonal(material.permittivity, material.permeability));
      local.own.add(products,
                    diagonal(-units.speed * units.current_factor() *
                               material.conductivity,
                             0));
      for (unsigned int d = 0; d < dim; ++d)
        local.own.add(integrals(*values, *values, 1, d), curl(d, -units.speed));
      return local;
    }

    /// The flux \f$\oint v \cdot A_n u^*\f$ through a contact, into its cell.
    /// On a hanging face the contact is the part that the two cells share.
    LocalMatrices
    integrate_face(const FacePair &contact) const
    {
      const auto &[cell, neighbor, face, kind] = contact;
      const unsigned int axis = face / 2, side = face % 2;

      // All weights follow from the exterior's share Z_k / (Z_i + Z_k).
      const double z            = topology.material(cell).impedance(),
                   other        = topology.material(neighbor).impedance();
      const double       share  = kind == Boundary::pec       ? 0 :
                                  kind == Boundary::pmc       ? 1 :
                                  kind == Boundary::radiation ? 0.5 :
                                                                other / (z + other);
      const ComponentMap normal = curl(axis, side ? 1 : -1);
      const ComponentMap penalty =
        flux == Flux::upwind || kind == Boundary::radiation ?
          diagonal(z * share, (1 - share) / z) * normal :
          ComponentMap();

      const double factor =
        units.speed / cells[cell]->extent_in_direction(axis);
      const auto    inside = sample(cell, rule(cell, neighbor, axis, side));
      LocalMatrices local{cell, neighbor, {}, {}, {}};
      local.own.add(integrals(*inside, *inside, factor),
                    normal * (diagonal(share, 1 - share) - penalty));
      if (kind != Boundary::periodic)
        return local;

      const auto outside =
        sample(neighbor, rule(neighbor, cell, axis, 1 - side));
      (neighbor == cell ? local.own : local.across)
        .add(integrals(*inside, *outside, factor),
             normal * (diagonal(1 - share, share) + penalty));
      return local;
    }

  private:
    using Matrix = dealii::FullMatrix<double>;

    static ComponentMap
    diagonal(const double for_e, const double for_h)
    {
      ComponentMap result;
      for (unsigned int d = 0; d < 3; ++d)
        {
          result[electric(d)][electric(d)] = for_e;
          result[magnetic(d)][magnetic(d)] = for_h;
        }
      return result;
    }

    /// \f$A_n\f$ for n along an axis, with the given length.
    static ComponentMap
    curl(const unsigned int axis, const double length)
    {
      const unsigned int next = (axis + 1) % 3, last = (axis + 2) % 3;
      ComponentMap       result;
      result[electric(last)][magnetic(next)] = length;
      result[electric(next)][magnetic(last)] = -length;
      result[magnetic(last)][electric(next)] = -length;
      result[magnetic(next)][electric(last)] = length;
      return result;
    }

    /// The Gauss rule, in the unit coordinates of @p cell, on what it shares
    /// with @p other on its side along @p normal; on the whole cell if that is
    /// no axis. The weights sum to the share.
    dealii::Quadrature<dim>
    rule(const std::uint32_t cell,
         const std::uint32_t other,
         const unsigned int  normal,
         const unsigned int  side) const
    {
      const Span own = topology.ids[cell].span(),
                 its = topology.ids[other].span();
      std::vector<dealii::Point<dim>> points(1);
      std::vector<double>             weights = {1};
      for (unsigned int d = 0; d < dim; ++d)
        {
          const double size  = own.end[d] - own.begin[d],
                       begin = std::max(own.begin[d], its.begin[d]),
                       end   = std::min(own.end[d], its.end[d]);
          const double start =
            d == normal ? side : (begin - own.begin[d]) / size;
          const double share = d == normal ? 0 : (end - begin) / size;
          const dealii::Quadrature<1> &line =
            gauss[d == normal ? 1 :
                                std::max(space.n(cell)[d], space.n(other)[d])];

          const std::size_t n = points.size();
          points.resize(n * line.size());
          weights.resize(n * line.size());
          for (std::size_t q = points.size(); q-- > 0;)
            {
              points[q]    = points[q % n];
              points[q][d] = start + share * line.point(q / n)[0];
              weights[q] =
                weights[q % n] * (d == normal ? 1 : share * line.weight(q / n));
            }
        }
      return {points, weights};
    }

    std::unique_ptr<dealii::FEValues<dim>>
    sample(const std::uint32_t            cell,
           const dealii::Quadrature<dim> &points) const
    {
      auto values = std::make_unique<dealii::FEValues<dim>>(
        mapping,
        dofs.dof_handler().get_fe(dofs.fe_index(space.n(cell))),
        points,
        dealii::update_values | dealii::update_gradients |
          dealii::update_JxW_values);
      values->reinit(cells[cell]);
      return values;
    }

    /// @p factor times the integrals of the test functions, or of their
    /// derivatives along an axis, with the trial functions.
    static Matrix
    integrals(const dealii::FEValues<dim> &test,
              const dealii::FEValues<dim> &trial,
              const double                 factor,
              const unsigned int           axis = dim)
    {
      const unsigned int n_points = test.n_quadrature_points;
      Matrix             left(test.dofs_per_cell, n_points),
        right(trial.dofs_per_cell, n_points), result(left.m(), right.m());
      for (unsigned int q = 0; q < n_points; ++q)
        {
          for (unsigned int i = 0; i < left.m(); ++i)
            left(i, q) = factor * test.JxW(q) *
                         (axis < dim ? test.shape_grad(i, q)[axis] :
                                       test.shape_value(i, q));
          for (unsigned int j = 0; j < right.m(); ++j)
            right(j, q) = trial.shape_value(j, q);
        }
      left.mTmult(result, right);
      return result;
    }

    static std::vector<dealii::Quadrature<1>>
    gauss_rules()
    {
      std::vector<dealii::Quadrature<1>> rules(1);
      for (unsigned int n = 1; n <= max_degree + 1; ++n)
        rules.push_back(dealii::QGauss<1>(n));
      return rules;
    }

    const Space                             &space;
    const Topology                          &topology;
    const Units                             &units;
    const Flux                               flux;
    const FieldDoFs<dim>                     dofs;
    const dealii::MappingCartesian<dim>      mapping;
    const std::vector<dealii::Quadrature<1>> gauss = gauss_rules();
    std::vector<typename dealii::Triangulation<dim>::cell_iterator> cells;
  };
} // namespace hpmaxwell
