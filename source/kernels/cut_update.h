#pragma once

#include "element_curl.h"
#include "update.h"

// One stage on the elements of cut cells.
namespace // NOLINT: see simd_em_vector.h
{
  /// One stage on an element. An absorbing layer stretches it as it does a
  /// whole cell: its surfaces run along the stretched axes.
  template <typename Number>
  void
  update_element(const Table           &table,
                 const Element         &element,
                 const Vectors<Number> &vectors,
                 const double           steps[2])
  {
    using V              = SimdEMVector<Number>;
    const Medium &medium = table.media[element.medium];
    const V       step   = V::pair(steps[0], steps[1]),
            scale        = step * V::pair(medium.inverse[0], medium.inverse[1]),
            loss         = V::pair(steps[0] * medium.loss, 0);
    ElementCurl<Number> curl(table, element, vectors.source);

    V                 rate[max_element_modes];
    const std::size_t begin = std::size_t(element.offset) * n_components;
    for (unsigned int i = 0; i < curl.n; ++i)
      rate[i] = V{} - loss * V::load(vectors.source + begin + i * n_components);

    std::size_t block = begin;
    curl.for_parts([&](const unsigned int d, const auto &part) {
      if (d == 3 || medium.stretch[d] == 0)
        {
          for (unsigned int i = 0; i < curl.n; ++i)
            rate[i] = rate[i] + scale * part(i);
          return;
        }

      // The part g of a stretched axis becomes g / kappa + psi, with
      // psi' = -sigma (g / kappa + psi) - alpha psi. Each such axis has a block
      // of psi after the element's field.
      const Number sigma = medium.stretch[d], alpha = medium.shift[d];
      const V      factor = scale * Number(element.inverse_kappa[d]);
      block += std::size_t(element.block_size) * n_components;
      store_modes(vectors.result + block, curl.n, [&](const std::size_t i) {
        const std::size_t at        = block + i * n_components;
        const V           psi       = step * V::load(vectors.source + at);
        const V           stretched = factor * part(i) + psi;
        rate[i]                     = rate[i] + stretched;
        return V::load(vectors.base + at) - stretched * sigma - psi * alpha;
      });
    });

    store_modes(vectors.result + begin, curl.n, [&](const std::size_t i) {
      return V::load(vectors.base + begin + i * n_components) + rate[i];
    });
  }

  template <typename Number>
  void
  update_cut(const Table         &table,
             const std::uint32_t *cells,
             const std::size_t    n_cells,
             const Number        *source,
             const Number        *base,
             Number              *result,
             const double         steps[2])
  {
    [[maybe_unused]] const FlushDenormals flush;
    for (std::size_t c = 0; c < n_cells; ++c)
      for (std::uint32_t e = table.first_element[cells[c]];
           e < table.first_element[cells[c] + 1];
           ++e)
        update_element(table,
                       table.elements[e],
                       Vectors<Number>{source, base, result},
                       steps);
  }

  template <typename Number>
  void
  element_rate(const Table        &table,
               const std::uint32_t e,
               const Number       *source,
               Number             *block,
               double              corrections[2])
  {
    using V = SimdEMVector<Number>;
    [[maybe_unused]] const FlushDenormals flush;

    // One sweep measures the flux corrections, and a second gives the rate.
    corrections[0] = corrections[1] = 0;
    ElementCurl<Number>(table, table.elements[e], source, corrections)
      .for_parts([](unsigned int, const auto &) {});

    ElementCurl<Number> curl(table, table.elements[e], source);
    V                   rate[max_element_modes];
    clear(rate, rate + curl.n);
    curl.for_parts([&](unsigned int, const auto &part) {
      for (unsigned int i = 0; i < curl.n; ++i)
        rate[i] = rate[i] + part(i);
    });
    const Medium &medium = table.media[table.elements[e].medium];
    for (unsigned int i = 0; i < curl.n; ++i)
      (rate[i] * V::pair(medium.inverse[0], medium.inverse[1]))
        .store(block + i * n_components);
  }

  template <typename Number>
  void
  face_squares(const Table        &table,
               const std::uint32_t e,
               const Number       *source,
               double             *squares)
  {
    [[maybe_unused]] const FlushDenormals flush;
    std::fill_n(squares, table.elements[e].n_faces, 0);
    ElementCurl<Number>(table, table.elements[e], source, nullptr, squares)
      .for_parts([](unsigned int, const auto &) {});
  }
} // namespace
