#pragma once

#include <hpmaxwell/kernels/kernels.h>

#include <type_traits>
#include <utility>

#include "simd_em_vector.h"

// Products of the small matrices of cut cells with up to four components at
// once. A register holds the four rows of a panel, for one column or for two.
namespace // NOLINT: see simd_em_vector.h
{
  using hpmaxwell::kernels::DenseMatrix;

  template <typename Number>
  inline constexpr unsigned int columns_per_register =
    std::is_same_v<Number, float> &&register_bytes >= 32 ? 2 : 1;

  /// A struct can be passed in the same way under any instruction set.
  template <typename Number, unsigned int n>
  struct Lanes
  {
    using Vector __attribute__((vector_size(n * sizeof(Number)))) = Number;

    static Lanes
    zero()
    {
      return {Vector{}};
    }

    template <typename... Values>
    static Lanes
    of(const Values... values)
    {
      return {Vector{values...}};
    }

    static Lanes
    load(const Number *from)
    {
      // GCC would copy to a member in two halves, and stall on reading them
      // whole.
      using Unaligned __attribute__((vector_size(n * sizeof(Number)),
                                     aligned(4),
                                     may_alias)) = Number;
      return {*reinterpret_cast<const Unaligned *>(from)};
    }

    void
    store(Number *to) const
    {
      using Unaligned __attribute__((vector_size(n * sizeof(Number)),
                                     aligned(4),
                                     may_alias)) = Number;
      *reinterpret_cast<Unaligned *>(to)         = v;
    }

    Lanes
    operator+(const Lanes &other) const
    {
      return {v + other.v};
    }
    Lanes
    operator-(const Lanes &other) const
    {
      return {v - other.v};
    }
    Lanes
    operator*(const Lanes &other) const
    {
      return {v * other.v};
    }
    Lanes
    operator*(const Number factor) const
    {
      return {v * factor};
    }

    Vector v;
  };

  template <typename Number>
  using Four = Lanes<Number, 4>;

  template <typename Number>
  using Wide = Lanes<Number, 4 * columns_per_register<Number>>;

  /// Calls @p f with the compile-time constants below @p n.
  template <typename Function, int... i>
  __attribute__((always_inline)) inline void
  unroll(const Function &f, std::integer_sequence<int, i...>)
  {
    (f(std::integral_constant<int, i>()), ...);
  }

  template <int n, typename Function>
  __attribute__((always_inline)) inline void
  unroll(const Function &f)
  {
    unroll(f, std::make_integer_sequence<int, n>());
  }

#define HPMAXWELL_INLINED __attribute__((always_inline))

  /// The same picks from two vectors in each group of four lanes.
  template <int i, int j, int k, int l, typename Number, unsigned int n>
  HPMAXWELL_INLINED inline Lanes<Number, n>
  pick(const Lanes<Number, n> &a, const Lanes<Number, n> &b)
  {
    constexpr auto at = [](const int lane) { return lane + (lane & 4); };
    if constexpr (n == 4)
      return {__builtin_shufflevector(a.v, b.v, i, j, k, l)};
    else
      return {__builtin_shufflevector(a.v,
                                      b.v,
                                      at(i),
                                      at(j),
                                      at(k),
                                      at(l),
                                      at(i) + 4,
                                      at(j) + 4,
                                      at(k) + 4,
                                      at(l) + 4)};
  }

  /// Two vectors side by side, or the first alone if that fills a register.
  template <typename Number>
  HPMAXWELL_INLINED inline Wide<Number>
  joined(const Four<Number> &a, const Four<Number> &b)
  {
    if constexpr (columns_per_register<Number> == 1)
      return a;
    else
      return {__builtin_shufflevector(a.v, b.v, 0, 1, 2, 3, 4, 5, 6, 7)};
  }

  /// The sum of the groups of four lanes.
  template <typename Number>
  HPMAXWELL_INLINED inline Four<Number>
  folded(const Wide<Number> &a)
  {
    if constexpr (columns_per_register<Number> == 1)
      return a;
    else
      return {__builtin_shufflevector(a.v, a.v, 0, 1, 2, 3) +
              __builtin_shufflevector(a.v, a.v, 4, 5, 6, 7)};
  }

  /// In each group of four lanes, the sums over that group of four vectors.
  template <typename Number, unsigned int n>
  HPMAXWELL_INLINED inline Lanes<Number, n>
  lane_sums(const Lanes<Number, n> (&a)[4])
  {
    if constexpr (sizeof(Number) == 8)
      {
        const auto low = pick<0, 4, 2, 6>(a[0], a[1]) +
                         pick<1, 5, 3, 7>(a[0], a[1]),
                   high = pick<0, 4, 2, 6>(a[2], a[3]) +
                          pick<1, 5, 3, 7>(a[2], a[3]);
        return pick<0, 1, 6, 7>(low, high) + pick<2, 3, 4, 5>(low, high);
      }
    else
      {
        const auto low = pick<0, 4, 1, 5>(a[0], a[1]) +
                         pick<2, 6, 3, 7>(a[0], a[1]),
                   high = pick<0, 4, 1, 5>(a[2], a[3]) +
                          pick<2, 6, 3, 7>(a[2], a[3]);
        return pick<0, 1, 6, 7>(low, high) + pick<2, 3, 4, 5>(low, high);
      }
  }

  /// One in the first @p n lanes, and zero in the others.
  template <typename Number>
  HPMAXWELL_INLINED inline Four<Number>
  leading(const unsigned int n)
  {
    static constexpr Number mask[] = {1, 1, 1, 1, 0, 0, 0, 0};
    return Four<Number>::load(mask + 4 - std::min(n, 4U));
  }

  /// One component's values by row.
  template <typename Number>
  struct Rows
  {
    Number &
    operator[](const unsigned int row)
    {
      return reinterpret_cast<Number *>(panels)[row];
    }

    /// Sets those from @p begin to the end of the panel before @p end to zero.
    HPMAXWELL_INLINED void
    clear(const unsigned int begin, const unsigned int end)
    {
      unsigned int p = begin / 4;
      if (begin % 4 != 0)
        panels[p] = panels[p] * leading<Number>(begin % 4), ++p;
      // A call of memset would cost more than these few stores.
      for (; 4 * p < end; ++p)
        {
          panels[p] = Four<Number>::zero();
          asm("");
        }
    }

    Four<Number> panels[hpmaxwell::max_element_modes / 4];
  };

  /// Reads some components of modes as the columns of a product.
  template <typename Number, int... components>
  struct FromModes
  {
    static constexpr int size = sizeof...(components);

    /// Component @p c of column @p i in all its lanes, and beside it that of
    /// the next unless it @p is_last.
    template <int c, bool is_last>
    HPMAXWELL_INLINED Wide<Number>
                      get(const std::size_t i) const
    {
      constexpr int list[] = {components...}, k = list[c];
      const Number *mode = numbers + i * hpmaxwell::n_components;
      if constexpr (columns_per_register<Number> == 1)
        return {mode[k] - Wide<Number>::zero().v};
      else
        {
          constexpr int start = k >= 4 || ((components >= 2) && ...) ? 2 : 0,
                        at    = k - start;
          const Wide<Number> both =
            joined(Four<Number>::load(mode + start),
                   is_last ? Four<Number>::zero() :
                             Four<Number>::load(mode + hpmaxwell::n_components +
                                                start));
          return pick<at, at, at, at>(both, both);
        }
    }

    const Number *numbers;
  };

  /// The same from the results of another product.
  template <typename Number, int... components>
  struct FromRows
  {
    static constexpr int size = sizeof...(components);

    template <int c, bool is_last>
    HPMAXWELL_INLINED Wide<Number>
                      get(const std::size_t i) const
    {
      constexpr int list[] = {components...};
      const Number *value =
        reinterpret_cast<const Number *>(rows[list[c]].panels) + i;
      const auto spread = [](const Number x) HPMAXWELL_INLINED {
        return Four<Number>::of(x, x, x, x);
      };
      return joined(spread(value[0]), spread(is_last ? 0 : value[1]));
    }

    const Rows<Number> *rows;
  };

  template <typename Number>
  const Number *
  panels_of(const DenseMatrix &matrix)
  {
    if constexpr (std::is_same_v<Number, double>)
      return matrix.in_double;
    else
      return matrix.in_single;
  }

  /// Up to three panels that follow each other: with four components, their
  /// sums fill the registers.
  template <typename Number, int n>
  struct PanelGroup
  {
    static constexpr int size = n;

    /// Takes them from panel @p top on, and moves @p entries past them.
    HPMAXWELL_INLINED
    PanelGroup(const DenseMatrix &matrix,
               const unsigned int top,
               const Number     *&entries)
      : first(matrix.first_column + top)
    {
      unroll<n>([&](auto p) HPMAXWELL_INLINED {
        origins[p] = entries - 4 * first[p];
        entries    = origins[p] + 4 * matrix.n_columns;
      });
    }

    HPMAXWELL_INLINED Wide<Number>
                      at(const int p, const std::size_t column) const
    {
      return Wide<Number>::load(origins[p] + 4 * column);
    }

    /// Calls @p f with each register's column below @p end, and with the number
    /// of panels that have begun there. Meanwhile it asks for the memory @p
    /// ahead, as fast as it reads its own.
    template <typename Function>
    HPMAXWELL_INLINED void
    for_columns(const std::size_t end,
                const char      *&ahead,
                const Function   &f) const
    {
      std::size_t i = first[0];
      unroll<n>([&](auto p) HPMAXWELL_INLINED {
        const std::size_t stop =
          p + 1 < n ? std::min<std::size_t>(first[p + 1], end) : end;
        for (; i < stop; i += columns_per_register<Number>)
          {
            constexpr int bytes = (p + 1) * sizeof(Wide<Number>);
            unroll<(bytes + 63) / 64>([&](auto line) HPMAXWELL_INLINED {
              __builtin_prefetch(ahead + 64 * line, 0, 2);
            });
            ahead += bytes;
            f(i, std::integral_constant<int, p + 1>());
          }
      });
    }

    const std::uint8_t *first;
    const Number       *origins[n];
  };

  /// Calls @p f with each group that holds some of the leading rows, and with
  /// its first panel.
  template <typename Number, typename Function>
  HPMAXWELL_INLINED inline void
  for_groups(const DenseMatrix &matrix,
             const unsigned int n_rows,
             const Function    &f)
  {
    const Number *entries  = panels_of<Number>(matrix);
    const int     n_panels = (n_rows + 3) / 4;
    int           top      = 0;
    for (; n_panels - top == 3 || n_panels - top > 4; top += 3)
      f(PanelGroup<Number, 3>(matrix, top, entries), top);
    for (; top + 2 <= n_panels; top += 2)
      f(PanelGroup<Number, 2>(matrix, top, entries), top);
    if (top < n_panels)
      f(PanelGroup<Number, 1>(matrix, top, entries), top);
  }

  /// Sets @p out, by component, to the leading rows and columns times @p in.
  /// The rest of the last panel holds anything that is finite. It brings the @p
  /// next matrix into the cache.
  template <typename Number, typename In>
  __attribute__((noinline)) void
  multiply(const DenseMatrix &matrix,
           const unsigned int n_rows,
           const unsigned int n_columns,
           const In           in,
           Rows<Number> *__restrict out,
           const DenseMatrix *next = nullptr)
  {
    const char *ahead =
      reinterpret_cast<const char *>(panels_of<Number>(next ? *next : matrix));
    const std::size_t whole =
      n_columns - n_columns % columns_per_register<Number>;
    for_groups<Number>(
      matrix, n_rows, [&](const auto group, const int top) HPMAXWELL_INLINED {
        constexpr int n = decltype(group)::size;
        Wide<Number>  sums[n][In::size];
        unroll<n * In::size>([&](auto i) HPMAXWELL_INLINED {
          sums[i / In::size][i % In::size] = Wide<Number>::zero();
        });
        group.for_columns(
          whole, ahead, [&](const std::size_t i, auto begun) HPMAXWELL_INLINED {
            unroll<In::size>([&](auto c) HPMAXWELL_INLINED {
              const Wide<Number> x = in.template get<c, false>(i);
              unroll<begun>([&](auto p) HPMAXWELL_INLINED {
                sums[p][c] = sums[p][c] + group.at(p, i) * x;
              });
            });
          });
        unroll<n>([&](auto p) HPMAXWELL_INLINED {
          if (whole < n_columns && group.first[p] <= whole)
            unroll<In::size>([&](auto c) HPMAXWELL_INLINED {
              sums[p][c] = sums[p][c] +
                           group.at(p, whole) * in.template get<c, true>(whole);
            });
          unroll<In::size>([&](auto c) HPMAXWELL_INLINED {
            out[c].panels[top + p] = folded<Number>(sums[p][c]);
          });
        });
      });
  }

  /// Adds the transpose times those of the four components of @p in whose bits
  /// @p mask has to the lanes of @p out. The rest of their last panel must be
  /// zero, and @p out has room for an even number of columns.
  template <unsigned int mask, typename Number>
  __attribute__((noinline)) void
  add_transposed(const DenseMatrix  &matrix,
                 const unsigned int  n_rows,
                 const unsigned int  n_columns,
                 const Rows<Number> *in,
                 Four<Number> *__restrict out,
                 const DenseMatrix *next = nullptr)
  {
    const char *ahead =
      reinterpret_cast<const char *>(panels_of<Number>(next ? *next : matrix));
    for_groups<Number>(
      matrix, n_rows, [&](const auto group, const int top) HPMAXWELL_INLINED {
        constexpr int n = decltype(group)::size;
        Wide<Number>  x[n][4];
        unroll<4 * n>([&](auto i) HPMAXWELL_INLINED {
          if constexpr (mask >> i % 4 & 1)
            x[i / 4][i % 4] = joined(in[i % 4].panels[top + i / 4],
                                     in[i % 4].panels[top + i / 4]);
        });
        group.for_columns(
          n_columns,
          ahead,
          [&](const std::size_t i, auto begun) HPMAXWELL_INLINED {
            Wide<Number> sums[4];
            unroll<4>([&](auto c) HPMAXWELL_INLINED {
              sums[c] = Wide<Number>::zero();
              if constexpr (mask >> c & 1)
                unroll<begun>([&](auto p) HPMAXWELL_INLINED {
                  const Wide<Number> term = group.at(p, i) * x[p][c];
                  sums[c]                 = p == 0 ? term : sums[c] + term;
                });
            });
            Number *place = reinterpret_cast<Number *>(out + i);
            (Wide<Number>::load(place) + lane_sums(sums)).store(place);
          });
      });
  }

  /// Sets entries to zero. A call of memset would cost more than these few
  /// stores.
  template <typename V>
  HPMAXWELL_INLINED inline void
  clear(V *begin, V *end)
  {
    V zero{};
    asm("" : "+m"(zero));
    for (; begin < end; ++begin)
      *begin = zero;
  }

  /// The four components across an axis: E and H along the next axis, and along
  /// the one after. A face normal to it needs no more.
  constexpr int
  tangential(const int axis, const int c)
  {
    return (2 * axis + 2 + c) % hpmaxwell::n_components;
  }

  template <int axis, typename Number>
  using TangentialModes = FromModes<Number,
                                    tangential(axis, 0),
                                    tangential(axis, 1),
                                    tangential(axis, 2),
                                    tangential(axis, 3)>;
} // namespace
