#pragma once

#include <hpmaxwell/kernels/kernels.h>

#include <type_traits>

#include "simd_em_vector.h"

// Products of the small matrices of cut cells with vectors of modes. Vectors of
// rows have room for whole panels.
namespace // NOLINT: see simd_em_vector.h
{
  using hpmaxwell::kernels::DenseMatrix;

  template <typename Number>
  const Number *
  panels_of(const DenseMatrix &matrix)
  {
    if constexpr (std::is_same_v<Number, double>)
      return matrix.in_double;
    else
      return matrix.in_single;
  }

  /// An entry of a vector of modes in a field.
  template <typename Number>
  SimdEMVector<Number>
  entry(const Number *modes, const unsigned int i)
  {
    return SimdEMVector<Number>::load(modes + i * hpmaxwell::n_components);
  }

  /// The same on the stack.
  template <typename Number>
  SimdEMVector<Number>
  entry(const SimdEMVector<Number> *modes, const unsigned int i)
  {
    return modes[i];
  }

  /// Sets @p out to the leading rows and columns times @p in. The rest of the
  /// last panel becomes zero.
  template <typename Mode, typename Number>
  __attribute__((noinline)) void
  multiply(const DenseMatrix &matrix,
           const unsigned int n_rows,
           const unsigned int n_columns,
           const Mode        *in,
           SimdEMVector<Number> *__restrict out)
  {
    using V             = SimdEMVector<Number>;
    const Number *panel = panels_of<Number>(matrix);
    unsigned int  top   = 0;
    for (; top < n_rows; top += 4)
      {
        const unsigned int first   = matrix.first_column[top / 4];
        const Number      *m       = panel;
        V                  sums[4] = {};
        unsigned int       c       = first;
        // Four chains of sums do not fill the pipeline if each has one
        // register.
        if constexpr (sizeof(V) == 8 * sizeof(Number) &&
                      8 * sizeof(Number) <= register_bytes)
          {
            V odd[4] = {};
            for (; c + 1 < n_columns; c += 2, m += 8)
              {
                const V a = entry(in, c), b = entry(in, c + 1);
#pragma GCC unroll 4
                for (int r = 0; r < 4; ++r)
                  {
                    sums[r] = sums[r] + a * m[r];
                    odd[r]  = odd[r] + b * m[4 + r];
                  }
              }
#pragma GCC unroll 4
            for (int r = 0; r < 4; ++r)
              sums[r] = sums[r] + odd[r];
          }
        for (; c < n_columns; ++c, m += 4)
          {
            const V value = entry(in, c);
#pragma GCC unroll 4
            for (int r = 0; r < 4; ++r)
              sums[r] = sums[r] + value * m[r];
          }
#pragma GCC unroll 4
        for (unsigned int r = 0; r < 4; ++r)
          out[top + r] = top + r < n_rows ? sums[r] : V{};
        panel += 4 * (matrix.n_columns - first);
      }
  }

  /// Adds the transpose times @p in, whose last panel is filled with zeros.
  template <typename Number>
  __attribute__((noinline)) void
  add_transposed(const DenseMatrix          &matrix,
                 const unsigned int          n_rows,
                 const unsigned int          n_columns,
                 const SimdEMVector<Number> *in,
                 SimdEMVector<Number> *__restrict out)
  {
    const Number *panel = panels_of<Number>(matrix);
    for (unsigned int top = 0; top < n_rows; top += 4)
      {
        const unsigned int         first = matrix.first_column[top / 4];
        const SimdEMVector<Number> a = in[top], b = in[top + 1],
                                   c = in[top + 2], d = in[top + 3];
        const Number *m = panel;
        for (unsigned int i = first; i < n_columns; ++i, m += 4)
          out[i] = out[i] + a * m[0] + b * m[1] + c * m[2] + d * m[3];
        panel += 4 * (matrix.n_columns - first);
      }
  }
} // namespace
