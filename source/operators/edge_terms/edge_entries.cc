#include "edge_entries.h"

namespace hpmaxwell
{
  namespace
  {
    /// Sorts those from @p first on by their modes. The kernels take them in
    /// pairs, so zeros make the number for each mode even.
    void
    pair_up(std::vector<kernels::EdgeEntry> &entries, const std::size_t first)
    {
      std::map<std::size_t, std::vector<kernels::EdgeEntry>> by_mode;
      for (std::size_t e = first; e < entries.size(); ++e)
        by_mode[entries[e].mode].push_back(entries[e]);
      entries.resize(first);
      for (auto &[mode, some] : by_mode)
        {
          if (some.size() % 2 == 1)
            some.push_back({{}, some[0].column, mode});
          entries.insert(entries.end(), some.begin(), some.end());
        }
    }
  } // namespace

  EdgeEntries::EdgeEntries(const EdgeBasis    &basis,
                           const Grid         &grid,
                           const CellId       &id,
                           const std::uint32_t offset)
    : basis(basis)
    , grid(grid)
    , id(id)
    , offset(offset)
  {
    // Faraday's law is the negative transpose of Ampere's, so no error of the
    // quadrature lets the energy grow.
    for (unsigned int d = 0; d < grid.dim; ++d)
      for (Matrix &block : blocks_for(d, offset, basis.n_numbers))
        for (unsigned int i = 0; i < basis.n_numbers; ++i)
          for (unsigned int j = 0; j < basis.n_numbers; ++j)
            block[i][j] += (basis.curls[d][i][j] - basis.curls[d][j][i]) /
                           grid.stretch(id, d).kappa;
  }

  std::array<Matrix, 2> &
  EdgeEntries::blocks_for(const unsigned int  axis,
                          const std::uint32_t from,
                          const unsigned int  n_columns)
  {
    const Matrix zero(basis.n_numbers, n_columns);
    return blocks[grid.absorption(id, axis) > 0]
      .try_emplace(from, std::array{zero, zero})
      .first->second;
  }

  void
  EdgeEntries::add_contact(const ContactIntegrals                 &integrals,
                           const unsigned int                      face,
                           const double                            share,
                           const std::array<kernels::Coupling, 2> &couplings,
                           const std::uint32_t                     beyond)
  {
    const unsigned int d = face / 2;
    const double scale = share / (grid.size(id, d) * grid.stretch(id, d).kappa),
                 outwards = face % 2 ? 1 : -1;
    for (const unsigned int side : {0, 1})
      {
        const Matrix &crossed = integrals.crossed[side];
        for (unsigned int flux = 0; flux < 2 && crossed.n_columns > 0; ++flux)
          {
            Matrix &block =
              blocks_for(d, side ? beyond : offset, crossed.n_columns)[flux];
            for (unsigned int i = 0; i < basis.n_numbers; ++i)
              for (unsigned int j = 0; j < crossed.n_columns; ++j)
                {
                  // Each field is driven by the correction of the other.
                  const double correction = couplings[flux].weight[1 - i % 2] *
                                              outwards * crossed[i][j] +
                                            couplings[flux].penalty[1 - i % 2] *
                                              integrals.penalized[side][i][j];
                  block[i][j] += scale * (side ? correction : -correction);

                  // The transposed curl lacks this of the strong form.
                  if (side == 0 && i % 2 == 1)
                    block[i][j] +=
                      scale * outwards *
                      (crossed[i][j] + integrals.projections_crossed[i][j]);
                }
          }
      }
  }

  void
  EdgeEntries::append_to(
    std::array<std::vector<kernels::EdgeEntry>, 2> &entries,
    kernels::EdgeCell                              &cell) const
  {
    const auto append = [&](const std::array<Matrix, 2> &both,
                            const std::uint32_t          from,
                            const double                 round_off) {
      for (unsigned int j = 0; j < both[0].n_columns; ++j)
        for (unsigned int mode = 0; n_components * mode < basis.n_numbers;
             ++mode)
          {
            kernels::EdgeEntry by_flux[2];
            bool               counts = false;
            for (const unsigned int flux : {0, 1})
              {
                by_flux[flux] = {{},
                                 std::size_t(n_components) * from + j,
                                 mode};
                for (unsigned int c = 0; c < n_components; ++c)
                  if (const double value =
                        both[flux][n_components * mode + c][j];
                      std::abs(value) > round_off)
                    {
                      by_flux[flux].values[c] = value;
                      counts                  = true;
                    }
              }
            for (unsigned int flux = 0; flux < 2 && counts; ++flux)
              entries[flux].push_back(by_flux[flux]);
          }
    };
    for (const unsigned int i : {0, 1})
      {
        cell.entries[i] = entries[0].size();
        for (const auto &[from, both] : blocks[i])
          append(both,
                 from,
                 1e-12 / *std::min_element(basis.size.begin(),
                                           basis.size.begin() + grid.dim));
        for (std::vector<kernels::EdgeEntry> &some : entries)
          pair_up(some, cell.entries[i]);
      }
    cell.entries[2] = entries[0].size();
    if (basis.edges.size() > 1)
      append({basis.inverse_gram, basis.inverse_gram}, 0, 1e-15);
    for (std::vector<kernels::EdgeEntry> &some : entries)
      pair_up(some, cell.entries[2]);
    cell.entries[3] = entries[0].size();
  }
} // namespace hpmaxwell
