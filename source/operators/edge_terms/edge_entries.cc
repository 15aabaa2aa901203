#include "edge_entries.h"

namespace hpmaxwell
{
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
      for (std::uint16_t j = 0; j < both[0].n_columns; ++j)
        for (std::uint16_t i = 0; i < basis.n_numbers; ++i)
          if (std::max(std::abs(both[0][i][j]), std::abs(both[1][i][j])) >
              round_off)
            for (const unsigned int flux : {0, 1})
              entries[flux].push_back({both[flux][i][j], from, i, j});
    };
    for (const unsigned int i : {0, 1})
      {
        cell.entries[i] = entries[0].size();
        for (const auto &[from, both] : blocks[i])
          append(both,
                 from,
                 1e-12 / *std::min_element(basis.size.begin(),
                                           basis.size.begin() + grid.dim));
      }
    cell.entries[2] = entries[0].size();
    if (basis.edges.size() > 1)
      append({basis.inverse_gram, basis.inverse_gram}, 0, 1e-15);
    cell.entries[3] = entries[0].size();
  }
} // namespace hpmaxwell
