#pragma once

#include <hpmaxwell/discretization/sampling.h>

#include "pencil.h"

namespace hpmaxwell
{
  /// The Pencil of a cross-section, read off the kernels of the time loop. Its
  /// unknowns are the numbers of a Field, but for edge functions, which count
  /// once for all cells that share them.
  class SectionMatrices
  {
  public:
    explicit SectionMatrices(std::shared_ptr<const Space> space);

    /// The matrix of the integral of \f$a |E|^2 + b |H|^2\f$, where @p factors
    /// gives a and b.
    SparseMatrix
    gram(const std::function<std::array<double, 2>(const Material &)> &factors)
      const;

    /// The field that has these unknowns.
    Field
    field(const Eigen::VectorXd &unknowns) const;

    /// The weights of the unknowns in a sum over the numbers of a Field.
    Eigen::VectorXd
    weights(const Field &of_numbers) const;

    const std::shared_ptr<const Space> space;
    Pencil                             pencil;

    /// Ones at the unknowns of the transverse E, or H, and otherwise zeros.
    std::array<Eigen::VectorXd, 2> transverse;

  private:
    void
    list_blocks();
    void
    probe_operator();
    void
    add_media();

    SparseMatrix                            to_numbers;
    std::vector<std::vector<std::uint32_t>> block_cells;
  };
} // namespace hpmaxwell
