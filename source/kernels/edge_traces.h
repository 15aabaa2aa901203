#pragma once

#include <hpmaxwell/kernels/table.h>

#include <type_traits>

#include "simd_em_vector.h"

// Between the numbers of one edge's functions and the modes of a face.
namespace // NOLINT: see simd_em_vector.h
{
  /// The trace of a Term of edge functions, on a face normal to @p axis.
  template <int axis, typename Number>
  class EdgeTerm
  {
    static constexpr int a = axis == 0 ? 1 : 0, b = axis == 2 ? 1 : 2;
    static constexpr int six = hpmaxwell::n_components;
    using V                  = SimdEMVector<Number>;

  public:
    EdgeTerm(const hpmaxwell::kernels::Table &table,
             const hpmaxwell::kernels::Term  &term)
      : trace(table.edge_traces[term.trace])
      , n_across((trace.axis == a ? 1 : term.n[a]) *
                 (trace.axis == b ? 1 : term.n[b]))
      , n_along(trace.along ? term.n[trace.axis] : trace.n_modes)
      , across_stride(trace.axis == a ? term.n[a] : 1)
      , along_stride(trace.axis == a ? 1 : term.n[a])
    {
      if constexpr (std::is_same_v<Number, double>)
        modes = trace.in_double;
      else
        modes = trace.in_single;
    }

    /// Adds it to @p values, which have the modes of the term.
    void
    add_to(const Number *numbers, V *__restrict values) const
    {
      for (std::size_t l = 0; l < n_along; ++l)
        for (std::size_t pair = 0; pair < trace.n_pairs; ++pair)
          {
            const Number *from = numbers + 2 * pair;
            V             factor =
              trace.along ? V{} : V::pair(from[six * l], from[six * l + 1]);
            for (std::size_t k = 0; trace.along && k < trace.n_modes; ++k)
              factor = factor + V::pair(from[six * k], from[six * k + 1]) *
                                  Number(trace.along->entries[l][k]);
            for (std::size_t m = 0; m < n_across; ++m)
              {
                V &value = values[l * along_stride + m * across_stride];
                value =
                  value + factor * V::load(modes + six * (pair * n_across + m));
              }
          }
    }

    /// The transpose, on the curl's part of a flux correction times @p scale.
    void
    add_loads(const V *corrections, const Number scale, Number *loads) const
    {
      const V factor = signs<axis, Number>() * scale;
      for (std::size_t l = 0; l < n_along; ++l)
        for (std::size_t pair = 0; pair < trace.n_pairs; ++pair)
          {
            V sum{};
            for (std::size_t m = 0; m < n_across; ++m)
              sum = sum + V::load(modes + six * (pair * n_across + m)) *
                            corrections[l * along_stride + m * across_stride]
                              .template curl_permutation<axis>();
            Number parts[six];
            (sum * factor).store(parts);
            for (const int field : {0, 1})
              {
                const Number load = parts[2 * a + field] + parts[2 * b + field];
                Number      *to   = loads + 2 * pair + field;
                if (!trace.along)
                  to[six * l] += load;
                for (std::size_t k = 0; trace.along && k < trace.n_modes; ++k)
                  to[six * k] += load * Number(trace.along->entries[l][k]);
              }
          }
    }

  private:
    const hpmaxwell::kernels::EdgeTrace &trace;
    const Number                        *modes = nullptr;
    const std::size_t n_across, n_along, across_stride, along_stride;
  };
} // namespace
