#pragma once

#include <hpmaxwell/kernels/kernels.h>

#include <type_traits>

#include "simd_em_vector.h"

// Products of the small matrices of cut cells with vectors of modes. Vectors of
// rows have room for three more.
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

  /// Reads modes from a field.
  template <typename Number>
  struct Modes
  {
    SimdEMVector<Number>
    operator[](const std::size_t i) const
    {
      return SimdEMVector<Number>::load(numbers + i * hpmaxwell::n_components);
    }

    const Number *numbers;
  };

  /// The four components across an axis: E and H along the next axis, and along
  /// the one after. A face normal to it needs no more, and they fill one
  /// register.
  template <typename Number>
  using Across __attribute__((vector_size(4 * sizeof(Number)))) = Number;

  /// A struct can be returned in the same way under any instruction set.
  template <typename Number>
  struct Tangential
  {
    Across<Number> lanes;

    /// (n x H, -n x E) for the unit vector n along the axis.
    Tangential
    turned() const
    {
      return {Across<Number>{-1, 1, 1, -1} *
              __builtin_shufflevector(lanes, lanes, 3, 2, 1, 0)};
    }

    static Tangential
    pair(const Number e, const Number h)
    {
      return {Across<Number>{e, h, e, h}};
    }

    Tangential
    operator+(const Tangential &other) const
    {
      return {lanes + other.lanes};
    }
    Tangential
    operator-(const Tangential &other) const
    {
      return {lanes - other.lanes};
    }
    Tangential
    operator*(const Tangential &other) const
    {
      return {lanes * other.lanes};
    }
    Tangential
    operator*(const Number factor) const
    {
      return {lanes * factor};
    }
  };

  /// Reads them from modes in a field.
  template <int axis, typename Number>
  struct TangentialModes
  {
    Tangential<Number>
    operator[](const std::size_t i) const
    {
      const Number      *mode = numbers + i * hpmaxwell::n_components;
      Tangential<Number> result;
      if constexpr (axis == 1)
        {
          using Pair __attribute__((vector_size(2 * sizeof(Number)))) = Number;
          Pair z, x;
          std::memcpy(&z, mode + 4, sizeof(z));
          std::memcpy(&x, mode, sizeof(x));
          result.lanes = __builtin_shufflevector(z, x, 0, 1, 2, 3);
        }
      else
        {
          // GCC would copy to a member in two halves, and stall on reading them
          // whole.
          using Unaligned __attribute__((vector_size(4 * sizeof(Number)),
                                         aligned(4),
                                         may_alias)) = Number;
          result.lanes =
            *reinterpret_cast<const Unaligned *>(mode + (axis == 0 ? 2 : 0));
        }
      return result;
    }

    const Number *numbers;
  };

  /// Whether two vectors of a kind fit into one register. Each half of it then
  /// takes one column of a panel, whose four entries need a single load.
  template <typename V>
  inline constexpr bool                    takes_column_pairs =
    std::is_same_v<V, Tangential<float>> &&register_bytes >= 32;

  using Eight
    __attribute__((vector_size(8 * sizeof(float)), aligned(4), may_alias)) =
      float;

  /// Two vectors side by side.
  struct ColumnPair
  {
    static ColumnPair
    of(const Tangential<float> &a, const Tangential<float> &b)
    {
      return {
        __builtin_shufflevector(a.lanes, b.lanes, 0, 1, 2, 3, 4, 5, 6, 7)};
    }

    /// Adds @p x times one row of two columns.
    template <int r>
    void
    add(const ColumnPair &x, const float *columns)
    {
      const Eight m = *reinterpret_cast<const Eight *>(columns);
      lanes +=
        x.lanes *
        __builtin_shufflevector(m, m, r, r, r, r, 4 + r, 4 + r, 4 + r, 4 + r);
    }

    Tangential<float>
    sum() const
    {
      return {__builtin_shufflevector(lanes, lanes, 0, 1, 2, 3) +
              __builtin_shufflevector(lanes, lanes, 4, 5, 6, 7)};
    }

    float __attribute__((vector_size(8 * sizeof(float)))) lanes;
  };

  /// Sets @p out to the leading rows and columns times @p in. The rest of the
  /// last panel holds anything that is finite.
  template <typename Number, typename In, typename V>
  __attribute__((always_inline)) inline void
  multiply(const DenseMatrix &matrix,
           const unsigned int n_rows,
           const unsigned int n_columns,
           const In           in,
           V *__restrict out)
  {
    const Number *panel = panels_of<Number>(matrix);
    for (unsigned int top = 0; top < n_rows; top += 4, out += 4)
      {
        const unsigned int first = matrix.first_column[top / 4];
        const Number      *m     = panel;
        V                  a{}, b{}, c{}, d{};
        unsigned int       i = first;
        if constexpr (takes_column_pairs<V>)
          {
            ColumnPair e{}, f{}, g{}, h{};
            for (; i + 1 < n_columns; i += 2, m += 8)
              {
                const ColumnPair x = ColumnPair::of(in[i], in[i + 1]);
                e.add<0>(x, m), f.add<1>(x, m), g.add<2>(x, m), h.add<3>(x, m);
              }
            a = e.sum(), b = f.sum(), c = g.sum(), d = h.sum();
          }
        // Four chains of sums do not fill the pipeline if each has one
        // register.
        else if constexpr (sizeof(V) <= register_bytes)
          {
            V e{}, f{}, g{}, h{};
            for (; i + 1 < n_columns; i += 2, m += 8)
              {
                const V x = in[i], y = in[i + 1];
                a = a + x * m[0], b = b + x * m[1], c = c + x * m[2],
                d = d + x * m[3];
                e = e + y * m[4], f = f + y * m[5], g = g + y * m[6],
                h = h + y * m[7];
              }
            a = a + e, b = b + f, c = c + g, d = d + h;
          }
        for (; i < n_columns; ++i, m += 4)
          {
            const V x = in[i];
            a = a + x * m[0], b = b + x * m[1], c = c + x * m[2],
            d = d + x * m[3];
          }
        out[0] = a, out[1] = b, out[2] = c, out[3] = d;
        panel += 4 * (matrix.n_columns - first);
      }
  }

  /// Adds the transpose times @p in, whose last panel it fills up with zeros.
  template <typename Number, typename V>
  __attribute__((always_inline)) inline void
  add_transposed(const DenseMatrix &matrix,
                 const unsigned int n_rows,
                 const unsigned int n_columns,
                 V                 *in,
                 V *__restrict out)
  {
    in[n_rows] = in[n_rows + 1] = in[n_rows + 2] = V{};
    const Number *panel                          = panels_of<Number>(matrix);
    for (unsigned int top = 0; top < n_rows; top += 4)
      {
        const unsigned int first = matrix.first_column[top / 4];
        const V a = in[top], b = in[top + 1], c = in[top + 2], d = in[top + 3];
        const Number *m = panel;
        unsigned int  i = first;
        if constexpr (takes_column_pairs<V>)
          for (const ColumnPair e = ColumnPair::of(a, a),
                                f = ColumnPair::of(b, b),
                                g = ColumnPair::of(c, c),
                                h = ColumnPair::of(d, d);
               i + 1 < n_columns;
               i += 2, m += 8)
            {
              Eight     &place = *reinterpret_cast<Eight *>(out + i);
              ColumnPair sum{place};
              sum.add<0>(e, m), sum.add<1>(f, m), sum.add<2>(g, m),
                sum.add<3>(h, m);
              place = sum.lanes;
            }
        for (; i < n_columns; ++i, m += 4)
          out[i] = out[i] + a * m[0] + b * m[1] + c * m[2] + d * m[3];
        panel += 4 * (matrix.n_columns - first);
      }
  }

  /// Sets entries to zero. A call of memset would cost more than these few
  /// stores.
  template <typename V>
  __attribute__((always_inline)) inline void
  clear(V *begin, V *end)
  {
    V zero{};
    asm("" : "+m"(zero));
    for (; begin < end; ++begin)
      *begin = zero;
  }
} // namespace
