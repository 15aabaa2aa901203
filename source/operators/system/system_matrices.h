#pragma once

#include <hpmaxwell/operators/maxwell_operator.h>

#include <Eigen/SparseCore>

#include <map>

namespace hpmaxwell
{
  /**
   * A MaxwellOperator as matrices, \f$M \dot u = c K u\f$, with cut cells and
   * edge functions. K is read off the kernels by applying them to one unknown
   * at a time, so it is the very operator that the time loop has.
   *
   * The unknowns are the numbers of a Field, but for edge functions, which
   * count once for all cells that share them. The states of dispersive media
   * and lossy walls are eliminated: for fields that go as \f$e^{jckt}\f$ the
   * equations are \f$(jkM + \sum_i a_i(k) D_i - K)\, u = 0\f$, where the sum is
   * over the dispersive_terms().
   *
   * It is for one process, and for cases without ports and absorbing layers.
   */
  class SystemMatrices
  {
  public:
    using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor>;

    explicit SystemMatrices(std::shared_ptr<const MaxwellOperator> maxwell);

    /// Consecutive unknowns that the kernels couple densely: those of a cell,
    /// of an element, or of a group of cells that share edge functions.
    struct UnknownBlock
    {
      Eigen::Index               first, size;
      std::vector<std::uint32_t> cells; ///< That store them.
      bool                       is_of_edges;
    };

    /// The matrix of the integral of \f$a |E|^2 + b |H|^2\f$, where @p factors
    /// gives a and b.
    Sparse
    gram(const std::function<std::array<double, 2>(const Material &)> &factors)
      const;

    /// M, which is that for the permittivity and the permeability.
    Sparse
    mass() const;

    /// The matrix of the integral of \f$2\, (E \times H)\f$ along an @p axis.
    Sparse
    poynting(unsigned int axis) const;

    /// The parts of K in the columns of one block, by the block of their rows.
    using BlockColumn = std::map<std::size_t, Eigen::MatrixXd>;

    /// Finds K, and passes it to @p take with the number of each block in turn.
    /// That happens on several threads at once.
    void
    probe(
      const std::function<void(std::size_t, const BlockColumn &)> &take) const;

    /// What one dispersive medium or one kind of lossy wall adds to jkM.
    struct DispersiveTerm
    {
      Sparse                                      matrix; ///< D.
      std::function<std::complex<double>(double)> factor; ///< a; it takes k.
    };

    std::vector<DispersiveTerm>
    dispersive_terms() const;

    /// The field that has these unknowns.
    Field
    field(const Eigen::VectorXd &unknowns) const;

    /// The weights of the unknowns in a sum over the numbers of a Field.
    Eigen::VectorXd
    weights(const Field &of_numbers) const;

    const std::shared_ptr<const MaxwellOperator> maxwell;
    const std::shared_ptr<const Space>           space; ///< The operator's.
    std::vector<UnknownBlock>                    blocks;

    /// By unknown, its place within a mode; see n_components.
    std::vector<unsigned int> places;

  private:
    using Entries = std::vector<Eigen::Triplet<double>>;

    /// Lists the blocks of edge functions, and adds their @p entries of
    /// `to_numbers`.
    void
    add_edge_blocks(Entries &entries);

    /// The matrix for the unknowns of a form that is given for the numbers.
    Sparse
    restricted(const Sparse &of_numbers) const;

    /// Takes the unknowns to the numbers of a Field.
    Sparse to_numbers;
  };
} // namespace hpmaxwell
