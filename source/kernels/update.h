#pragma once

#include <cassert>

#include "edge_update.h"

// One stage of the time integration on a list of cells.
namespace // NOLINT: see simd_em_vector.h
{
  /// Two ranges of memory that a later cell will need. They are requested a
  /// little with every line, so that transfer and arithmetic overlap.
  struct Prefetch
  {
    Prefetch(const void *first, const void *second)
      : first(static_cast<const char *>(first))
      , second(static_cast<const char *>(second))
    {
    }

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

  /// Computes the part of a cell's curl that differentiates along @p axis, with
  /// its fluxes, and passes each mode and its index to @p take.
  ///
  /// Take one line of modes u_m along the axis, with t_m = sqrt(2m + 1). With
  /// the flux corrections d_0 and d_1 on the lower and the upper face, mode m
  /// of the derivative is
  ///   (2 t_m / h) (S_(m+1) + (d_1 - (-1)^m d_0) / 2),
  ///   S_m = t_m u_m + t_(m+2) u_(m+2) + ...
  /// Taken from the top, the S_m are running sums, and the field on the two
  /// faces is S_0 - S_1 and S_0 + S_1. So a line costs a few operations for
  /// each mode, whatever the degree. Crossing the derivative with the axis then
  /// exchanges components and sets signs.
  template <int axis, typename Number, typename Edges, typename Take>
  inline void
  take_curl(const Table                &table,
            const Cell                 &cell,
            const Number               *source,
            const SimdEMVector<Number> &scale,
            Prefetch                    prefetch,
            Edges                      &edges,
            const Take                  take)
  {
    constexpr bool has_edges = !std::is_same_v<Edges, NoEdges>;
    using Six                = SimdEMVector<Number>;
    using V =
      std::conditional_t<has_edges,
                         Six,
                         typename CurlSum<Number>::template AxisShare<axis>>;
    Six exterior[2][max_face_modes],
      singular[2][has_edges ? max_face_modes : 1];
    if constexpr (has_edges)
      {
        if (NoEdges plain; !edges.has_traces(axis))
          return take_curl<axis>(
            table, cell, source, scale, prefetch, plain, take);
        edges.template take_traces<axis>(singular);
      }
    const Face *faces       = cell.faces + 2 * axis;
    const bool  is_constant = !has_edges && cell.n[axis] == 1 &&
                             faces[0].n_terms + faces[1].n_terms == 0;

    // A neighbour of the same size and degrees is read line by line in the loop
    // below. Any other exterior trace is first gathered for the whole face.
    const Number *neighbors[2] = {};
    if (!is_constant)
      unroll<2>([&](auto side) HPMAXWELL_INLINED {
        neighbors[side] = equal_neighbor<axis>(table, cell, side, source);
        if (!neighbors[side])
          take_exterior<axis>(table, cell, side, source, exterior[side]);
      });

    // These give half of the flux corrections, as the formula needs them.
    const Flux<axis, Number, V> lower(table.couplings[faces[0].coupling],
                                      0,
                                      0.5),
      upper(table.couplings[faces[1].coupling], 1, 0.5);
    const V       factor = part_of<V>(scale * signs<axis, Number>() *
                                Number(2 * cell.inverse_size[axis]));
    const Number *block  = source + std::size_t(cell.offset) * n_components;
    const Lines   lines(cell.n, axis);

    // A cell of degree 0 between two walls has no derivative, and both of its
    // jumps are -u. Only the difference of the two walls' fluxes remains.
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
            const V u = V::load(block + i * n_components);
            take(i, u.template curl_permutation<axis>() * turned + u * kept);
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
            const std::size_t first   = o * length * inner + i;
            const auto        outside = [&](const int side) HPMAXWELL_INLINED {
              return neighbors[side] ?
                              line_trace<length, Number, V>(neighbors[side] +
                                                       first * n_components,
                                                     inner * n_components,
                                                     side ? -1 : 1) :
                              part_of<V>(exterior[side][f]);
            };
            V at_lower = outside(0), at_upper = outside(1);

            // The running sums S_m.
            V above[length + 2];
#pragma GCC unroll 8
            for (int m = length - 1; m >= 0; --m)
              {
                above[m] = V::load(block + (first + m * inner) * n_components) *
                           Number(legendre_trace[m]);
                if (m + 2 < length)
                  above[m] = above[m] + above[m + 2];
              }

            // The jumps from the own traces to the exterior ones.
            at_lower = at_lower - (length > 1 ? above[0] - above[1] : above[0]);
            at_upper = at_upper - (length > 1 ? above[0] + above[1] : above[0]);
            if constexpr (has_edges)
              {
                // The edge functions are part of the own trace, and so of the
                // jump. Their derivative reaches the polynomials through that
                // trace alone, since they are orthogonal to the polynomials'
                // derivatives. `exterior` keeps the corrections, which drive
                // the edge functions in turn.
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

            // What the two faces add to the even and to the odd modes.
            const V lift[2] = {at_upper - at_lower, at_upper + at_lower};

#pragma GCC unroll 8
            for (int m = 0; m < length; ++m)
              {
                const V sum =
                  m + 1 < length ? lift[m % 2] + above[m + 1] : lift[m % 2];
                take(first + m * inner,
                     sum.template curl_permutation<axis>() *
                       (factor * Number(legendre_trace[m])));
              }
          }
    });
    if constexpr (has_edges)
      edges.template add_faces<axis>(exterior);
  }

  /// Receives the modes from take_curl(). It keeps the parts of the first two
  /// axes, and with the third it writes the base plus the whole curl. So the
  /// result is stored only once.
  template <int axis, typename Number>
  struct AddCurl
  {
    CurlSum<Number> &sum;
    const Number    *base;
    Number          *result;

    template <typename V>
    HPMAXWELL_INLINED void
    operator()(const std::size_t i, const V &part) const
    {
      if constexpr (axis < 2)
        sum.template add<axis>(i, part);
      else
        (SimdEMVector<Number>::load(base + i * n_components) +
         sum.total(i, part))
          .store(result + i * n_components);
    }
  };

  /**
   * The same along a stretched axis of an absorbing layer, where the part g
   * becomes g + psi, with psi' = -sigma (g + psi) - alpha psi. The flux is
   * stretched with the derivative, which keeps the layer stable.
   */
  template <int axis, typename Number>
  struct AddStretchedCurl
  {
    AddCurl<axis, Number> add;
    Vectors<Number>       psi;
    SimdEMVector<Number>  step;
    Number                sigma, alpha;

    template <typename V>
    HPMAXWELL_INLINED void
    operator()(const std::size_t i, const V &part) const
    {
      const std::size_t at    = i * n_components;
      const V           state = part_of<V>(step) * V::load(psi.source + at),
              stretched       = part + state;
      add(i, stretched);
      (V::load(psi.base + at) - stretched * sigma - state * alpha)
        .store(psi.result + at);
    }
  };

  /// Sets the modes at @p result to those at @p base plus a cell's curl times
  /// @p step. In an absorbing layer, psi takes its stage in the @p vectors.
  template <bool absorbing, typename Number, typename Edges>
  HPMAXWELL_INLINED inline void
  add_curl(const Table                   &table,
           const Cell                    &cell,
           const Vectors<Number>         &vectors,
           const SimdEMVector<Number>    &step,
           const std::array<Prefetch, 3> &by_axis,
           Edges                         &edges,
           const Number                  *base,
           Number                        *result)
  {
    using Six            = SimdEMVector<Number>;
    const Medium &medium = table.media[cell.medium];
    const Six scale = step * Six::pair(medium.inverse[0], medium.inverse[1]);
    const std::size_t size = n_entries(cell.n);

    // Each stretched axis has a block of psi after the cell's field.
    std::size_t     psi = std::size_t(cell.offset) * n_components;
    CurlSum<Number> sum;
    unroll<3>([&](auto axis) HPMAXWELL_INLINED {
      const AddCurl<axis, Number> add{sum, base, result};
      if (unsigned(axis) >= table.dim)
        {
          for (std::size_t i = 0; i < size; ++i)
            add(i, Six{});
          return;
        }
      if constexpr (absorbing)
        if (medium.stretch[axis] != 0)
          {
            psi += size * n_components;
            const std::size_t next = psi + size * n_components;
            return take_curl<axis>(
              table,
              cell,
              vectors.source,
              scale,
              {vectors.source + next, vectors.result + next},
              edges,
              AddStretchedCurl<axis, Number>{add,
                                             {vectors.source + psi,
                                              vectors.base + psi,
                                              vectors.result + psi},
                                             step,
                                             Number(medium.stretch[axis]),
                                             Number(medium.shift[axis])});
          }
      take_curl<axis>(
        table, cell, vectors.source, scale, by_axis[axis], edges, add);
    });
  }

  /// One Runge-Kutta stage, result = base + step L source, on cells that are
  /// all of one kind. E and H have steps of their own, which the symplectic
  /// schemes need.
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
    assert(result != source && "neighbours would read what was just written");

    for (std::size_t c = 0; c < n_cells; ++c)
      {
        const Cell        &cell   = table.cells[cells[c]];
        const Medium      &medium = table.media[cell.medium];
        const std::size_t  begin  = std::size_t(cell.offset) * n_components;
        const unsigned int size   = n_entries(cell.n);

        assert(absorbing == medium.absorbs && "a cell of another kind");
        assert(size > 0 && size <= max_cell_modes);
        assert((cell.edges == 0) == (std::is_same_v<Edges, NoEdges>));
        Edges edges(table, cell, source);

        // Prefetch what this cell will write, the next cell's field, and that
        // cell's upper neighbours. Its lower neighbours were updated recently,
        // and are in the cache already.
        const Cell &next = table.cells[cells[c + 1 < n_cells ? c + 1 : c]];
        const auto  at   = [](const Number *v, const std::uint32_t offset) {
          return v + std::size_t(offset) * n_components;
        };
        const auto beyond = [&](const unsigned int axis) {
          const Face &face = next.faces[2 * axis + 1];
          return at(source,
                    face.n_terms ? table.terms[face.first_term].offset :
                                   next.offset);
        };
        add_curl<absorbing, Number>(table,
                                    cell,
                                    {source, base, result},
                                    step,
                                    {{{base + begin, beyond(0)},
                                      {result + begin, beyond(1)},
                                      {at(source, next.offset), beyond(2)}}},
                                    edges,
                                    base + begin,
                                    result + begin);

        // The conduction current: E' = -(sigma / epsilon) E.
        if (medium.loss != 0)
          {
            const V loss = V::pair(steps[0] * medium.loss, 0);
            store_modes(result + begin, size, [&](const std::size_t i) {
              const std::size_t mode = begin + i * n_components;
              return V::load(result + mode) - loss * V::load(source + mode);
            });
          }
        if constexpr (!std::is_same_v<Edges, NoEdges>)
          edges.finish({source, base, result}, steps);
      }
  }

  /// The same on cells of any kind. Each run of cells of one kind goes to a
  /// loop that was compiled for it, so plain cells pay nothing for the others.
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
      return kinds[cell.edges > 0][table.media[cell.medium].absorbs];
    };
    for (std::size_t c = 0, next = 0; c < n_cells; c = next)
      {
        while (next < n_cells && kind(next) == kind(c))
          ++next;
        kind(c)(table, cells + c, next - c, source, base, result, steps);
      }
  }
} // namespace
