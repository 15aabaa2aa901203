#pragma once

#include <type_traits>
#include <utility>

#include "simd_em_vector.h"

// The unit of work on the elements of cut cells: four rows of four components.
namespace // NOLINT: see simd_em_vector.h
{
#define HPMAXWELL_INLINED __attribute__((always_inline))

  /// Calls @p f with the compile-time constants below @p n.
  template <typename Function, int... i>
  HPMAXWELL_INLINED inline void
  unroll(const Function &f, std::integer_sequence<int, i...>)
  {
    (f(std::integral_constant<int, i>()), ...);
  }

  template <int n, typename Function>
  HPMAXWELL_INLINED inline void
  unroll(const Function &f)
  {
    unroll(f, std::make_integer_sequence<int, n>());
  }

  /// A struct can be passed in the same way under any instruction set.
  template <typename Number, int n>
  struct Lanes
  {
    using Vector __attribute__((vector_size(n * sizeof(Number)))) = Number;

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

    /// Lane i is lane `index(i)` of @p a and @p b, counted on from one to the
    /// other.
    template <int (&index)(int)>
    HPMAXWELL_INLINED static Lanes
    shuffle(const Lanes &a, const Lanes &b)
    {
      return shuffle<index>(a, b, std::make_integer_sequence<int, n>());
    }

    template <int (&index)(int), int... i>
    HPMAXWELL_INLINED static Lanes
    shuffle(const Lanes &a, const Lanes &b, std::integer_sequence<int, i...>)
    {
      return {__builtin_shufflevector(a.v, b.v, index(i)...)};
    }

    Vector v;
  };

  /// Says which number of a mode each component of a Tile is.
  template <typename Number>
  struct alignas(64) Selection
  {
    constexpr Selection(const int a, const int b, const int c, const int d)
      : lanes{a, a, a, a, b, b, b, b, c, c, c, c, d, d, d, d}
    {
    }

    std::conditional_t<sizeof(Number) == 4, std::int32_t, std::int64_t>
      lanes[16];
  };

  /// Sixteen numbers in as few registers as hold them. The row runs fastest,
  /// unless the tile has been transposed.
  template <typename Number>
  struct Tile
  {
    /// The components in one register.
    static constexpr int width =
      std::max<int>(1, register_bytes / sizeof(Number) / 4);
    static constexpr int n_parts = 4 / width;
    using Register               = Lanes<Number, 4 * width>;

    /// Part j is `f(j)`.
    template <typename Function>
    HPMAXWELL_INLINED static Tile
    by_part(const Function &f)
    {
      Tile tile;
      unroll<n_parts>([&](auto j) HPMAXWELL_INLINED { tile.parts[j] = f(j); });
      return tile;
    }

    /// The same four @p rows for each component.
    HPMAXWELL_INLINED static Tile
    repeat(const Number *rows)
    {
      Register part;
#ifdef __AVX512VL__
      // The masks only keep GCC from warning of its own undefined vectors.
      if constexpr (sizeof(Number) == 4)
        part.v = _mm512_maskz_broadcast_f32x4(0xffff, _mm_loadu_ps(rows));
      else
        part.v = _mm512_maskz_broadcast_f64x4(0xff, _mm256_loadu_pd(rows));
#else
      if constexpr (width == 1)
        part = Register::load(rows);
#  ifdef __AVX2__
      else
        part.v = _mm256_broadcast_ps(reinterpret_cast<const __m128 *>(rows));
#  endif
#endif
      return by_part([&](auto) HPMAXWELL_INLINED { return part; });
    }

    /// The same numbers of a @p mode in each row. It may read eight.
    HPMAXWELL_INLINED static Tile
    spread(const Number *mode, const Selection<Number> &selection)
    {
      return by_part([&](auto j) HPMAXWELL_INLINED {
        const auto *index = selection.lanes + 4 * width * j;
        Register    part{};
        if constexpr (width == 1)
          part.v = mode[*index] - part.v;
#if defined(__AVX512VL__)
        else if constexpr (sizeof(Number) == 4)
          part.v = _mm512_maskz_permutexvar_ps(0xffff,
                                               _mm512_load_si512(index),
                                               _mm512_castps256_ps512(
                                                 _mm256_loadu_ps(mode)));
        else
          part.v = _mm512_maskz_permutexvar_pd(0xff,
                                               _mm512_load_si512(index),
                                               _mm512_loadu_pd(mode));
#elif defined(__AVX2__)
        else
          part.v = _mm256_permutevar8x32_ps(
            _mm256_loadu_ps(mode),
            _mm256_load_si256(reinterpret_cast<const __m256i *>(index)));
#endif
        return part;
      });
    }

    /// The same components in each row.
    HPMAXWELL_INLINED static Tile
    of(const Number a, const Number b, const Number c, const Number d)
    {
      return by_part([&](auto j) HPMAXWELL_INLINED {
        return fill<j>({a, b, c, d},
                       std::make_integer_sequence<int, 4 * width>());
      });
    }

    /// With @p a as the first two components, and @p b as the others.
    HPMAXWELL_INLINED static Tile
    halves(const Number a, const Number b)
    {
      return pick<0, 1, 6, 7>(of(a, a, a, a), of(b, b, b, b));
    }

    /// One in the first @p n rows, and zero in the others.
    HPMAXWELL_INLINED static Tile
    leading(const unsigned int n)
    {
      static constexpr Number mask[] = {1, 1, 1, 1, 0, 0, 0, 0};
      return repeat(mask + 4 - std::min(n, 4U));
    }

    /// One in row @p k alone.
    HPMAXWELL_INLINED static Tile
    unit(const unsigned int k)
    {
      static constexpr Number mask[] = {0, 0, 0, 1, 0, 0, 0};
      return repeat(mask + 3 - k);
    }

    /// Four components out of those of @p a and @p b, counted on from one to
    /// the other.
    template <int... c>
    HPMAXWELL_INLINED static Tile
    pick(const Tile &a, const Tile &b)
    {
      return by_part([&](auto j) HPMAXWELL_INLINED {
        constexpr int list[]  = {c...};
        const auto    holding = [&](const int component) HPMAXWELL_INLINED {
          return (component < 4 ? a : b).parts[component % 4 / width];
        };
        if constexpr (width == 4)
          return Register::template shuffle<picked<0, c...>>(a.parts[0],
                                                             b.parts[0]);
        else
          return Register::template shuffle<picked<j, c...>>(
            holding(list[width * j]), holding(list[width * j + width - 1]));
      });
    }

    /// With rows and components exchanged.
    HPMAXWELL_INLINED Tile
    transposed() const
    {
      if constexpr (width == 1)
        return by_part([&](auto j) HPMAXWELL_INLINED {
          return Register{{parts[0].v[j()],
                           parts[1].v[j()],
                           parts[2].v[j()],
                           parts[3].v[j()]}};
        });
      else
        return by_part([&](auto j) HPMAXWELL_INLINED {
          return Register::template shuffle<across<j>>(parts[0],
                                                       parts[n_parts - 1]);
        });
    }

    /// The sums over the rows of four @p tiles, as the rows of a transposed
    /// one.
    HPMAXWELL_INLINED static Tile
    row_sums(const Tile *tiles)
    {
      return pair_sums(pair_sums(tiles[0], tiles[1]),
                       pair_sums(tiles[2], tiles[3]));
    }

    HPMAXWELL_INLINED Tile
    operator+(const Tile &other) const
    {
      return by_part([&](auto j) HPMAXWELL_INLINED {
        return Register{parts[j].v + other.parts[j].v};
      });
    }
    HPMAXWELL_INLINED Tile
    operator-(const Tile &other) const
    {
      return by_part([&](auto j) HPMAXWELL_INLINED {
        return Register{parts[j].v - other.parts[j].v};
      });
    }
    HPMAXWELL_INLINED Tile
    operator*(const Tile &other) const
    {
      return by_part([&](auto j) HPMAXWELL_INLINED {
        return Register{parts[j].v * other.parts[j].v};
      });
    }
    HPMAXWELL_INLINED Tile
    operator*(const Number factor) const
    {
      return by_part([&](auto j) HPMAXWELL_INLINED {
        return Register{parts[j].v * factor};
      });
    }

    /// Its numbers in order.
    const Number *
    data() const
    {
      return reinterpret_cast<const Number *>(parts);
    }

    Register parts[n_parts];

  private:
    template <int j, int... i>
    HPMAXWELL_INLINED static Register
    fill(const Number (&values)[4], std::integer_sequence<int, i...>)
    {
      return {typename Register::Vector{values[width * j + i / 4]...}};
    }

    template <int j, int... c>
    static constexpr int
    picked(const int lane)
    {
      constexpr int list[]    = {c...};
      const int     component = list[width * j + lane / 4];
      return 4 *
               (width == 4 ? component : component % width + lane / 4 * width) +
             lane % 4;
    }

    template <int j>
    static constexpr int
    across(const int lane)
    {
      return 4 * (lane % 4) + width * j + lane / 4;
    }

    template <int first>
    static constexpr int
    every_other(const int lane)
    {
      return 2 * lane + first;
    }

    /// Adds neighbours among the numbers of two tiles.
    HPMAXWELL_INLINED static Tile
    pair_sums(const Tile &a, const Tile &b)
    {
      return by_part([&](auto j) HPMAXWELL_INLINED {
        const auto at = [&](const int k) HPMAXWELL_INLINED {
          return (k < n_parts ? a : b).parts[k % n_parts];
        };
        return Register{
          Register::template shuffle<every_other<0>>(at(2 * j), at(2 * j + 1))
            .v +
          Register::template shuffle<every_other<1>>(at(2 * j), at(2 * j + 1))
            .v};
      });
    }
  };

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
} // namespace
