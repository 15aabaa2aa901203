#pragma once

#include <hpmaxwell/discretization/communicator.h>

#include <Eigen/Core>
#include <Eigen/SparseCore>

#include <complex>
#include <functional>
#include <memory>

namespace hpmaxwell
{
  using Complex      = std::complex<double>;
  using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

  /**
   * The eigenproblem \f$(jkM - A)\, u = j\beta S u\f$ for fields that go as
   * \f$e^{j(ckt - \beta z)}\f$. A is the upwind operator of a cross-section,
   * which damps the fields that would otherwise be spurious modes.
   */
  struct Pencil
  {
    /// The unknowns of a cell, an element or a group of edge functions.
    struct Block
    {
      Eigen::Index    first, size;
      Eigen::MatrixXd curl; ///< Its part of A.
    };

    /// A part of A off the diagonal. Blocks see only each other's outgoing
    /// traces, so it is a product of two thin matrices.
    struct Link
    {
      std::size_t     to, from;
      Eigen::MatrixXd lift, trace;
    };

    /// What a dispersive medium or a lossy wall adds to jkM, within blocks.
    struct Term
    {
      SparseMatrix                   matrix;
      std::function<Complex(double)> factor; ///< Takes k.
    };

    std::vector<Term>  terms;
    std::vector<Block> blocks;
    std::vector<Link>  links;
    SparseMatrix       mass;  ///< M, of \f$\epsilon |E|^2 + \mu |H|^2\f$.
    SparseMatrix       power; ///< S, of \f$2\, (E \times H)_z\f$.
  };

  /// The operator \f$(jkM - A - j\beta_0 S)^{-1} jS\f$, which has the
  /// eigenvalues \f$1 / (\beta - \beta_0)\f$. The blocks are eliminated first,
  /// which leaves a sparse system for the traces.
  class ShiftedInverse
  {
  public:
    ShiftedInverse(const Pencil       &pencil,
                   double              k,
                   Complex             shift,
                   const Communicator &communicator);
    ~ShiftedInverse();

    Eigen::VectorXcd
    operator()(const Eigen::VectorXcd &u) const;

    const Complex shift;

  private:
    struct Factors;

    const Pencil            &pencil;
    std::unique_ptr<Factors> factors;
  };
} // namespace hpmaxwell
