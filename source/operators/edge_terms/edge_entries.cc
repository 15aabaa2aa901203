#include "edge_entries.h"

namespace hpmaxwell
{
  /// A block of a cell's sparse matrix, in the kernels' format. Its rows are
  /// the cell's edge functions, and its columns are those of the cell itself or
  /// of one neighbour. Even rows and columns belong to E, and odd ones to H.
  struct EdgeEntries::SparseBlock
  {
    /// The inverse of the mass.
    explicit SparseBlock(const EdgeBasis &basis)
    {
      columns.fill(compress(basis, basis.inverse_gram, 1e-15));
    }

    SparseBlock(const EdgeBasis   &basis,
                const Summands    &summands,
                const unsigned int dim)
    {
      const double round_off =
        1e-12 / *std::min_element(basis.size.begin(), basis.size.begin() + dim);
      for (const unsigned int flux : {0, 1})
        columns[flux] =
          compress(basis, add_up(basis, summands, flux), round_off);
    }

    std::array<std::vector<kernels::EdgeColumn>, 2> columns; ///< By flux.

  private:
    static Matrix
    add_up(const EdgeBasis   &basis,
           const Summands    &summands,
           const unsigned int flux)
    {
      const std::vector<ContactTerm> &contacts = summands.contacts;
      Matrix                          block(basis.n_numbers,
                   contacts.empty() ?
                                              basis.n_numbers :
                                              contacts[0].integrals->n_numbers[contacts[0].side]);

      // Faraday's law is the negative transpose of Ampere's, so no error of the
      // quadrature lets the energy grow.
      for (unsigned int d = 0; d < 3; ++d)
        for (unsigned int i = 0; i < basis.n_numbers && summands.curls[d] > 0;
             ++i)
          for (unsigned int j = 0; j < basis.n_numbers; ++j)
            block[i][j] +=
              summands.curls[d] * (basis.curls[d][i][j] - basis.curls[d][j][i]);

      for (const auto &[integrals, face, side, scale, couplings] : contacts)
        {
          // The flux correction is w j + q A_n j, for the jump j from the own
          // trace to the exterior one (see kernels::Coupling). So the own
          // functions enter with the sign -1, and those beyond with +1. E is
          // driven by the correction of H and the reverse, hence the index
          // 1 - i % 2.
          const auto &[weight, penalty] = couplings[flux];
          const double outwards         = face % 2 ? scale : -scale,
                       sign             = side ? 1 : -1;
          for (const auto &[i, j, mean] : integrals->crossed[side])
            block[i][j] += sign * weight[1 - i % 2] * outwards * mean;
          for (const auto &[i, j, mean] : integrals->penalized[side])
            block[i][j] += sign * penalty[1 - i % 2] * scale * mean;

          // The flux corrections belong to the strong form, but the volume term
          // of Faraday's law is a transpose, and so the weak form. The two
          // differ by the face integral of the own functions, which is added
          // here to the rows of H: that of the remainders, and that of the
          // projections.
          for (const auto *means :
               {&integrals->crossed[0], &integrals->projections_crossed})
            for (const auto &[i, j, mean] : *means)
              if (side == 0 && i % 2 == 1)
                block[i][j] += outwards * mean;
        }
      return block;
    }

    /// The kernels take the columns in pairs, so zeros make their number even
    /// for each mode.
    static std::vector<kernels::EdgeColumn>
    compress(const EdgeBasis &basis,
             const Matrix    &block,
             const double     round_off)
    {
      std::vector<kernels::EdgeColumn> all;
      for (unsigned int mode = 0; n_components * mode < basis.n_numbers; ++mode)
        {
          for (unsigned int j = 0; j < block.n_columns; ++j)
            {
              kernels::EdgeColumn column{{}, j, mode};
              bool                counts = false;
              for (unsigned int c = 0; c < n_components; ++c)
                if (const double value = block[n_components * mode + c][j];
                    std::abs(value) > round_off)
                  {
                    column.values[c] = value;
                    counts           = true;
                  }
              if (counts)
                all.push_back(column);
            }
          if (all.size() % 2 == 1)
            all.push_back({{}, all.back().column, mode});
        }
      all.shrink_to_fit();
      return all;
    }
  };

  EdgeEntries::EdgeEntries(const EdgeBasis    &basis,
                           const Grid         &grid,
                           const CellId       &id,
                           const std::uint32_t offset)
    : basis(basis)
    , grid(grid)
    , id(id)
    , offset(offset)
  {
    for (unsigned int d = 0; d < grid.dim; ++d)
      summands_for(d, offset).curls[d] = 1 / grid.stretch(id, d).kappa;
  }

  EdgeEntries::Summands &
  EdgeEntries::summands_for(const unsigned int axis, const std::uint32_t from)
  {
    return blocks[grid.absorption(id, axis) > 0][from];
  }

  void
  EdgeEntries::add_contact(const ContactIntegrals                 &integrals,
                           const unsigned int                      face,
                           const double                            share,
                           const std::array<kernels::Coupling, 2> &couplings,
                           const std::uint32_t                     beyond)
  {
    // The area of the contact over the cell's volume. It takes the basis's
    // rounded size, so that cells which differ by round-off share their blocks.
    const unsigned int d = face / 2;
    const double scale   = share / (basis.size[d] * grid.stretch(id, d).kappa);
    for (const unsigned int side : {0, 1})
      if (integrals.n_numbers[side] > 0)
        summands_for(d, side ? beyond : offset)
          .contacts.push_back({&integrals, face, side, scale, couplings});
  }

  Cache::Key
  EdgeEntries::key_of(const Summands &summands) const
  {
    Cache::Key key(summands.curls.begin(), summands.curls.end());
    key.push_back(basis.serial);
    for (const auto &[integrals, face, side, scale, couplings] :
         summands.contacts)
      {
        key.insert(
          key.end(),
          {double(integrals->serial), double(face), double(side), scale});
        for (const auto &[weight, penalty] : couplings)
          key.insert(key.end(), {weight[0], weight[1], penalty[0], penalty[1]});
      }
    return key;
  }

  void
  EdgeEntries::append_to(
    std::array<std::vector<kernels::EdgeEntry>, 2> &entries,
    kernels::EdgeCell                              &cell,
    Cache                                          &cache,
    std::vector<std::shared_ptr<const void>>       &kept) const
  {
    const auto append = [&](const std::shared_ptr<const SparseBlock> &block,
                            const std::uint32_t                       from) {
      for (const unsigned int flux : {0, 1})
        {
          const std::vector<kernels::EdgeColumn> &all = block->columns[flux];
          entries[flux].push_back({all.data(), all.data() + all.size(), from});
        }
      kept.push_back(block);
    };

    // Three matrices follow each other: the terms along plain axes, those along
    // stretched axes, and the inverse of the mass. For a single edge the last
    // is the identity, and is left out.
    for (const unsigned int i : {0, 1})
      {
        cell.entries[i] = entries[0].size();
        for (const auto &[from, summands] : blocks[i])
          append(
            cache.get<SparseBlock>(key_of(summands), basis, summands, grid.dim),
            from);
      }
    cell.entries[2] = entries[0].size();
    if (basis.edges.size() > 1)
      append(cache.get<SparseBlock>({double(basis.serial)}, basis), 0);
    cell.entries[3] = entries[0].size();
  }
} // namespace hpmaxwell
