// Compiled once for each instruction set, which HPMAXWELL_ISA names.

#include "cut_update.h"
#include "profiles.h"
#include "states.h"

namespace
{
  template <typename Number>
  void
  rate(const Table        &table,
       const std::uint32_t index,
       const Number       *source,
       Number             *block)
  {
    [[maybe_unused]] const FlushDenormals flush;
    const Cell                           &cell = table.cells[index];
    const Number                         *next =
      source + std::size_t(cell.offset + n_entries(cell.n)) * n_components;
    const Prefetch          prefetch(next, next);
    static constexpr Number zeros[max_block_size] = {};
    const auto              with                  = [&](auto edges) {
      add_curl<false, Number>(table,
                              cell,
                              {source, nullptr, nullptr},
                              SimdEMVector<Number>::pair(1, 1),
                              {prefetch, prefetch, prefetch},
                              edges,
                              zeros,
                              block);
    };
    if (cell.edges)
      with(EdgeUpdate<Number>(table, cell, source));
    else
      with(NoEdges());
  }

  template <typename Number>
  void
  trace(const Number      *block,
        const Extents      n,
        const unsigned int face,
        Number            *values)
  {
    SimdEMVector<Number> sums[max_face_modes];
    const Lines          lines(n, face / 2);
    take_trace(block, lines, face % 2, sums);
    for (std::size_t i = 0; i < lines.inner * lines.outer; ++i)
      sums[i].store(values + i * n_components);
  }

  template <int axis, typename Number>
  void
  defect_along(const Table       &table,
               const Cell        &cell,
               const unsigned int side,
               const Number      *source,
               Number            *own_values,
               Number            *defects)
  {
    SimdEMVector<Number> own[max_face_modes], exterior[max_face_modes];
    const Lines          lines(cell.n, axis);
    take_trace(source + std::size_t(cell.offset) * n_components,
               lines,
               side,
               own);
    if (cell.edges)
      {
        sum_terms<axis>(table,
                        table.cells[table.edge_cells[cell.edges].traces],
                        side,
                        source,
                        exterior);
        for (std::size_t i = 0; i < lines.inner * lines.outer; ++i)
          own[i] = own[i] + exterior[i];
      }
    take_exterior<axis>(table, cell, side, source, exterior);

    const Flux<axis, Number> flux(
      table.couplings[cell.faces[2 * axis + side].coupling], side, 1);
    const SimdEMVector<Number> in_plane =
      signs<axis, Number>() * signs<axis, Number>();
    for (std::size_t i = 0; i < lines.inner * lines.outer; ++i)
      {
        own[i].store(own_values + i * n_components);
        (in_plane * flux(exterior[i] - own[i]))
          .store(defects + i * n_components);
      }
  }

  template <typename Number>
  void
  defect(const Table        &table,
         const std::uint32_t cell,
         const unsigned int  face,
         const Number       *source,
         Number             *own_values,
         Number             *defects)
  {
    [[maybe_unused]] const FlushDenormals flush;
    const auto along = face < 2 ? defect_along<0, Number> :
                       face < 4 ? defect_along<1, Number> :
                                  defect_along<2, Number>;
    along(table, table.cells[cell], face % 2, source, own_values, defects);
  }

  template <typename Number>
  void
  combine(const Number      *vectors,
          const double      *weights,
          const unsigned int n_vectors,
          const std::size_t  size,
          Number            *result)
  {
    [[maybe_unused]] const FlushDenormals flush;
    assert(n_vectors <= max_points && size % 2 == 0);
    const Number *used[max_points];
    Number        factors[max_points];
    unsigned int  n = 0;
    for (unsigned int k = 0; k < n_vectors; ++k)
      if (weights[k] != 0)
        {
          used[n]      = vectors + k * size;
          factors[n++] = weights[k];
        }

    // Four registers at a time, then one, then the pairs that are left.
    using Lanes __attribute__((vector_size(register_bytes)))    = Number;
    using Pair __attribute__((vector_size(2 * sizeof(Number)))) = Number;
    std::size_t i                                               = 0;
    const auto  pass = [&](auto zero, auto width) {
      constexpr std::size_t lanes = sizeof(zero) / sizeof(Number);
      for (; i + width * lanes <= size; i += width * lanes)
        {
          decltype(zero) sums[width] = {};
          for (unsigned int k = 0; k < n; ++k)
            unroll<width>([&](auto j) HPMAXWELL_INLINED {
              decltype(zero) value;
              std::memcpy(&value, used[k] + i + j * lanes, sizeof(value));
              sums[j] += factors[k] * value;
            });
          unroll<width>([&](auto j) HPMAXWELL_INLINED {
            std::memcpy(result + i + j * lanes, sums + j, sizeof(zero));
          });
        }
    };
    pass(Lanes{}, std::integral_constant<int, 4>());
    pass(Lanes{}, std::integral_constant<int, 1>());
    pass(Pair{}, std::integral_constant<int, 1>());
  }

  template <typename Number>
  void
  squares(const Number *block, const unsigned int n_modes, double sums[2])
  {
    [[maybe_unused]] const FlushDenormals flush;

    // E and H alternate, so any even number of lanes keeps them apart.
    double      parts[12] = {};
    std::size_t i         = 0;
    const auto  pass      = [&](const auto width) {
      for (; i + width <= std::size_t(n_components) * n_modes; i += width)
        {
#pragma omp simd
          for (std::size_t j = 0; j < width; ++j)
            parts[j] += double(block[i + j]) * block[i + j];
        }
    };
    pass(std::integral_constant<std::size_t, 12>());
    pass(std::integral_constant<std::size_t, n_components>());
    sums[0] = sums[1] = 0;
    for (unsigned int j = 0; j < 12; ++j)
      sums[j % 2] += parts[j];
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

  void
  add_transformed(const double         *in,
                  Extents               n,
                  const Matrix1D *const matrices[3],
                  const Extents         n_out,
                  double               *out)
  {
    using V = SimdEMVector<double>;
    [[maybe_unused]] const FlushDenormals flush;
    V buffers[2][max_block_size / n_components];
    for (unsigned int i = 0; i < n_entries(n); ++i)
      buffers[0][i] = load_exactly(in + i * n_components);

    unsigned int current = 0;
    for (const unsigned int axis : {2, 1, 0})
      if (matrices[axis] || n[axis] != n_out[axis])
        {
          const Lines lines(n, axis);
          contract(buffers[current],
                   lines.inner,
                   lines.length,
                   lines.outer,
                   matrices[axis],
                   n_out[axis],
                   buffers[1 - current]);
          current = 1 - current;
          n[axis] = n_out[axis];
        }

    const unsigned int size = n_entries(n_out);
    for (unsigned int i = 0; i < size; ++i)
      buffers[current][i] =
        buffers[current][i] + load_exactly(out + i * n_components);
    for (unsigned int i = 0; i < size; ++i)
      buffers[current][i].store(out + i * n_components);
  }

  template <typename Number>
  constexpr Sweeps<Number> all_sweeps = {update<Number>,
                                         rate<Number>,
                                         trace<Number>,
                                         defect<Number>,
                                         combine<Number>,
                                         squares<Number>,
                                         update_kind<false, Number>,
                                         update_kind<true, Number>,
                                         update_cut<Number>,
                                         element_rate<Number>,
                                         update_states<Number>,
                                         add_profiles<Number>,
                                         add_products<Number>,
                                         face_squares<Number>};
} // namespace

#define HPMAXWELL_QUOTE(name) #name
#define HPMAXWELL_NAME(name) HPMAXWELL_QUOTE(name)

namespace hpmaxwell::kernels
{
  extern const Kernels HPMAXWELL_ISA;
  const Kernels        HPMAXWELL_ISA = {HPMAXWELL_NAME(HPMAXWELL_ISA),
                                        all_sweeps<double>,
                                        all_sweeps<float>,
                                        add_transformed};
} // namespace hpmaxwell::kernels
