#pragma once

#include <hpmaxwell/kernels/kernels.h>

#include <type_traits>
#include <utility>

#include "dense.h"
#include "edge_traces.h"
#include "tangential.h"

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
  template <int length, typename Number, typename V = SimdEMVector<Number>>
  __attribute__((always_inline)) inline V
  line_trace(const Number *line, const std::size_t stride, const Number sign)
  {
    V sum = V::load(line);
#pragma GCC unroll 8
    for (int m = 1; m < length; ++m)
      sum = sum + V::load(line + m * stride) *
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

  /// A Coupling in registers. It turns the jump j on a face into @p scale times
  /// the flux correction w j + q A_n j.
  template <int axis, typename Number, typename V = SimdEMVector<Number>>
  struct Flux
  {
    Flux(const Coupling &coupling, const unsigned int side, const double scale)
      : weight(
          part_of<V>(SimdEMVector<Number>::pair(scale * coupling.weight[0],
                                                scale * coupling.weight[1])))
      , penalty(part_of<V>(
          SimdEMVector<Number>::pair(coupling.penalty[0], coupling.penalty[1]) *
          signs<axis, Number>() * Number(side ? scale : -scale)))
    {
    }

    V
    operator()(const V &jump) const
    {
      return weight * jump + penalty * jump.template curl_permutation<axis>();
    }

    V weight, penalty;
  };

  /// The tangential trace of a cut cell's element on a whole cell's face, as
  /// the first @p na by @p nb tensor-product modes of that face. The element's
  /// trace has a total degree, so the modes beyond it are zero.
  template <int axis, typename Number>
  void
  take_element_trace(const Table          &table,
                     const Term           &term,
                     const Number         *modes,
                     const std::size_t     na,
                     const std::size_t     nb,
                     SimdEMVector<Number> *values)
  {
    const unsigned int n = term.n[0], n_rows = n_total_modes(table.dim - 1, n);
    Tile<Number>       rows[max_panels];
    multiply<4, Pattern::trace>(*table.traces[term.trace],
                                n_rows,
                                n_total_modes(table.dim, n),
                                Columns<Number>{modes,
                                                tangential<Number>[axis]},
                                rows);
    for (unsigned int p = 0; 4 * p < n_rows; ++p)
      rows[p] = rows[p].transposed();
    for (std::size_t j = 0; j < nb; ++j)
      for (std::size_t i = 0; i < na; ++i)
        {
          const std::size_t k =
            table.dim == 3 ? n_total_modes(2, i + j) + j : i;
          values[j * na + i] = i + j < n ?
                                 from_tangential<axis>(rows[0].data() + 4 * k) :
                                 SimdEMVector<Number>{};
        }
  }

  /// Whether a term is the plain trace of a whole cell of the same size, which
  /// needs no overlap matrix and no coupling of its own.
  HPMAXWELL_INLINED inline bool
  is_conforming(const Term &term)
  {
    return !term.overlap[0] && !term.overlap[1] &&
           (term.trace | term.coupling) == 0;
  }

  /// Whether a term is conforming, and has at least the modes of the cell's
  /// face.
  template <int axis>
  HPMAXWELL_INLINED inline bool
  holds_face(const Term &term, const Cell &cell)
  {
    constexpr int a = axis == 0 ? 1 : 0, b = axis == 2 ? 1 : 2;
    return is_conforming(term) && term.n[a] >= cell.n[a] &&
           term.n[b] >= cell.n[b];
  }

  /// Calls @p f with a function that gives the modes (i, j) of the trace of a
  /// term's block.
  template <int axis, typename Number, typename Function>
  HPMAXWELL_INLINED inline void
  with_trace(const Term &term, const Number *source, const Function &f)
  {
    constexpr int     a = axis == 0 ? 1 : 0, b = axis == 2 ? 1 : 2;
    const std::size_t strides[3] = {n_components,
                                    n_components * term.n[0],
                                    n_components * term.n[0] * term.n[1]};
    const Number     *block = source + std::size_t(term.offset) * n_components;
    const Number      sign  = term.side ? 1 : -1;
    with_length(term.n[axis], [&](auto length) HPMAXWELL_INLINED {
      f([&](const std::size_t i, const std::size_t j) HPMAXWELL_INLINED {
        return line_trace<length>(block + i * strides[a] + j * strides[b],
                                  strides[axis],
                                  sign);
      });
    });
  }

  /// The modes of a face, by rows of a given length.
  template <typename Number>
  struct FaceModes
  {
    SimdEMVector<Number> *values;
    std::size_t           row;
  };

  /// Applies the first @p n_out rows of an overlap to @p n_lines lines of @p
  /// n_in modes, along the first or second axis of a face.
  template <bool is_first, bool adds, typename Number>
  __attribute__((noinline)) void
  apply_overlap(const Matrix1D         &matrix,
                const std::size_t       n_in,
                const std::size_t       n_out,
                const std::size_t       n_lines,
                const FaceModes<Number> in,
                const FaceModes<Number> out)
  {
    using V       = SimdEMVector<Number>;
    const auto at = [](const FaceModes<Number> &modes,
                       const std::size_t        line,
                       const std::size_t        m) HPMAXWELL_INLINED {
      return modes.values +
             (is_first ? line * modes.row + m : m * modes.row + line);
    };
    with_length(n_in, [&](auto length) HPMAXWELL_INLINED {
      for (std::size_t m = 0; m < n_out; ++m)
        {
          Number factors[length];
          unroll<length>([&](auto n) HPMAXWELL_INLINED {
            factors[n] = matrix.entries[m][n];
          });
          for (std::size_t line = 0; line < n_lines; ++line)
            {
              V sum = adds ? *at(out, line, m) : V{};
              unroll<length>([&](auto n) HPMAXWELL_INLINED {
                sum = sum + *at(in, line, n) * factors[n];
              });
              *at(out, line, m) = sum;
            }
        }
    });
  }

  /// Adds a term to the @p exterior trace of a cell. It takes the trace of the
  /// term's block, projects that onto the cell's face along one axis after the
  /// other, and applies the term's coupling if it has one.
  template <int axis, typename Number>
  HPMAXWELL_INLINED inline void
  add_term(const Table          &table,
           const Cell           &cell,
           const unsigned int    side,
           const Term           &term,
           const Number         *source,
           SimdEMVector<Number> *exterior)
  {
    using V         = SimdEMVector<Number>;
    constexpr int a = axis == 0 ? 1 : 0, b = axis == 2 ? 1 : 2;

    // Without an overlap the two bases are the same, so modes that the cell
    // lacks are orthogonal to it and can be skipped.
    std::size_t na =
      term.overlap[0] || term.n[a] < cell.n[a] ? term.n[a] : cell.n[a];
    std::size_t nb =
      term.overlap[1] || term.n[b] < cell.n[b] ? term.n[b] : cell.n[b];
    const Number     *block = source + std::size_t(term.offset) * n_components;
    V                 buffers[3][max_face_modes];
    FaceModes<Number> from{buffers[0], na}, sum{exterior, cell.n[a]};
    if (term.side == Term::of_edge)
      {
        const EdgeTerm<axis, Number> edge(table, term);
        if (!term.overlap[0] && !term.overlap[1] && term.coupling == 0 &&
            term.n[a] == cell.n[a] && term.n[b] == cell.n[b])
          return edge.add_to(block, exterior);
        from.row = term.n[a];
        clear(from.values, from.values + term.n[a] * term.n[b]);
        edge.add_to(block, from.values);
      }
    else if (term.trace != 0)
      take_element_trace<axis>(table, term, block, na, nb, from.values);
    else
      with_trace<axis>(term, source, [&](const auto &mode) HPMAXWELL_INLINED {
        for (std::size_t j = 0; j < nb; ++j)
          for (std::size_t i = 0; i < na; ++i)
            buffers[0][j * na + i] = mode(i, j);
      });

    if (term.overlap[0])
      {
        const FaceModes<Number> to{buffers[1], cell.n[a]};
        apply_overlap<true, false>(*term.overlap[0], na, to.row, nb, from, to);
        from = to;
        na   = to.row;
      }
    if (term.overlap[1])
      {
        if (term.coupling == 0)
          return apply_overlap<false, true>(
            *term.overlap[1], nb, cell.n[b], na, from, sum);
        const FaceModes<Number> to{buffers[2], na};
        apply_overlap<false, false>(
          *term.overlap[1], nb, cell.n[b], na, from, to);
        from = to;
        nb   = cell.n[b];
      }
    const auto add = [&](const auto &f) HPMAXWELL_INLINED {
      for (std::size_t j = 0; j < nb; ++j)
        for (std::size_t i = 0; i < na; ++i)
          exterior[j * sum.row + i] =
            exterior[j * sum.row + i] + f(from.values[j * from.row + i]);
    };
    if (term.coupling != 0)
      add(Flux<axis, Number>(table.couplings[term.coupling], side, 1));
    else
      add([](const V &value) HPMAXWELL_INLINED { return value; });
  }

  /// The exterior trace on a face with several neighbours, or with one of
  /// another size or degree.
  template <int axis, typename Number>
  __attribute__((noinline)) void
  sum_terms(const Table       &table,
            const Cell        &cell,
            const unsigned int side,
            const Number      *source,
            SimdEMVector<Number> *__restrict exterior)
  {
    constexpr int a = axis == 0 ? 1 : 0, b = axis == 2 ? 1 : 2;
    const Face   &face = cell.faces[2 * axis + side];
    const Term *term   = table.terms + face.first_term, *const end =
                                                        term + face.n_terms;
    const std::size_t row = cell.n[a];

    // The first term is mostly a neighbour of the same size. It is then written
    // directly, and the face needs clearing only if it has further modes.
    if (term == end || !holds_face<axis>(*term, cell))
      clear(exterior, exterior + row * cell.n[b]);
    if (term < end && is_conforming(*term))
      {
        const std::size_t na = std::min(term->n[a], cell.n[a]),
                          nb = std::min(term->n[b], cell.n[b]);
        with_trace<axis>(*term++,
                         source,
                         [&](const auto &mode) HPMAXWELL_INLINED {
                           for (std::size_t j = 0; j < nb; ++j)
                             for (std::size_t i = 0; i < na; ++i)
                               exterior[j * row + i] = mode(i, j);
                         });
      }
    for (; term < end; ++term)
      add_term<axis>(table, cell, side, *term, source, exterior);
  }

  /// The one term of a face, if that is a neighbour of the cell's size with the
  /// same modes on the face.
  template <int axis>
  HPMAXWELL_INLINED inline const Term *
  matching_term(const Table &table, const Cell &cell, const unsigned int side)
  {
    constexpr int a = axis == 0 ? 1 : 0, b = axis == 2 ? 1 : 2;
    const Face   &face = cell.faces[2 * axis + side];
    if (face.n_terms != 1)
      return nullptr;
    const Term &term = table.terms[face.first_term];
    return is_conforming(term) && term.n[a] == cell.n[a] &&
               term.n[b] == cell.n[b] ?
             &term :
             nullptr;
  }

  /// The block of such a neighbour if it also has the cell's degree along the
  /// axis, so that its lines can be read in step with the cell's. Otherwise
  /// null.
  template <int axis, typename Number>
  HPMAXWELL_INLINED inline const Number *
  equal_neighbor(const Table       &table,
                 const Cell        &cell,
                 const unsigned int side,
                 const Number      *source)
  {
    const Term *term = matching_term<axis>(table, cell, side);
    return term && term->side == 1 - side && term->n[axis] == cell.n[axis] ?
             source + std::size_t(term->offset) * n_components :
             nullptr;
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
    if (const Term *term = matching_term<axis>(table, cell, side))
      return take_trace(source + std::size_t(term->offset) * n_components,
                        Lines(term->n, axis),
                        term->side,
                        exterior);
    sum_terms<axis>(table, cell, side, source, exterior);
  }
} // namespace
