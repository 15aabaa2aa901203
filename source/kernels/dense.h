#pragma once

#include <hpmaxwell/kernels/kernels.h>

#include "tile.h"

// Products of the small matrices of cut cells with up to four components at
// once. A panel's rows are a Tile.
namespace // NOLINT: see simd_em_vector.h
{
  using hpmaxwell::kernels::DenseMatrix;
  using hpmaxwell::kernels::Pattern;

  inline constexpr unsigned int max_panels = hpmaxwell::max_element_modes / 4;

  /// What a matrix is applied to: some numbers of each of a row of modes.
  template <typename Number, std::size_t stride = hpmaxwell::n_components>
  struct Columns
  {
    const Number            *numbers;
    const Selection<Number> &selection;

    HPMAXWELL_INLINED Tile<Number>
                      operator[](const std::size_t i) const
    {
      return Tile<Number>::spread(numbers + i * stride, selection);
    }

    /// As the rows of panel @p p, of which there are @p n in all.
    HPMAXWELL_INLINED Tile<Number>
                      panel(const unsigned int p, const unsigned int n) const
    {
      Tile<Number> rows{};
      unroll<4>([&](auto k) HPMAXWELL_INLINED {
        rows =
          rows + (*this)[std::min(4 * p + k, n - 1)] * Tile<Number>::unit(k);
      });
      return rows * Tile<Number>::leading(n - 4 * p);
    }
  };

  /// By axis, the four components across it: H along the next axis and along
  /// the one after, and E likewise. A face normal to it needs no more.
  template <typename Number>
  inline constexpr Selection<Number> tangential[3] = {{3, 5, 2, 4},
                                                      {5, 1, 4, 0},
                                                      {1, 3, 0, 2}};

  /// The mode that has these four @p numbers.
  template <int axis, typename Number>
  HPMAXWELL_INLINED inline SimdEMVector<Number>
  from_tangential(const Number *numbers)
  {
    using V = SimdEMVector<Number>;
    if constexpr (axis == 0)
      return V::template gather<4, 4, 2, 0, 3, 1>(numbers);
    else if constexpr (axis == 1)
      return V::template gather<3, 1, 4, 4, 2, 0>(numbers);
    else
      return V::template gather<2, 0, 3, 1, 4, 4>(numbers);
  }

  template <typename Number>
  const Number *
  panels_of(const DenseMatrix &matrix)
  {
    if constexpr (std::is_same_v<Number, double>)
      return matrix.in_double;
    else
      return matrix.in_single;
  }

  /// Some panels that follow each other, and whose sums stay in registers. With
  /// a @p pattern they are the first, and their loops are unrolled.
  template <typename Number, int n, Pattern pattern = Pattern::general>
  class PanelGroup
  {
  public:
    static constexpr int size = n;

    /// Takes them from panel @p top on, and moves @p entries past them.
    HPMAXWELL_INLINED
    PanelGroup(const DenseMatrix &matrix,
               const unsigned int top,
               const Number     *&entries)
      : first_columns(matrix.first_column + top)
    {
      unroll<n>([&](auto p) HPMAXWELL_INLINED {
        origins[p] = entries - 4 * first(p);
        entries    = origins[p] + 4 * std::size_t(matrix.n_columns);
      });
    }

    /// The column at which a panel begins.
    template <int p>
    HPMAXWELL_INLINED std::size_t
                      first(std::integral_constant<int, p>) const
    {
      if constexpr (pattern == Pattern::general)
        return first_columns[p];
      else
        return std::integral_constant<std::size_t,
                                      first_column_of(pattern, p)>();
    }

    HPMAXWELL_INLINED Tile<Number>
                      at(const int p, const std::size_t column) const
    {
      return Tile<Number>::repeat(origins[p] + 4 * column);
    }

    /// Calls @p f with every other column below @p end, and with the number of
    /// panels that have begun there. Meanwhile it asks for the memory @p ahead,
    /// as fast as it reads its own.
    template <typename Function>
    HPMAXWELL_INLINED void
    for_pairs(const std::size_t end,
              const char      *&ahead,
              const Function   &f) const
    {
      unroll<n>([&](auto p) HPMAXWELL_INLINED {
        const std::integral_constant<int, p + 1> begun;
        const auto pair = [&](const std::size_t i) HPMAXWELL_INLINED {
          constexpr int bytes = begun * 8 * sizeof(Number);
          unroll<(bytes + 63) / 64>([&](auto line) HPMAXWELL_INLINED {
            __builtin_prefetch(ahead + 64 * line, 0, 2);
          });
          ahead += bytes;
          f(i, begun);
        };
        std::size_t stop = end;
        if constexpr (begun < n)
          stop = std::min(first(begun), end);
        if constexpr (pattern == Pattern::general)
          for (std::size_t i = first(p); i < stop; i += 2)
            pair(i);
        else
#pragma GCC unroll 8
          for (std::size_t i = first(p); i < stop; i += 2)
            pair(i);
      });
    }

  private:
    const std::uint8_t *first_columns;
    const Number       *origins[n];
  };

  /// The leading rows and columns of a matrix.
  template <typename Number>
  struct AnySize
  {
    template <typename Function>
    HPMAXWELL_INLINED void
    for_groups(const DenseMatrix &matrix, const Function &f) const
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

    unsigned int n_rows, n_columns;
  };

  /// The same at the degree below @p n, for a matrix that has a @p pattern.
  /// Setting up the loops of a small matrix would take as long as they do.
  template <typename Number, Pattern pattern, unsigned int n>
  struct FixedSize
  {
    static constexpr unsigned int n_rows    = n_rows_of(pattern, n),
                                  n_columns = n_columns_of(pattern, n);

    template <typename Function>
    HPMAXWELL_INLINED void
    for_groups(const DenseMatrix &matrix, const Function &f) const
    {
      const Number *entries = panels_of<Number>(matrix);
      f(PanelGroup<Number, (n_rows + 3) / 4, pattern>(matrix, 0, entries), 0);
    }
  };

  /// Calls @p f with one of these two.
  template <Pattern pattern, typename Number, typename Function>
  HPMAXWELL_INLINED inline void
  with_size(const DenseMatrix &matrix,
            const unsigned int n_rows,
            const unsigned int n_columns,
            const Function    &f)
  {
    // The sums of all panels must fit the registers, of which there are 32 if
    // these hold 64 bytes, and else 16.
    constexpr int most_panels =
      (register_bytes == 64 ? 24 : 12) / Tile<Number>::n_parts;
    bool is_done = false;
    if constexpr (pattern != Pattern::general && register_bytes >= 32)
      unroll<4>([&](auto i) HPMAXWELL_INLINED {
        using Size = FixedSize<Number, pattern, i + 2>;
        if constexpr (Size::n_rows <= 4 * most_panels)
          if (n_columns == Size::n_columns && n_rows == Size::n_rows &&
              matrix.pattern == pattern)
            {
              f(Size());
              is_done = true;
            }
      });
    if (!is_done)
      f(AnySize<Number>{n_rows, n_columns});
  }

  /// The parts of a Tile that hold its first components.
  template <typename Number>
  constexpr int
  parts_for(const int n_components)
  {
    return (n_components + Tile<Number>::width - 1) / Tile<Number>::width;
  }

  template <int n_parts, typename Size, typename Number, std::size_t stride>
  __attribute__((noinline)) void
  multiply_parts(const DenseMatrix            &matrix,
                 const Size                    size,
                 const Columns<Number, stride> in,
                 Tile<Number> *__restrict out,
                 const DenseMatrix &next)
  {
    using T           = Tile<Number>;
    const char *ahead = reinterpret_cast<const char *>(panels_of<Number>(next));
    const std::size_t even = size.n_columns - size.n_columns % 2;
    size.for_groups(
      matrix, [&](const auto group, const int top) HPMAXWELL_INLINED {
        // Where the registers allow it, odd columns have sums of their own and
        // need not wait for the even ones.
        constexpr int n      = decltype(group)::size,
                      n_sets = n * n_parts <= 4 ? 2 : 1;
        T sums[n_sets][n];
        unroll<n_sets * n>([&](auto i)
                             HPMAXWELL_INLINED { sums[i / n][i % n] = T{}; });
        const auto add = [&](T &sum, const int p, const std::size_t i, int j)
                           HPMAXWELL_INLINED {
                             sum.parts[j].v +=
                               group.at(p, i).parts[0].v * in[i].parts[j].v;
                           };
        group.for_pairs(
          even, ahead, [&](const std::size_t i, auto begun) HPMAXWELL_INLINED {
            unroll<2 * n_parts>([&](auto k) HPMAXWELL_INLINED {
              constexpr int odd = k / n_parts;
              unroll<begun>([&](auto p) HPMAXWELL_INLINED {
                add(sums[odd % n_sets][p], p, i + odd, k % n_parts);
              });
            });
          });
        unroll<n>([&](auto p) HPMAXWELL_INLINED {
          if (even < size.n_columns && group.first(p) <= even)
            unroll<n_parts>(
              [&](auto j) HPMAXWELL_INLINED { add(sums[0][p], p, even, j); });
          out[top + p] =
            n_sets == 2 ? sums[0][p] + sums[n_sets - 1][p] : sums[0][p];
        });
      });
  }

  /// Sets the first @p n components of @p out to the leading rows and columns
  /// times @p in. The rest of the tiles holds anything that is finite. It is
  /// fastest if the matrix has the @p pattern, and brings the @p next one into
  /// the cache.
  template <int n, Pattern pattern, typename Number, std::size_t stride>
  HPMAXWELL_INLINED inline void
  multiply(const DenseMatrix            &matrix,
           const unsigned int            n_rows,
           const unsigned int            n_columns,
           const Columns<Number, stride> in,
           Tile<Number>                 *out,
           const DenseMatrix            *next = nullptr)
  {
    with_size<pattern, Number>(
      matrix, n_rows, n_columns, [&](const auto size) HPMAXWELL_INLINED {
        multiply_parts<parts_for<Number>(n)>(
          matrix, size, in, out, next ? *next : matrix);
      });
  }

  template <int n_parts, typename Size, typename Number>
  __attribute__((noinline)) void
  add_transposed_parts(const DenseMatrix  &matrix,
                       const Size          size,
                       const Tile<Number> *in,
                       Tile<Number> *__restrict out,
                       const DenseMatrix &next)
  {
    const char *ahead = reinterpret_cast<const char *>(panels_of<Number>(next));
    size.for_groups(
      matrix, [&](const auto group, const int top) HPMAXWELL_INLINED {
        constexpr int n = decltype(group)::size;
        Tile<Number>  x[n];
        unroll<n * n_parts>([&](auto i) HPMAXWELL_INLINED {
          x[i % n].parts[i / n] = in[top + i % n].parts[i / n];
        });
        group.for_pairs(size.n_columns,
                        ahead,
                        [&](const std::size_t i, auto begun) HPMAXWELL_INLINED {
                          unroll<2 * n_parts>([&](auto k) HPMAXWELL_INLINED {
                            constexpr int odd = k / n_parts, j = k % n_parts;
                            auto          sum = out[i + odd].parts[j].v;
                            unroll<begun>([&](auto p) HPMAXWELL_INLINED {
                              sum += group.at(p, i + odd).parts[0].v *
                                     x[p].parts[j].v;
                            });
                            out[i + odd].parts[j].v = sum;
                          });
                        });
      });
  }

  /**
   * The transpose times the first @p n components of @p in, whose rows past the
   * last must be zero. Each column adds to one tile of @p out, which has room
   * for an even number. The sum over that tile's rows is the result, and is
   * left until all products are in.
   */
  template <int n, Pattern pattern, typename Number>
  HPMAXWELL_INLINED inline void
  add_transposed(const DenseMatrix  &matrix,
                 const unsigned int  n_rows,
                 const unsigned int  n_columns,
                 const Tile<Number> *in,
                 Tile<Number>       *out,
                 const DenseMatrix  *next = nullptr)
  {
    with_size<pattern, Number>(
      matrix, n_rows, n_columns, [&](const auto size) HPMAXWELL_INLINED {
        add_transposed_parts<parts_for<Number>(n)>(
          matrix, size, in, out, next ? *next : matrix);
      });
  }
} // namespace
