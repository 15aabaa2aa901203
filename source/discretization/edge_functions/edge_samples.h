#pragma once

#include "edge_basis.h"
#include "graded_rule.h"

/// @file
/// Integrals of edge functions over a box in their cell. Each function is a
/// product of one across its edge and one along it, so no sum runs over more
/// than two axes.
namespace hpmaxwell
{
  /// A box within a cell. `gaps` has, for each axis, the fractions of the cell
  /// that lie below and above the box. The box is flat along an axis where
  /// these add up to one.
  struct Window
  {
    /// The whole cell.
    Window() = default;

    /// The part of a @p cell that lies in another one. Along the normal of a
    /// @p face below 6 it is that face.
    Window(const CellId &cell, const CellId &other, unsigned int face = 6);

    /// The @p part of the box of a @p cell.
    Window(const Box &cell, const Box &part);

    double
    length(const unsigned int axis) const
    {
      return 1 - gaps[axis][0] - gaps[axis][1];
    }

    std::array<std::array<double, 2>, 3> gaps{};
  };

  /// By axis, the ends at which an integrand may be singular, as bits.
  using SingularEnds = std::array<unsigned int, 3>;

  /// Those for the functions of one or two bases.
  SingularEnds
  singular_ends(const EdgeBasis &basis, const EdgeBasis *other = nullptr);

  /// A key for the Cache, which holds all that the integrals over a box in one
  /// or two cells depend on. The box has the modes @p n.
  std::vector<double>
  key_of(const std::array<const EdgeBasis *, 2> &bases,
         const std::array<Window, 2>            &windows,
         const Extents                          &n);

  /// The projections of edge functions onto the polynomials of a box.
  struct EdgeMoments
  {
    /// Adds the projection of a field with the @p numbers to @p modes.
    void
    add_to_modes(const double *numbers, double *modes) const;

    /// Adds @p factor times the means of the functions with a polynomial field.
    void
    add_to_loads(const double *modes, double factor, double *loads) const;

    Extents n;       ///< The modes of the box.
    Extents n_along; ///< Those of the cell.

    /// With `polynomial` as the modes across the edge.
    std::vector<EdgeBasis::FunctionPart> parts;

    /// By axis, from the modes of the cell to those of the box.
    std::array<Matrix1D, 3> along;
  };

  /// The functions of a basis at the points of a rule on a box.
  class EdgeSamples
  {
  public:
    EdgeSamples(const EdgeBasis    &basis,
                const Window       &window,
                const SingularEnds &ends);

    /// A FunctionPart at the points across its edge.
    struct Table
    {
      const EdgeBasis::FunctionPart *part;
      std::vector<double>            values;

      /// Whether its factor along the edge is differentiated.
      bool is_slope = false;
    };

    /// Projects the functions onto the box's polynomials with the modes @p n,
    /// and returns these projections. The tables keep only what is left.
    EdgeMoments
    take_moments(const Extents &n);

    /// The derivatives along an axis that enter the curl. Their polynomial
    /// parts are left out, and so are the terms that cancel in the curl of a
    /// gradient.
    std::vector<Table>
    derivatives(unsigned int axis) const;

    /// The factor of the product of two parts in a sum.
    using Factor = std::function<double(const EdgeBasis::FunctionPart &,
                                        const EdgeBasis::FunctionPart &)>;

    /// The matrix of the means of this basis's functions times the @p columns
    /// of an @p other basis on the same box. @p factor says how their
    /// components combine.
    Matrix
    products(const EdgeSamples        &other,
             const std::vector<Table> &columns,
             const Factor             &factor) const;

    const EdgeBasis   &basis;
    std::vector<Table> tables; ///< By part.

  private:
    /// The values of a part, or with @p derivative 1 or 2 those across.
    std::vector<double>
    combine(const EdgeBasis::FunctionPart &part, unsigned int derivative) const;

    /// Integrates a table times @p n functions along one of its axes. The
    /// result is by point of the other axis.
    LineValues
    reduce(const Table      &table,
           unsigned int      axis,
           const LineValues &functions,
           unsigned int      n) const;

    void
    subtract(Table                           &table,
             const Matrix1D                  &modes,
             const Extents                   &n,
             const std::array<LineValues, 3> &functions) const;

    Matrix1D
    product(const Table &a, const EdgeSamples &other, const Table &b) const;

    const Window                      window;
    std::array<const GradedRule *, 3> rules{};
    std::array<LineValues, 3>         legendre, slopes; ///< Of the cell.

    /// By edge, field and potential: EdgeBasis::potential() at each point.
    std::vector<std::vector<std::array<double, 3>>> potentials;
  };

  /// The Factor of the scalar product.
  double
  scalar_product(const EdgeBasis::FunctionPart &a,
                 const EdgeBasis::FunctionPart &b);

  /// The Factor of E . (e x H) for a row of E and a column of H, where e is the
  /// unit vector along @p axis, and of -H . (e x E) for the reverse.
  EdgeSamples::Factor
  cross_product(unsigned int axis);
} // namespace hpmaxwell
