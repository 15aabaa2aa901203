#include "edge_space.h"

#include <numeric>

#include "edge_groups.h"

namespace hpmaxwell
{
  namespace
  {
    /// Lets cells whose sizes differ by round-off have one basis.
    double
    rounded(const double size)
    {
      const int shift = 42 - std::ilogb(size);
      return std::ldexp(std::round(std::ldexp(size, shift)), -shift);
    }

    std::size_t
    start_of(const Space &space, const std::uint32_t cell, const unsigned block)
    {
      return std::size_t(n_components) *
             space.layout(cell).edge_offset(space.n(cell), block);
    }
  } // namespace

  Cache::Key
  basis_key(const Edges &edges, const CellId &id, const Extents &n)
  {
    Cache::Key key(n.begin(), n.end());
    for (unsigned int d = 0; d < 3; ++d)
      key.push_back(rounded(edges.grid.size(id, d)));
    for (const CellEdge &edge : edges.of(id))
      {
        for (const unsigned int number : {edge.axis,
                                          edge.sides[0],
                                          edge.sides[1],
                                          edge.first_quadrant,
                                          edge.n_quadrants})
          key.push_back(number);
        for (const auto &of_field : edge.potentials)
          for (const auto &[power, amplitude] : of_field)
            key.insert(key.end(), {power, amplitude.real(), amplitude.imag()});
      }
    return key;
  }

  std::shared_ptr<const EdgeBasis>
  basis_of(const Edges &edges, const CellId &id, const Extents &n)
  {
    Point size;
    for (unsigned int d = 0; d < 3; ++d)
      size[d] = rounded(edges.grid.size(id, d));
    return edges.cache.get<EdgeBasis>(basis_key(edges, id, n),
                                      edges.of(id),
                                      size,
                                      n);
  }

  EdgeSpace::EdgeSpace(const Space &space)
    : edges(*space.topology->geometry.edges())
    , bases(space.topology->ids.size())
  {
    std::vector<std::uint32_t> known;
    for (std::uint32_t c = 0; c < bases.size(); ++c)
      if (space.layout(c).has_edges() && space.n(c)[0] > 0)
        {
          known.push_back(c);
          if (c < space.n_cells)
            cells.push_back(c);
        }
    space.communicator.in_parallel(
      known.size(), 1, [&](const std::size_t i, std::size_t) {
        bases[known[i]] =
          basis_of(edges, space.topology->ids[known[i]], space.n(known[i]));
      });
    groups = std::make_unique<EdgeGroups>(space, edges, cells);
  }

  EdgeSpace::~EdgeSpace() = default;

  void
  EdgeSpace::raise_rates(const std::uint32_t    cell,
                         std::array<double, 3> &rates) const
  {
    // These hold the test EdgeOperator.NoPlacementIsUnstable. A function is
    // much like one more degree, which matters most to the lowest ones. Where
    // it has a jump, the flux acts on that as well.
    const bool is_exposed =
      std::binary_search(groups->exposed.begin(), groups->exposed.end(), cell);
    for (unsigned int d = 0; d < 3; ++d)
      {
        const EdgeBasis &own = *bases[cell];
        const bool       is_across =
          std::any_of(own.edges.begin(),
                      own.edges.end(),
                      [&](const CellEdge &edge) { return edge.axis != d; });
        const unsigned int n = is_across ? own.n[d] : max_degree;
        rates[d] *= (n == 1 ? 1.7 :
                     n == 2 ? 1.3 :
                              1.1) *
                    (is_exposed ? 1.7 : 1);
      }
  }

  void
  EdgeSpace::share(Field &field) const
  {
    std::vector<std::uint32_t> all(groups->size());
    std::iota(all.begin(), all.end(), 0);
    groups->share(field, all);
  }

  const double *
  read_edges(const Field        &field,
             const std::uint32_t cell,
             EdgeNumbers        &room,
             const unsigned int  block)
  {
    with_number(field.precision(), [&](auto zero) {
      std::copy_n(field.data<decltype(zero)>(cell) +
                    start_of(field.space(), cell, block),
                  edge_basis(field.space(), cell)->n_numbers,
                  room.begin());
    });
    return room.data();
  }

  const double *
  read_smooth_part(const Field &field, const std::uint32_t cell, Block &room)
  {
    EdgeNumbers numbers;
    if (const double *modes = field.read(cell, room); modes != room.data())
      std::copy_n(modes,
                  n_components * n_entries(field.space().n(cell)),
                  room.begin());
    edge_basis(field.space(), cell)
      ->subtract_projections(read_edges(field, cell, numbers), room.data());
    return room.data();
  }

  void
  write_edges(Field              &field,
              const std::uint32_t cell,
              const double       *numbers,
              const unsigned int  block)
  {
    with_number(field.precision(), [&](auto zero) {
      std::copy_n(numbers,
                  edge_basis(field.space(), cell)->n_numbers,
                  field.data<decltype(zero)>(cell) +
                    start_of(field.space(), cell, block));
    });
  }
} // namespace hpmaxwell
