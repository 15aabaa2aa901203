#pragma once

#include <hpmaxwell/discretization/grid.h>

#include "basis/eigenvalues.h"
#include "discretization/cut_elements/total_degree.h"
#include "discretization/edge_geometry/cell_edge.h"

namespace hpmaxwell
{
  /// The singular functions of one cell at metal edges.
  ///
  /// Across an edge the field is the gradient of a potential r^a Phi(theta),
  /// and along the edge it varies as such a potential itself (see Potentials).
  /// Each function is one of these times a Legendre polynomial along the edge,
  /// less its projection onto the cell's polynomials. The functions of one edge
  /// are orthonormal in the mean over the cell, but those of different edges
  /// are not.
  ///
  /// Their coefficients are called numbers here, and are stored as the
  /// polynomials' are, in modes of six. An edge has one mode for each Legendre
  /// polynomial along it. A mode holds three pairs for E and H, called kinds:
  /// the gradient across the edge, and two functions along it. The last of
  /// these is zero in a single medium.
  class EdgeBasis
  {
  public:
    /// One component of a function, without its factor along the edge.
    struct FunctionPart
    {
      unsigned int          edge, axis; ///< The edge, and its axis.
      unsigned int          field;      ///< 0 for E and 1 for H.
      unsigned int          kind;       ///< Its pair in a mode.
      unsigned int          component;  ///< The axis that it points along.
      unsigned int          index; ///< Of its number in the edge's first mode.
      std::array<double, 2> weights; ///< Of the field's two potentials.

      /// The modes across the edge that are taken out of it.
      Matrix1D polynomial = {};
    };

    /// That of a cell with the modes @p n.
    EdgeBasis(std::vector<CellEdge> edges, const Point &size, const Extents &n);

    /// The value and the two derivatives across of a potential, at the
    /// @p distances from its edge.
    std::array<double, 3>
    potential(unsigned int                 edge,
              unsigned int                 field,
              unsigned int                 which,
              const std::array<double, 2> &distances) const;

    /// The functions at a point of the unit cube, by number. A point that is
    /// nearer to an edge than the part @p closest of the cell moves away.
    std::vector<Point>
    values(const Point &point, double closest) const;

    /// Takes the singular functions' projections out of the @p modes of a
    /// field, which leaves its smooth part.
    void
    subtract_projections(const double *numbers, double *modes) const;

    /// As hpmaxwell::mean_square().
    double
    mean_square(const double *numbers, const Material &material) const;

    /// Adds to @p numbers the projection of a field onto the edge functions. @p
    /// loads are the means of that field times each function.
    void
    add_solution(const double *loads, double *numbers) const;

    const std::vector<CellEdge> edges;
    const Point                 size;
    const Extents               n;
    const std::uint64_t         serial; ///< No other basis has this number.

    unsigned int              n_numbers = 0;
    std::vector<unsigned int> first_numbers; ///< By edge.
    std::vector<FunctionPart> parts;

    /// By edge and field, the triangular matrix that gives the original
    /// singular functions in terms of this cell's orthonormal ones, with a row
    /// for each kind. The original ones are what the cells around the edge have
    /// in common.
    std::vector<std::array<Matrix3, 2>> shared;

    /// The means of the products of all functions, and the inverse of that
    /// matrix.
    Matrix gram, inverse_gram;

    /// By axis, the means of the functions of E times those parts of the curls
    /// of the functions of H that differentiate along it.
    std::array<Matrix, 3> curls;

  private:
    void
    orthonormalize();
    void
    integrate();
  };

  /// The most numbers of a cell's edge functions.
  constexpr unsigned int max_edge_numbers = 12 * (max_degree + 1) * 6;
} // namespace hpmaxwell
