#include "pencil.h"

#include <hpmaxwell/model/errors.h>

#include <Eigen/LU>
#include <Eigen/SparseLU>

namespace hpmaxwell
{
  using Eigen::Index;
  using Eigen::MatrixXcd;
  using Eigen::VectorXcd;

  /// The factors of a hybridised solve. With the diagonal blocks B of the
  /// shifted matrix, and the links' lifts L and traces T, the system is
  /// (B - L T) u = f. The traces t = T u then satisfy
  ///   (1 - T B^-1 L) t = T B^-1 f,   and   u = B^-1 f + B^-1 L t.
  /// There are far fewer traces than unknowns, so the sparse factorisation is
  /// much smaller.
  struct ShiftedInverse::Factors
  {
    struct Block
    {
      Eigen::PartialPivLU<MatrixXcd> inverse;
      MatrixXcd                      responses; ///< To the traces that it sees.
      Index                          first_trace = 0, n_traces = 0;
    };

    std::vector<Block> blocks;
    std::vector<Index> first_traces; ///< By link.
    Index              n_traces = 0;

    Eigen::SparseLU<Eigen::SparseMatrix<Complex>> of_traces;
  };

  ShiftedInverse::ShiftedInverse(const Pencil       &pencil,
                                 const double        k,
                                 const Complex       shift,
                                 const Communicator &communicator)
    : shift(shift)
    , pencil(pencil)
    , factors(std::make_unique<Factors>())
  {
    auto &[blocks, first_traces, n_traces, of_traces] = *factors;
    blocks.resize(pencil.blocks.size());
    first_traces.resize(pencil.links.size());

    // Number the traces so that those which one block receives are adjacent.
    std::vector<std::vector<std::size_t>> seen(blocks.size());
    for (std::size_t l = 0; l < pencil.links.size(); ++l)
      seen[pencil.links[l].to].push_back(l);
    for (std::size_t b = 0; b < blocks.size(); ++b)
      {
        blocks[b].first_trace = n_traces;
        for (const std::size_t l : seen[b])
          {
            first_traces[l] = n_traces;
            n_traces += pencil.links[l].trace.rows();
          }
        blocks[b].n_traces = n_traces - blocks[b].first_trace;
      }

    // Factorise each block of B, and compute its responses B^-1 L.
    communicator.in_parallel(
      blocks.size(), 1, [&](const std::size_t b, std::size_t) {
        const Pencil::Block &own    = pencil.blocks[b];
        Factors::Block      &block  = factors->blocks[b];
        MatrixXcd            matrix = -own.curl.cast<Complex>();
        const auto add = [&](const SparseMatrix &part, const Complex factor) {
          for (Index i = 0; i < own.size; ++i)
            for (SparseMatrix::InnerIterator entry(part, own.first + i); entry;
                 ++entry)
              if (const Index j = entry.col() - own.first;
                  j >= 0 && j < own.size)
                matrix(i, j) += entry.value() * factor;
        };
        add(pencil.mass, {0, k});
        add(pencil.power, Complex(0, -1) * shift);
        for (const Pencil::Term &term : pencil.terms)
          add(term.matrix, term.factor(k));

        MatrixXcd lifts(own.size, block.n_traces);
        for (const std::size_t l : seen[b])
          lifts.middleCols(factors->first_traces[l] - block.first_trace,
                           pencil.links[l].lift.cols()) = pencil.links[l].lift;
        block.responses = block.inverse.compute(matrix).solve(lifts);
      });
    if (n_traces == 0)
      return;

    // Assemble 1 - T B^-1 L.
    std::vector<Eigen::Triplet<Complex>> entries;
    entries.reserve(n_traces);
    for (Index i = 0; i < n_traces; ++i)
      entries.emplace_back(i, i, 1);
    for (std::size_t l = 0; l < pencil.links.size(); ++l)
      {
        const Factors::Block &from   = blocks[pencil.links[l].from];
        const MatrixXcd       passed = pencil.links[l].trace * from.responses;
        for (Index j = 0; j < passed.cols(); ++j)
          for (Index i = 0; i < passed.rows(); ++i)
            entries.emplace_back(first_traces[l] + i,
                                 from.first_trace + j,
                                 -passed(i, j));
      }
    Eigen::SparseMatrix<Complex> system(n_traces, n_traces);
    system.setFromTriplets(entries.begin(), entries.end());

    // The diagonal is a good pivot, and leaving it would only add fill.
    of_traces.setPivotThreshold(0.01);
    of_traces.compute(system);
    if (of_traces.info() != Eigen::Success)
      throw RunError("the matrix of a port's modes cannot be factorised: " +
                     of_traces.lastErrorMessage());
  }

  ShiftedInverse::~ShiftedInverse() = default;

  VectorXcd
  ShiftedInverse::operator()(const VectorXcd &u) const
  {
    // Solve each block for f = j S u, then solve for the traces, and add the
    // blocks' responses to them.
    VectorXcd  result = Complex(0, 1) * (pencil.power * u);
    const auto part   = [&](const std::size_t b) {
      return result.segment(pencil.blocks[b].first, pencil.blocks[b].size);
    };
    for (std::size_t b = 0; b < pencil.blocks.size(); ++b)
      part(b) = factors->blocks[b].inverse.solve(VectorXcd(part(b)));
    if (factors->n_traces == 0)
      return result;

    VectorXcd sent(factors->n_traces);
    for (std::size_t l = 0; l < pencil.links.size(); ++l)
      sent.segment(factors->first_traces[l], pencil.links[l].trace.rows()) =
        pencil.links[l].trace * part(pencil.links[l].from);
    const VectorXcd traces = factors->of_traces.solve(sent);
    for (std::size_t b = 0; b < pencil.blocks.size(); ++b)
      {
        const Factors::Block &block = factors->blocks[b];
        part(b) +=
          block.responses * traces.segment(block.first_trace, block.n_traces);
      }
    return result;
  }
} // namespace hpmaxwell
