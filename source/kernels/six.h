#pragma once

#include <cstring>

#if defined(__AVX512VL__) || defined(__SSE2__)
#  include <immintrin.h>
#endif

// Everything here is compiled once for each instruction set, and the linker
// must not mix the copies: hence the unnamed namespace in a header.
namespace // NOLINT
{
#ifdef __AVX512VL__
  /// The six components of a mode in one register of eight lanes. The last two
  /// hold anything, and are never stored.
  template <typename Number>
  struct Six
  {
    using Lanes __attribute__((vector_size(8 * sizeof(Number)))) = Number;
    Lanes lanes;

    static Six
    of(const Number a,
       const Number b,
       const Number c,
       const Number d,
       const Number e,
       const Number f)
    {
      return {Lanes{a, b, c, d, e, f, 0, 0}};
    }

    /// The same value for each component of E, and another for each of H.
    static Six
    pair(const Number e, const Number h)
    {
      return {__builtin_shufflevector(
        e - Lanes{}, h - Lanes{}, 0, 9, 2, 11, 4, 13, 6, 15)};
    }

    /// Reads eight numbers.
    static Six
    load(const Number *from)
    {
      Six six;
      std::memcpy(&six.lanes, from, sizeof(Lanes));
      return six;
    }

    static Six
    load_exactly(const Number *from)
    {
      if constexpr (sizeof(Number) == 8)
        return {_mm512_maskz_loadu_pd(0x3f, from)};
      else
        return {_mm256_maskz_loadu_ps(0x3f, from)};
    }

    void
    store(Number *to) const
    {
      // Two plain stores are faster than a masked one.
      const auto four = __builtin_shufflevector(lanes, lanes, 0, 1, 2, 3);
      const auto two  = __builtin_shufflevector(lanes, lanes, 4, 5);
      std::memcpy(to, &four, sizeof(four));
      std::memcpy(to + 4, &two, sizeof(two));
    }

    /// Exchanges E and H, and the two components across @p axis.
    template <int axis>
    Six
    turned() const
    {
      if constexpr (axis == 0)
        return {__builtin_shufflevector(lanes, lanes, 0, 1, 5, 4, 3, 2, 6, 7)};
      else if constexpr (axis == 1)
        return {__builtin_shufflevector(lanes, lanes, 5, 4, 2, 3, 1, 0, 6, 7)};
      else
        return {__builtin_shufflevector(lanes, lanes, 3, 2, 1, 0, 4, 5, 6, 7)};
    }

    Six
    operator+(const Six &other) const
    {
      return {lanes + other.lanes};
    }
    Six
    operator-(const Six &other) const
    {
      return {lanes - other.lanes};
    }
    Six
    operator*(const Six &other) const
    {
      return {lanes * other.lanes};
    }
    Six
    operator*(const Number factor) const
    {
      return {lanes * factor};
    }
  };
#else
  /// The six components of a mode in three registers of two lanes, which every
  /// x86-64 and ARM processor has.
  template <typename Number>
  struct Six
  {
    using Lanes __attribute__((vector_size(2 * sizeof(Number)))) = Number;
    Lanes x, y, z;

    static Six
    of(const Number a,
       const Number b,
       const Number c,
       const Number d,
       const Number e,
       const Number f)
    {
      return {Lanes{a, b}, Lanes{c, d}, Lanes{e, f}};
    }

    static Six
    pair(const Number e, const Number h)
    {
      return of(e, h, e, h, e, h);
    }

    static Six
    load(const Number *from)
    {
      Six six;
      std::memcpy(&six.x, from, sizeof(Lanes));
      std::memcpy(&six.y, from + 2, sizeof(Lanes));
      std::memcpy(&six.z, from + 4, sizeof(Lanes));
      return six;
    }

    static Six
    load_exactly(const Number *from)
    {
      return load(from);
    }

    void
    store(Number *to) const
    {
      std::memcpy(to, &x, sizeof(Lanes));
      std::memcpy(to + 2, &y, sizeof(Lanes));
      std::memcpy(to + 4, &z, sizeof(Lanes));
    }

    template <int axis>
    Six
    turned() const
    {
      const auto flip = [](const Lanes &v) { return Lanes{v[1], v[0]}; };
      if constexpr (axis == 0)
        return {Lanes{}, flip(z), flip(y)};
      else if constexpr (axis == 1)
        return {flip(z), Lanes{}, flip(x)};
      else
        return {flip(y), flip(x), Lanes{}};
    }

    Six
    operator+(const Six &o) const
    {
      return {x + o.x, y + o.y, z + o.z};
    }
    Six
    operator-(const Six &o) const
    {
      return {x - o.x, y - o.y, z - o.z};
    }
    Six
    operator*(const Six &o) const
    {
      return {x * o.x, y * o.y, z * o.z};
    }
    Six
    operator*(const Number f) const
    {
      return {x * f, y * f, z * f};
    }
  };
#endif

  /// The signs that make `signs<axis>() * u.turned<axis>()` equal to
  /// (n x H, -n x E) for the unit vector n along the axis.
  template <int axis, typename Number>
  Six<Number>
  signs()
  {
    if constexpr (axis == 0)
      return Six<Number>::of(0, 0, -1, 1, 1, -1);
    else if constexpr (axis == 1)
      return Six<Number>::of(1, -1, 0, 0, -1, 1);
    else
      return Six<Number>::of(-1, 1, 1, -1, 0, 0);
  }

  /// Treats denormal numbers as zero on this thread while it lives. The tails
  /// of a pulse are full of them, and they are slow.
  class FlushDenormals
  {
#ifdef __SSE2__
  public:
    FlushDenormals()
      : before(_mm_getcsr())
    {
      // Flush-to-zero for results, and denormals-are-zero for arguments.
      _mm_setcsr(before | 0x8040);
    }
    ~FlushDenormals() { _mm_setcsr(before); }

  private:
    unsigned int before;
#endif
  };
} // namespace
