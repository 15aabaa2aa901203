#pragma once

#include <hpmaxwell/kernels/table.h>

#include <type_traits>
#include <utility>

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
      for_each_line([&](const std::size_t l,
                        const Number     *line,
                        const std::size_t first,
                        const auto        pairs) {
        const auto spread = [&](const std::size_t k) {
          constexpr int x = pairs.first, z = pairs.second, y = a == 1 ? x : z;
          return V::template gather<x, x + 1, y, y + 1, z, z + 1>(
            numbers + six * k + first);
        };
        V factor = trace.along ? V{} : spread(l);
        for (std::size_t k = 0; trace.along && k < trace.n_modes; ++k)
          factor = factor + spread(k) * Number(trace.along->entries[l][k]);
        V *value = values + l * along_stride;
        for (std::size_t m = 0; m < n_across; ++m, value += across_stride)
          *value = *value + factor * V::load(line + six * m);
      });
    }

    /// The transpose, on the curl's part of a flux correction times @p scale.
    void
    add_loads(const V *corrections, const Number scale, Number *loads) const
    {
      const V factor = signs<axis, Number>() * scale;
      for_each_line([&](const std::size_t l,
                        const Number     *line,
                        const std::size_t first,
                        const auto        pairs) {
        V        sum{};
        const V *value = corrections + l * along_stride;
        for (std::size_t m = 0; m < n_across; ++m, value += across_stride)
          sum = sum + V::load(line + six * m) *
                        value->template curl_permutation<axis>();
        Number parts[six];
        (sum * factor).store(parts);
        const auto add = [&](Number *to, const Number weight) {
          for (const int field : {0, 1})
            {
              to[pairs.first + field] += weight * parts[2 * a + field];
              to[pairs.second + field] += weight * parts[2 * b + field];
            }
        };
        if (!trace.along)
          add(loads + six * l + first, 1);
        for (std::size_t k = 0; trace.along && k < trace.n_modes; ++k)
          add(loads + six * k + first, trace.along->entries[l][k]);
      });
    }

  private:
    /// Where the numbers for the face's two axes are, among four of a mode.
    template <int along_a, int along_b>
    struct Pairs
    {
      static constexpr int first = along_a, second = along_b;
    };

    /// Calls @p visit with each mode along the edge in each table, and with the
    /// first of the four numbers that this table needs. The second table has
    /// zeros across the edge.
    template <typename Visitor>
    __attribute__((always_inline)) void
    for_each_line(const Visitor &visit) const
    {
      const auto with = [&](const auto pairs) __attribute__((always_inline))
      {
        for (std::size_t t = 0; t < trace.n_tables; ++t)
          for (std::size_t l = 0; l < n_along; ++l)
            visit(l, modes + six * n_across * t, 2 * t, pairs);
      };
      if (trace.axis == a)
        with(Pairs<2, 0>());
      else if (trace.axis == b)
        with(Pairs<0, 2>());
      else
        with(Pairs<0, 0>());
    }

    const hpmaxwell::kernels::EdgeTrace &trace;
    const Number                        *modes = nullptr;
    const std::size_t n_across, n_along, across_stride, along_stride;
  };
} // namespace
