#pragma once

#include <hpmaxwell/kernels/kernels.h>

#include <type_traits>
#include <utility>

#include "dense.h"
#include "edge_traces.h"

// Traces, their projection between faces, and the flux.
namespace // NOLINT: see simd_em_vector.h
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::kernels;

  inline constexpr unsigned int max_face_modes =
    (max_degree + 1) * (max_degree + 1);

  /// Calls @p f with @p n as a compile-time constant, so that loops along a
  /// line unroll and the line stays in registers.
  template <typename Function>
  __attribute__((always_inline)) inline void
  with_length(const unsigned int n, const Function &f)
  {
    static_assert(max_degree == 7);
    switch (n)
      {
        case 1:
          return f(std::integral_constant<int, 1>());
        case 2:
          return f(std::integral_constant<int, 2>());
        case 3:
          return f(std::integral_constant<int, 3>());
        case 4:
          return f(std::integral_constant<int, 4>());
        case 5:
          return f(std::integral_constant<int, 5>());
        case 6:
          return f(std::integral_constant<int, 6>());
        case 7:
          return f(std::integral_constant<int, 7>());
        default:
          return f(std::integral_constant<int, 8>());
      }
  }

  /// A block seen as lines along one axis: line (o, i) starts at mode
  /// o * length * inner + i, and ends on mode o * inner + i of the faces.
  struct Lines
  {
    Lines(const Extents &n, const unsigned int axis)
      : inner((axis > 0 ? n[0] : 1) * (axis > 1 ? n[1] : 1))
      , length(n[axis])
      , outer((axis < 1 ? n[1] : 1) * (axis < 2 ? n[2] : 1))
    {
    }

    std::size_t inner, length, outer;
  };

  /// The value at the upper end of a line of modes or, with a negative @p sign,
  /// at the lower.
  template <int length, typename Number>
  __attribute__((always_inline)) inline SimdEMVector<Number>
  line_trace(const Number *line, const std::size_t stride, const Number sign)
  {
    SimdEMVector<Number> sum = SimdEMVector<Number>::load(line);
#pragma GCC unroll 8
    for (int m = 1; m < length; ++m)
      sum = sum + SimdEMVector<Number>::load(line + m * stride) *
                    (Number(legendre_trace[m]) * (m % 2 ? sign : 1));
    return sum;
  }

  /// The values of a block on its lower or upper face along an axis.
  template <typename Number>
  __attribute__((always_inline)) inline void
  take_trace(const Number      *block,
             const Lines        lines,
             const unsigned int side,
             SimdEMVector<Number> *__restrict trace)
  {
    const std::size_t stride = n_components * lines.inner;
    with_length(
      lines.length, [&](auto length) __attribute__((always_inline)) {
        for (std::size_t o = 0; o < lines.outer; ++o)
          for (std::size_t i = 0; i < lines.inner; ++i)
            *trace++ =
              line_trace<length>(block + o * length * stride + i * n_components,
                                 stride,
                                 Number(side ? 1 : -1));
      });
  }

  /// Applies @p matrix to every line, or pads or cuts it if that is null.
  template <typename Number>
  inline void
  contract(const SimdEMVector<Number> *in,
           const std::size_t           inner,
           const std::size_t           n_in,
           const std::size_t           outer,
           const Matrix1D             *matrix,
           const std::size_t           n_out,
           SimdEMVector<Number> *__restrict out)
  {
    for (std::size_t o = 0; o < outer; ++o, in += n_in * inner)
      for (std::size_t m = 0; m < n_out; ++m)
        for (std::size_t i = 0; i < inner; ++i)
          {
            SimdEMVector<Number> sum{};
            if (matrix)
              for (std::size_t n = 0; n < n_in; ++n)
                sum = sum + in[n * inner + i] * Number(matrix->entries[m][n]);
            else if (m < n_in)
              sum = in[m * inner + i];
            *out++ = sum;
          }
  }

  /// A Coupling in registers: it turns a jump into a flux correction.
  template <int axis, typename Number>
  struct Flux
  {
    Flux(const Coupling &coupling, const unsigned int side, const double scale)
      : weight(SimdEMVector<Number>::pair(scale * coupling.weight[0],
                                          scale * coupling.weight[1]))
      , penalty(
          SimdEMVector<Number>::pair(coupling.penalty[0], coupling.penalty[1]) *
          signs<axis, Number>() * Number(side ? scale : -scale))
    {
    }

    SimdEMVector<Number>
    operator()(const SimdEMVector<Number> &jump) const
    {
      return weight * jump + penalty * jump.template curl_permutation<axis>();
    }

    SimdEMVector<Number> weight, penalty;
  };

  /// The first @p na by @p nb modes of the tangential trace of a cut cell's
  /// element.
  template <int axis, typename Number>
  void
  take_element_trace(const Table          &table,
                     const Term           &term,
                     const Number         *modes,
                     const std::size_t     na,
                     const std::size_t     nb,
                     SimdEMVector<Number> *values)
  {
    using V              = SimdEMVector<Number>;
    const unsigned int n = term.n[0];
    Rows<Number>       rows[4];
    multiply(*table.traces[term.trace],
             n_total_modes(table.dim - 1, n),
             n_total_modes(table.dim, n),
             TangentialModes<axis, Number>{modes},
             rows);
    for (std::size_t j = 0; j < nb; ++j)
      for (std::size_t i = 0; i < na; ++i)
        {
          const unsigned int k =
            table.dim == 3 ? n_total_modes(2, i + j) + j : i;
          const auto at = [&](const int component) {
            const int c = (component + 4 - 2 * axis) % n_components;
            return c < 4 ? rows[c][k] : 0;
          };
          values[j * na + i] =
            i + j < n ? V::of(at(0), at(1), at(2), at(3), at(4), at(5)) : V{};
        }
  }

  /// Whether a term is the trace of a block as it is.
  template <int axis>
  __attribute__((always_inline)) inline bool
  is_whole_trace(const Term &term, const Cell &cell)
  {
    constexpr int a = axis == 0 ? 1 : 0, b = axis == 2 ? 1 : 2;
    return !term.overlap[0] && !term.overlap[1] && term.n[a] == cell.n[a] &&
           term.n[b] == cell.n[b] && (term.trace | term.coupling) == 0;
  }

  /// The exterior trace on a face with several neighbours, or with one of
  /// another size or degree.
  template <int axis, typename Number>
  __attribute__((noinline)) void
  sum_terms(const Table          &table,
            const Cell           &cell,
            const unsigned int    side,
            const Number         *source,
            SimdEMVector<Number> *exterior)
  {
    using V              = SimdEMVector<Number>;
    constexpr int      a = axis == 0 ? 1 : 0, b = axis == 2 ? 1 : 2;
    const Face        &face = cell.faces[2 * axis + side];
    const unsigned int size = cell.n[a] * cell.n[b];

    // Mostly the first term is a neighbour like the cell.
    const bool starts_whole =
      face.n_terms > 0 &&
      is_whole_trace<axis>(table.terms[face.first_term], cell);
    if (const Term *term = table.terms + face.first_term; starts_whole)
      take_trace(source + std::size_t(term->offset) * n_components,
                 Lines(term->n, axis),
                 term->side,
                 exterior);
    else
      clear(exterior, exterior + size);

    V buffers[2][max_face_modes];
    for (std::uint32_t t = starts_whole; t < face.n_terms; ++t)
      {
        // Modes that the cell lacks count only where an overlap mixes them in.
        const Term &term = table.terms[face.first_term + t];
        std::size_t na =
          term.overlap[0] || term.n[a] < cell.n[a] ? term.n[a] : cell.n[a];
        std::size_t nb =
          term.overlap[1] || term.n[b] < cell.n[b] ? term.n[b] : cell.n[b];
        const std::size_t strides[3] = {n_components,
                                        n_components * term.n[0],
                                        n_components * term.n[0] * term.n[1]};
        const Number *block  = source + std::size_t(term.offset) * n_components;
        const Number  sign   = term.side ? 1 : -1;
        V            *values = buffers[0], *spare = buffers[1];
        if (term.side == Term::of_edge)
          {
            const EdgeTerm<axis, Number> edge(table, term);
            if (!term.overlap[0] && !term.overlap[1] && term.coupling == 0 &&
                term.n[a] == cell.n[a] && term.n[b] == cell.n[b])
              {
                edge.add_to(block, exterior);
                continue;
              }
            clear(spare, spare + term.n[a] * term.n[b]);
            edge.add_to(block, spare);
            contract(spare, 1, term.n[a], nb, nullptr, na, values);
          }
        else if (term.trace != 0)
          take_element_trace<axis>(table, term, block, na, nb, values);
        else
          with_length(
            term.n[axis], [&](auto length) __attribute__((always_inline)) {
              for (std::size_t j = 0; j < nb; ++j)
                for (std::size_t i = 0; i < na; ++i)
                  values[j * na + i] =
                    line_trace<length>(block + i * strides[a] + j * strides[b],
                                       strides[axis],
                                       sign);
            });

        if (term.overlap[0])
          {
            contract(values, 1, na, nb, term.overlap[0], cell.n[a], spare);
            std::swap(values, spare);
            na = cell.n[a];
          }
        if (term.overlap[1])
          {
            contract(values, na, nb, 1, term.overlap[1], cell.n[b], spare);
            values = spare;
            nb     = cell.n[b];
          }
        if (term.coupling != 0)
          {
            const Flux<axis, Number> flux(table.couplings[term.coupling],
                                          side,
                                          1);
            for (std::size_t i = 0; i < na * nb; ++i)
              values[i] = flux(values[i]);
          }
        for (std::size_t j = 0; j < nb; ++j)
          for (std::size_t i = 0; i < na; ++i)
            exterior[j * cell.n[a] + i] =
              exterior[j * cell.n[a] + i] + values[j * na + i];
      }
  }

  /// The exterior trace on a face, in the modes of that face.
  template <int axis, typename Number>
  __attribute__((always_inline)) inline void
  take_exterior(const Table          &table,
                const Cell           &cell,
                const unsigned int    side,
                const Number         *source,
                SimdEMVector<Number> *exterior)
  {
    const Face &face = cell.faces[2 * axis + side];
    if (face.n_terms == 0)
      return clear(exterior,
                   exterior + cell.n[(axis + 1) % 3] * cell.n[(axis + 2) % 3]);
    if (face.n_terms == 1)
      {
        const Term &term = table.terms[face.first_term];
        if (is_whole_trace<axis>(term, cell))
          return take_trace(source + std::size_t(term.offset) * n_components,
                            Lines(term.n, axis),
                            term.side,
                            exterior);
      }
    sum_terms<axis>(table, cell, side, source, exterior);
  }
} // namespace
