#include "contact_integrals.h"

#include <atomic>

namespace hpmaxwell
{
  namespace
  {
    using Part = EdgeBasis::Part;

    std::atomic<std::uint64_t> n_made = 0;

    /// The functions have the mean square one, which sets the round-off.
    std::vector<ContactIntegrals::Mean>
    sparse(const Matrix &matrix)
    {
      std::vector<ContactIntegrals::Mean> all;
      for (std::uint32_t i = 0; i < matrix.entries.size(); ++i)
        if (std::abs(matrix.entries[i]) > 1e-14)
          all.push_back(
            {i / matrix.n_columns, i % matrix.n_columns, matrix.entries[i]});
      all.shrink_to_fit();
      return all;
    }

    Matrix
    cross_projections(const EdgeMoments &moments,
                      const unsigned int n_numbers,
                      const unsigned int axis)
    {
      const auto [u, v] = axes_across(axis);
      Matrix products(n_numbers, n_numbers);
      for (unsigned int i = 0; i < n_numbers; ++i)
        {
          std::vector<double> unit(n_numbers),
            modes(n_components * n_entries(moments.n)), turned = modes;
          unit[i] = 1;
          moments.add_to_modes(unit.data(), modes.data());
          for (std::size_t m = 0; m < modes.size(); m += n_components)
            {
              turned[m + electric(u)] = -modes[m + magnetic(v)];
              turned[m + electric(v)] = modes[m + magnetic(u)];
              turned[m + magnetic(u)] = modes[m + electric(v)];
              turned[m + magnetic(v)] = -modes[m + electric(u)];
            }
          moments.add_to_loads(turned.data(), 1, products[i]);
        }
      return products;
    }
  } // namespace

  ContactIntegrals::ContactIntegrals(
    const std::array<const EdgeBasis *, 2> &bases,
    const std::array<Window, 2>            &windows,
    const Extents                          &n,
    const unsigned int                      axis)
    : serial(++n_made)
  {
    const SingularEnds         ends = singular_ends(*bases[0], bases[1]);
    std::optional<EdgeSamples> samples[2];
    moments = samples[0].emplace(*bases[0], windows[0], ends).take_moments(n);
    if (bases[1])
      samples[1].emplace(*bases[1], windows[1], ends).take_moments(n);
    for (unsigned int i = 0; i < 2 && bases[i]; ++i)
      {
        const auto &columns = samples[i]->tables;
        n_numbers[i]        = bases[i]->n_numbers;
        crossed[i]          = sparse(
          samples[0]->products(*samples[i], columns, cross_product(axis)));
        penalized[i] = sparse(samples[0]->products(
          *samples[i], columns, [&](const Part &a, const Part &b) {
            return a.axis == axis && b.axis == axis && a.kind == 0 ?
                     scalar_product(a, b) :
                     0;
          }));
      }

    // Across its edge, a function is orthogonal to the cell's own modes.
    const auto [u, v]   = axes_across(axis);
    const bool is_whole = windows[0].length(u) * windows[0].length(v) == 1 &&
                          n[u] == bases[0]->n[u] && n[v] == bases[0]->n[v];
    std::vector<Part> &parts = moments.parts;
    parts.erase(std::remove_if(parts.begin(),
                               parts.end(),
                               [&](const Part &part) {
                                 return part.component == axis ||
                                        (part.axis == axis && is_whole);
                               }),
                parts.end());
    parts.shrink_to_fit();
    projections_crossed =
      sparse(cross_projections(moments, n_numbers[0], axis));
    tabulate(*bases[0], windows[0], axis);
  }

  void
  ContactIntegrals::tabulate(const EdgeBasis   &basis,
                             const Window      &window,
                             const unsigned int axis)
  {
    for (unsigned int e = 0; e < basis.edges.size(); ++e)
      {
        const unsigned int along = basis.edges[e].axis;
        const auto [u, v]        = axes_across(along);
        const Extents     &n     = moments.n;
        const unsigned int size = n[u] * n[v], u_stride = u < v ? 1 : n[v],
                           v_stride = u < v ? n[u] : 1;

        // The kernels read two numbers more.
        std::vector<double> modes(2 * size * n_components + 2);
        std::uint8_t        n_tables = 0;
        for (const Part &part : moments.parts)
          for (unsigned int m = 0; m < size && part.edge == e; ++m)
            {
              n_tables = std::max<unsigned int>(n_tables, part.kind / 2 + 1);
              modes[n_components * (part.kind / 2 * size + m % n[u] * u_stride +
                                    m / n[u] * v_stride) +
                    2 * part.component + part.field] =
                part.polynomial.entries[m % n[u]][m / n[u]];
            }
        if (n_tables > 0)
          traces.emplace_back(
            basis.first_numbers[e] / n_components,
            kernels::EdgeTrace{
              in_double.emplace_back(modes).data(),
              in_single.emplace_back(modes.begin(), modes.end()).data(),
              along != axis && window.length(along) == 1 ?
                nullptr :
                &moments.along[along],
              n_tables,
              basis.n[along],
              std::uint8_t(along)});
      }
  }
} // namespace hpmaxwell
