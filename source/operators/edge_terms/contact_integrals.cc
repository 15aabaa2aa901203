#include "contact_integrals.h"

#include <atomic>

namespace hpmaxwell
{
  namespace
  {
    using FunctionPart = EdgeBasis::FunctionPart;

    std::atomic<std::uint64_t> n_made = 0;

    /// The entries of a matrix that are not round-off. The functions have the
    /// mean square one, so an absolute threshold is right.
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

    /// The matrix of cross_product() between the functions' projections onto
    /// the rectangle's polynomials. Each function is projected, crossed with
    /// the unit vector along @p axis, and tested with all functions.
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
    // Taking the moments leaves in the samples only the remainders, which the
    // rectangle's polynomials cannot hold. The products below are of these.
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

        // Only the gradient of an edge that is normal to the face is penalised.
        // On a face that contains the edge, a remainder may not be
        // square-integrable.
        penalized[i] = sparse(samples[0]->products(
          *samples[i],
          columns,
          [&](const FunctionPart &a, const FunctionPart &b) {
            return a.axis == axis && b.axis == axis && a.kind == 0 ?
                     scalar_product(a, b) :
                     0;
          }));
      }

    // Keep only the parts that have a projected tangential trace. A normal
    // component has none. Nor has a function whose edge is normal to the face,
    // if the rectangle is the whole face with the cell's own modes: it was made
    // orthogonal to just these.
    const auto [u, v]   = axes_across(axis);
    const bool is_whole = windows[0].length(u) * windows[0].length(v) == 1 &&
                          n[u] == bases[0]->n[u] && n[v] == bases[0]->n[v];
    std::vector<FunctionPart> &parts = moments.parts;
    parts.erase(std::remove_if(parts.begin(),
                               parts.end(),
                               [&](const FunctionPart &part) {
                                 return part.component == axis ||
                                        (part.axis == axis && is_whole);
                               }),
                parts.end());
    parts.shrink_to_fit();
    projections_crossed =
      sparse(cross_projections(moments, n_numbers[0], axis));
    tabulate(*bases[0], windows[0], axis);
  }

  /// Stores the moments of each edge as a kernels::EdgeTrace, in both
  /// precisions. The gradient and the first function along the edge have
  /// different components, and so share a table. The second function along the
  /// edge needs another.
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

        // The kernels load eight numbers for the six of a mode, so the last
        // mode needs two of padding.
        std::vector<double> modes(2 * size * n_components + 2);
        std::uint8_t        n_tables = 0;
        for (const FunctionPart &part : moments.parts)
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
