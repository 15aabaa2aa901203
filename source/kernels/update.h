#pragma once

#include <cassert>

#include "edge_update.h"

// One stage of the time integration on a list of cells.
namespace // NOLINT: see simd_em_vector.h
{
  inline constexpr unsigned int max_cell_modes =
    max_face_modes * (max_degree + 1);

  /// Two ranges of memory that a later cell will need. They are requested a
  /// little with every line, so that transfer and arithmetic overlap.
  struct Prefetch
  {
    const char *first, *second;

    template <int n_bytes>
    void
    advance()
    {
#pragma GCC unroll 8
      for (int i = 0; i < n_bytes; i += 64)
        {
          __builtin_prefetch(first + i, 0, 2);
          __builtin_prefetch(second + i, 0, 2);
        }
      first += n_bytes;
      second += n_bytes;
    }
  };

  /**
   * Adds the part of the curl that differentiates along @p axis, with its
   * fluxes, to @p rate; the first part @p sets it instead.
   *
   * The derivative's mode m sums the modes above m of the other parity. Taken
   * from the top these are running sums, and their totals give both traces.
   */
  template <int axis, bool sets = axis == 0, typename Number, typename Edges>
  inline void
  add_curl(const Table                &table,
           const Cell                 &cell,
           const Number               *source,
           const SimdEMVector<Number> &scale,
           Prefetch                    prefetch,
           SimdEMVector<Number> *__restrict rate,
           Edges &edges)
  {
    using V                  = SimdEMVector<Number>;
    constexpr bool has_edges = !std::is_same_v<Edges, NoEdges>;
    V exterior[2][max_face_modes], singular[2][has_edges ? max_face_modes : 1];
    if constexpr (has_edges)
      {
        if (NoEdges plain; !edges.has_traces(axis))
          return add_curl<axis, sets>(
            table, cell, source, scale, prefetch, rate, plain);
        edges.template take_traces<axis>(singular);
      }
    const Face *faces       = cell.faces + 2 * axis;
    const bool  is_constant = !has_edges && cell.n[axis] == 1 &&
                             faces[0].n_terms + faces[1].n_terms == 0;
    if (!is_constant)
      {
        take_exterior<axis>(table, cell, 0, source, exterior[0]);
        take_exterior<axis>(table, cell, 1, source, exterior[1]);
      }

    const Flux<axis, Number> lower(table.couplings[faces[0].coupling], 0, 0.5);
    const Flux<axis, Number> upper(table.couplings[faces[1].coupling], 1, 0.5);
    const V                  factor =
      scale * signs<axis, Number>() * Number(2 * cell.inverse_size[axis]);
    const Number *block = source + std::size_t(cell.offset) * n_components;
    const Lines   lines(cell.n, axis);

    // Degree 0 from wall to wall leaves only the walls' own fluxes.
    if (is_constant)
      {
        const V
          turned =
            (lower.weight - upper.weight).template curl_permutation<axis>() *
            factor,
          kept =
            (lower.penalty - upper.penalty).template curl_permutation<axis>() *
            factor;
        for (std::size_t i = 0; i < lines.inner * lines.outer; ++i)
          {
            const V u = V::load(block + i * n_components),
                    curl =
                      u.template curl_permutation<axis>() * turned + u * kept;
            rate[i] = sets ? curl : rate[i] + curl;
          }
        return;
      }

    with_length(lines.length, [&](auto constant) {
      constexpr int     length = constant;
      const std::size_t inner  = axis == 0 ? 1 : lines.inner;
      for (std::size_t o = 0, f = 0; o < lines.outer; ++o)
        for (std::size_t i = 0; i < inner; ++i, ++f)
          {
            prefetch.advance<length * n_components * sizeof(Number)>();
            const std::size_t first = o * length * inner + i;

            V above[length + 2];
#pragma GCC unroll 8
            for (int m = length - 1; m >= 0; --m)
              {
                above[m] = V::load(block + (first + m * inner) * n_components) *
                           Number(legendre_trace[m]);
                if (m + 2 < length)
                  above[m] = above[m] + above[m + 2];
              }

            V at_lower =
              exterior[0][f] - (length > 1 ? above[0] - above[1] : above[0]);
            V at_upper =
              exterior[1][f] - (length > 1 ? above[0] + above[1] : above[0]);
            if constexpr (has_edges)
              {
                // The derivative of an edge function reaches the polynomials
                // through its trace alone.
                exterior[0][f] = lower(at_lower - singular[0][f]);
                exterior[1][f] = upper(at_upper - singular[1][f]);
                at_lower       = exterior[0][f] + singular[0][f] * Number(0.5);
                at_upper       = exterior[1][f] + singular[1][f] * Number(0.5);
              }
            else
              {
                at_lower = lower(at_lower);
                at_upper = upper(at_upper);
              }
            const V lift[2] = {at_upper - at_lower, at_upper + at_lower};

#pragma GCC unroll 8
            for (int m = 0; m < length; ++m)
              {
                const V sum =
                  m + 1 < length ? lift[m % 2] + above[m + 1] : lift[m % 2];
                const V curl = sum.template curl_permutation<axis>() *
                               (factor * Number(legendre_trace[m]));
                V &entry = rate[first + m * inner];
                entry    = sets ? curl : entry + curl;
              }
          }
    });
    if constexpr (has_edges)
      edges.template add_faces<axis>(exterior);
  }

  /**
   * The same in an absorbing layer, where the curl's part g along a stretched
   * axis becomes g + psi, with psi' = -sigma (g + psi) - alpha psi. The flux is
   * stretched with the derivative, which keeps the layer stable.
   */
  template <int axis, typename Number, typename Edges>
  __attribute__((noinline)) void
  add_stretched_curl(const Table                &table,
                     const Cell                 &cell,
                     const Vectors<Number>      &vectors,
                     const SimdEMVector<Number> &step,
                     std::size_t                &psi_offset,
                     SimdEMVector<Number>       *rate,
                     Edges                      &edges)
  {
    using V              = SimdEMVector<Number>;
    const Medium &medium = table.media[cell.medium];
    const V       scale  = step * V::pair(medium.inverse[0], medium.inverse[1]);
    const unsigned int size  = n_entries(cell.n);
    const auto         ahead = [&](const Number *v) {
      return reinterpret_cast<const char *>(v + psi_offset);
    };
    const Prefetch prefetch{ahead(vectors.source), ahead(vectors.result)};
    if (medium.stretch[axis] == 0)
      return add_curl<axis>(
        table, cell, vectors.source, scale, prefetch, rate, edges);

    const Number sigma = medium.stretch[axis];
    const Number alpha = medium.shift + medium.extra_shift[axis];

    V part[max_cell_modes];
    add_curl<axis, true>(
      table, cell, vectors.source, scale, prefetch, part, edges);
    const Number *source = vectors.source + psi_offset,
                 *base   = vectors.base + psi_offset;
    const V factor       = step;
    store_modes(vectors.result + psi_offset,
                size,
                [&, factor](const std::size_t i) {
                  const V psi = factor * V::load(source + i * n_components);
                  const V stretched = part[i] + psi;
                  rate[i] = axis == 0 ? stretched : rate[i] + stretched;
                  return V::load(base + i * n_components) - stretched * sigma -
                         psi * alpha;
                });
    psi_offset += size * n_components;
  }

  /// One stage on cells that are all of one kind.
  template <bool absorbing, typename Number, typename Edges = NoEdges>
  void
  update_kind(const Table         &table,
              const std::uint32_t *cells,
              const std::size_t    n_cells,
              const Number        *source,
              const Number        *base,
              Number              *result,
              const double         steps[2])
  {
    using V = SimdEMVector<Number>;
    [[maybe_unused]] const FlushDenormals flush;
    const V                               step = V::pair(steps[0], steps[1]);
    V                                     rate[max_cell_modes];
    assert(result != source && "neighbours would read what was just written");

    for (std::size_t c = 0; c < n_cells; ++c)
      {
        const Cell        &cell   = table.cells[cells[c]];
        const Medium      &medium = table.media[cell.medium];
        const std::size_t  begin  = std::size_t(cell.offset) * n_components;
        const unsigned int size   = n_entries(cell.n);

        assert(absorbing == (medium.shift > 0) && "a cell of another kind");
        assert(size > 0 && size <= max_cell_modes);
        assert((cell.edges == 0) == (std::is_same_v<Edges, NoEdges>));
        Edges edges(table, cell, source);

        if constexpr (!absorbing)
          {
            // The next cell brings its upper neighbours into the cache, and
            // nearly everything else is there already.
            const Cell &next = table.cells[cells[c + 1 < n_cells ? c + 1 : c]];
            const auto  at   = [](const Number *v, const std::uint32_t offset) {
              return reinterpret_cast<const char *>(v + std::size_t(offset) *
                                                          n_components);
            };
            const auto beyond = [&](const unsigned int axis) {
              const Face &face = next.faces[2 * axis + 1];
              return at(source,
                        face.n_terms ? table.terms[face.first_term].offset :
                                       next.offset);
            };

            const V scale =
              step * V::pair(medium.inverse[0], medium.inverse[1]);
            add_curl<0>(table,
                        cell,
                        source,
                        scale,
                        {at(base, cell.offset), beyond(0)},
                        rate,
                        edges);
            if (table.dim > 1)
              add_curl<1>(table,
                          cell,
                          source,
                          scale,
                          {at(result, cell.offset), beyond(1)},
                          rate,
                          edges);
            if (table.dim > 2)
              add_curl<2>(table,
                          cell,
                          source,
                          scale,
                          {at(source, next.offset), beyond(2)},
                          rate,
                          edges);
          }
        else
          {
            const Vectors<Number> vectors{source, base, result};
            std::size_t           psi_offset = begin + size * n_components;
            add_stretched_curl<0>(
              table, cell, vectors, step, psi_offset, rate, edges);
            if (table.dim > 1)
              add_stretched_curl<1>(
                table, cell, vectors, step, psi_offset, rate, edges);
            if (table.dim > 2)
              add_stretched_curl<2>(
                table, cell, vectors, step, psi_offset, rate, edges);
          }

        if (medium.loss != 0)
          {
            const V loss = V::pair(steps[0] * medium.loss, 0);
            for (unsigned int i = 0; i < size; ++i)
              rate[i] =
                rate[i] - loss * V::load(source + begin + i * n_components);
          }

        store_modes(result + begin, size, [&](const std::size_t i) {
          return V::load(base + begin + i * n_components) + rate[i];
        });
        if constexpr (!std::is_same_v<Edges, NoEdges>)
          edges.finish({source, base, result}, steps);
      }
  }

  /// The same on cells of any kind.
  template <typename Number>
  void
  update(const Table         &table,
         const std::uint32_t *cells,
         const std::size_t    n_cells,
         const Number        *source,
         const Number        *base,
         Number              *result,
         const double         steps[2])
  {
    constexpr decltype(&update<Number>) kinds[2][2] = {
      {update_kind<false, Number>, update_kind<true, Number>},
      {update_kind<false, Number, EdgeUpdate<Number>>,
       update_kind<true, Number, EdgeUpdate<Number>>}};
    const auto kind = [&](const std::size_t c) {
      const Cell &cell = table.cells[cells[c]];
      return kinds[cell.edges > 0][table.media[cell.medium].shift > 0];
    };
    for (std::size_t c = 0, next = 0; c < n_cells; c = next)
      {
        while (next < n_cells && kind(next) == kind(c))
          ++next;
        kind(c)(table, cells + c, next - c, source, base, result, steps);
      }
  }
} // namespace
