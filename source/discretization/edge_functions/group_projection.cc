#include "group_projection.h"

#include <hpmaxwell/kernels/table.h>

#include <Eigen/SparseCholesky>

namespace hpmaxwell
{
  namespace
  {
    using Sparse  = Eigen::SparseMatrix<double>;
    using Entries = std::vector<Eigen::Triplet<double>>;

    Sparse
    make_sparse(const int n_rows, const int n_columns, const Entries &entries)
    {
      Sparse matrix(n_rows, n_columns);
      matrix.setFromTriplets(entries.begin(), entries.end());
      return matrix;
    }

    template <typename Visitor>
    void
    for_each_entry(const Sparse &matrix, const Visitor &visit)
    {
      for (int column = 0; column < matrix.outerSize(); ++column)
        for (Sparse::InnerIterator entry(matrix, column); entry; ++entry)
          if (std::abs(entry.value()) > 1e-16)
            visit(entry.row(), column, entry.value());
    }

    /// The matrix S whose columns are the shared functions, in terms of the
    /// cells' own coefficients. A shared function is a singular field times the
    /// Legendre polynomial P_k of a whole segment. In a cell, P_k is
    /// re-expanded on the cell's part of the segment, and the singular field in
    /// the cell's orthonormal functions. A function that all cells lack gets no
    /// column.
    Sparse
    expansion(const SegmentGroup               &group,
              const GroupProjection::Bases     &bases,
              const std::vector<std::uint32_t> &starts)
    {
      Entries entries;
      int     column = 0;
      for (const Segment &segment : group.segments)
        for (unsigned int i = 0; i < n_components * segment.n; ++i)
          {
            const unsigned int field = i % 2, kind = i % n_components / 2,
                               k     = i / n_components;
            const std::size_t before = entries.size();
            for (const auto &[cell, edge] : segment.members)
              {
                const EdgeBasis   &basis = *bases[cell];
                const unsigned int axis  = basis.edges[edge].axis;
                const Matrix1D    *along =
                  projection(segment.interval,
                             group.cells[cell].id.interval(axis));
                for (unsigned int l = 0; l <= k; ++l)
                  for (unsigned int own = 0; own <= kind; ++own)
                    if (const double value =
                          (along ? along->entries[l][k] : l == k) *
                          basis.shared[edge][field][kind][own];
                        value != 0)
                      entries.emplace_back(starts[cell] +
                                             basis.first_numbers[edge] +
                                             n_components * l + 2 * own + field,
                                           column,
                                           value);
              }
            column += entries.size() > before;
          }
      return make_sparse(starts.back(), column, entries);
    }
  } // namespace

  GroupProjection::GroupProjection(const SegmentGroup &group,
                                   const Bases        &bases)
  {
    // The mass matrix M has a block for each cell: its Gram matrix, times its
    // volume and its permittivity or permeability. The projection is thus
    // orthogonal in the energy, and cannot add any.
    std::vector<std::uint32_t> starts = {0};
    Entries                    entries;
    for (std::size_t c = 0; c < bases.size(); ++c)
      {
        const EdgeBasis &basis  = *bases[c];
        double           volume = 1;
        for (unsigned int d = 0; d < 3; ++d)
          volume *= basis.size[d] / bases[0]->size[d];
        for (unsigned int i = 0; i < basis.n_numbers; ++i)
          for (unsigned int j = 0; j < basis.n_numbers; ++j)
            if (basis.gram[i][j] != 0)
              entries.emplace_back(starts[c] + i,
                                   starts[c] + j,
                                   basis.gram[i][j] * volume *
                                     (i % 2 ? group.cells[c].permeability :
                                              group.cells[c].permittivity));
        starts.push_back(starts[c] + basis.n_numbers);
      }
    n_numbers = starts.back();

    // The projection onto the columns of S is S (S' M S)^-1 S' M. Each column
    // is first scaled to the norm one, since cells differ greatly in size.
    const Sparse          mass   = make_sparse(n_numbers, n_numbers, entries);
    Sparse                shared = expansion(group, bases, starts);
    const Eigen::VectorXd squares =
      Sparse(shared.transpose() * mass * shared).diagonal();
    shared = shared * squares.cwiseSqrt().cwiseInverse().asDiagonal();
    const Sparse loads = shared.transpose() * mass;

    Eigen::SimplicialLDLT<Sparse> factors;
    factors.setShift(1e-15).compute(loads * shared);
    const Eigen::VectorXd pivots = factors.vectorD();
    if (factors.info() != Eigen::Success || !(pivots.minCoeff() > 0))
      throw RunError("the functions of two metal edges cannot be told apart. "
                     "Set Mesh/Edge functions = false.");

    // apply() runs in every stage, so all of the projection is unrolled into
    // one list of operations room[to] += factor * room[from]. With
    // S' M S = L D L' in a permuted order, these are the product with S' M, the
    // forward substitution with L, the division by D, the backward
    // substitution, and the product with S. The room holds the input, two
    // intermediate vectors and the result, one after the other.
    const std::uint32_t n = shared.cols(), forward = n_numbers,
                        backward = forward + n, results = backward + n;
    room_size         = results + n_numbers;
    const auto &place = factors.permutationP().indices();
    const auto  add =
      [&](const std::uint32_t to, const std::uint32_t from, const double x) {
        operations.push_back({to, from, x});
      };
    for_each_entry(loads, [&](const int i, const int j, const double x) {
      add(forward + place[i], j, x);
    });
    const std::size_t first = operations.size();
    for_each_entry(factors.matrixL().nestedExpression(),
                   [&](const int i, const int j, const double x) {
                     add(forward + i, forward + j, -x);
                   });
    const std::size_t last = operations.size();
    for (std::uint32_t i = 0; i < n; ++i)
      add(backward + i, forward + i, 1 / pivots[i]);

    // Substituting with L' is the forward list, transposed and in reverse.
    for (std::size_t o = last; o-- > first;)
      add(operations[o].from + n, operations[o].to + n, operations[o].factor);
    for_each_entry(shared, [&](const int i, const int j, const double x) {
      add(results + i, backward + place[j], x);
    });
  }
} // namespace hpmaxwell
