#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#ifdef __SSE2__
#  include <immintrin.h>
#endif

// Everything here is compiled once for each instruction set, and the linker
// must not mix the copies: hence the unnamed namespace in a header.
namespace // NOLINT
{
#if defined(__AVX512VL__)
  inline constexpr unsigned int register_bytes = 64;
#elif defined(__AVX2__)
  inline constexpr unsigned int register_bytes = 32;
#else
  inline constexpr unsigned int register_bytes = 16;
#endif

  /// The six components of a mode, in as few registers as hold them.
  template <typename Number,
            unsigned int lanes =
              std::min<unsigned int>(8, register_bytes / sizeof(Number))>
  struct SimdEMVector;

  /// In one register, whose last two lanes hold anything and are never stored.
  template <typename Number>
  struct SimdEMVector<Number, 8>
  {
    using Lanes __attribute__((vector_size(8 * sizeof(Number)))) = Number;
    Lanes lanes;

    static SimdEMVector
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
    static SimdEMVector
    pair(const Number e, const Number h)
    {
#ifdef __AVX512VL__
      // GCC would put this together in memory, and stall on reading it.
      if constexpr (sizeof(Number) == 8)
        return {_mm512_maskz_broadcast_f64x2(0xff, _mm_set_pd(h, e))};
#endif
      return {__builtin_shufflevector(
        e - Lanes{}, h - Lanes{}, 0, 9, 2, 11, 4, 13, 6, 15)};
    }

    /// Picks from @p four numbers, where the index 4 gives zero.
    template <int... i>
    static SimdEMVector
    gather(const Number *four)
    {
      using Four __attribute__((vector_size(4 * sizeof(Number)))) = Number;
      Four some;
      std::memcpy(&some, four, sizeof(some));
      const Lanes all =
        __builtin_shufflevector(some, Four{}, 0, 1, 2, 3, 4, 5, 6, 7);
      return {__builtin_shufflevector(all, all, i..., 4, 4)};
    }

    /// Reads eight numbers.
    static SimdEMVector
    load(const Number *from)
    {
      SimdEMVector six;
      std::memcpy(&six.lanes, from, sizeof(Lanes));
      return six;
    }

    void
    store(Number *to) const
    {
      // Two plain stores are faster than a masked one.
      const auto four = __builtin_shufflevector(lanes, lanes, 0, 1, 2, 3);
      const auto rest = __builtin_shufflevector(lanes, lanes, 4, 5, 6, 7);
      std::memcpy(to, &four, sizeof(four));
      std::memcpy(to + 4, &rest, 2 * sizeof(Number));
    }

    /// Exchanges E and H, and the two components across @p axis.
    template <int axis>
    SimdEMVector
    curl_permutation() const
    {
      if constexpr (axis == 0)
        return {__builtin_shufflevector(lanes, lanes, 0, 1, 5, 4, 3, 2, 6, 7)};
      else if constexpr (axis == 1)
        return {__builtin_shufflevector(lanes, lanes, 5, 4, 2, 3, 1, 0, 6, 7)};
      else
        return {__builtin_shufflevector(lanes, lanes, 3, 2, 1, 0, 4, 5, 6, 7)};
    }

    SimdEMVector
    operator+(const SimdEMVector &other) const
    {
      return {lanes + other.lanes};
    }
    SimdEMVector
    operator-(const SimdEMVector &other) const
    {
      return {lanes - other.lanes};
    }
    SimdEMVector
    operator*(const SimdEMVector &other) const
    {
      return {lanes * other.lanes};
    }
    SimdEMVector
    operator*(const Number factor) const
    {
      return {lanes * factor};
    }
  };

  /// In a register for x and y, and half of one for z.
  template <typename Number>
  struct SimdEMVector<Number, 4>
  {
    using Four __attribute__((vector_size(4 * sizeof(Number)))) = Number;
    using Two __attribute__((vector_size(16)))                  = Number;
    Four xy;
    Two  z;

    static SimdEMVector
    of(const Number a,
       const Number b,
       const Number c,
       const Number d,
       const Number e,
       const Number f)
    {
      return {Four{a, b, c, d}, Two{e, f}};
    }

    static SimdEMVector
    pair(const Number e, const Number h)
    {
      return of(e, h, e, h, e, h);
    }

    template <int a, int b, int c, int d, int e, int f>
    static SimdEMVector
    gather(const Number *four)
    {
      Four some;
      std::memcpy(&some, four, sizeof(some));
      const Four rest = __builtin_shufflevector(some, Four{}, e, f, 4, 4);
      return {__builtin_shufflevector(some, Four{}, a, b, c, d),
              Two{rest[0], rest[1]}};
    }

    static SimdEMVector
    load(const Number *from)
    {
      SimdEMVector six;
      std::memcpy(&six.xy, from, sizeof(Four));
      std::memcpy(&six.z, from + 4, sizeof(Two));
      return six;
    }

    void
    store(Number *to) const
    {
      const auto two = __builtin_shufflevector(z, z, 0, 1);
      std::memcpy(to, &xy, sizeof(Four));
      std::memcpy(to + 4, &two, sizeof(two));
    }

    template <int axis>
    SimdEMVector
    curl_permutation() const
    {
      const Four reversed = __builtin_shufflevector(xy, xy, 3, 2, 1, 0);
      if constexpr (axis == 0)
        return {__builtin_shufflevector(z, z, 1, 0, 1, 0), Two{xy[3], xy[2]}};
      else if constexpr (axis == 1)
        return {__builtin_shufflevector(z, z, 1, 0, 1, 0), Two{xy[1], xy[0]}};
      else
        return {reversed, Two{}};
    }

    SimdEMVector
    operator+(const SimdEMVector &o) const
    {
      return {xy + o.xy, z + o.z};
    }
    SimdEMVector
    operator-(const SimdEMVector &o) const
    {
      return {xy - o.xy, z - o.z};
    }
    SimdEMVector
    operator*(const SimdEMVector &o) const
    {
      return {xy * o.xy, z * o.z};
    }
    SimdEMVector
    operator*(const Number f) const
    {
      // One broadcast serves both registers.
      const Four all = f - Four{};
      if constexpr (sizeof(Two) < sizeof(Four))
        return {xy * all, z * __builtin_shufflevector(all, all, 0, 1)};
      else
        return {xy * all, z * all};
    }
  };

  /// In three registers of two lanes.
  template <typename Number>
  struct SimdEMVector<Number, 2>
  {
    using Lanes __attribute__((vector_size(2 * sizeof(Number)))) = Number;
    Lanes x, y, z;

    static SimdEMVector
    of(const Number a,
       const Number b,
       const Number c,
       const Number d,
       const Number e,
       const Number f)
    {
      return {Lanes{a, b}, Lanes{c, d}, Lanes{e, f}};
    }

    static SimdEMVector
    pair(const Number e, const Number h)
    {
      return of(e, h, e, h, e, h);
    }

    template <int... i>
    static SimdEMVector
    gather(const Number *four)
    {
      return of((i < 4 ? four[i] : 0)...);
    }

    static SimdEMVector
    load(const Number *from)
    {
      SimdEMVector six;
      std::memcpy(&six.x, from, sizeof(Lanes));
      std::memcpy(&six.y, from + 2, sizeof(Lanes));
      std::memcpy(&six.z, from + 4, sizeof(Lanes));
      return six;
    }

    void
    store(Number *to) const
    {
      std::memcpy(to, &x, sizeof(Lanes));
      std::memcpy(to + 2, &y, sizeof(Lanes));
      std::memcpy(to + 4, &z, sizeof(Lanes));
    }

    template <int axis>
    SimdEMVector
    curl_permutation() const
    {
      const auto flip = [](const Lanes &v) { return Lanes{v[1], v[0]}; };
      if constexpr (axis == 0)
        return {Lanes{}, flip(z), flip(y)};
      else if constexpr (axis == 1)
        return {flip(z), Lanes{}, flip(x)};
      else
        return {flip(y), flip(x), Lanes{}};
    }

    SimdEMVector
    operator+(const SimdEMVector &o) const
    {
      return {x + o.x, y + o.y, z + o.z};
    }
    SimdEMVector
    operator-(const SimdEMVector &o) const
    {
      return {x - o.x, y - o.y, z - o.z};
    }
    SimdEMVector
    operator*(const SimdEMVector &o) const
    {
      return {x * o.x, y * o.y, z * o.z};
    }
    SimdEMVector
    operator*(const Number f) const
    {
      return {x * f, y * f, z * f};
    }
  };

  /// Like SimdEMVector::load(), but reads no number beyond the six.
  template <typename Number>
  SimdEMVector<Number>
  load_exactly(const Number *from)
  {
#ifdef __AVX512VL__
    if constexpr (sizeof(Number) == 8)
      return {_mm512_maskz_loadu_pd(0x3f, from)};
    else
      return {_mm256_maskz_loadu_ps(0x3f, from)};
#else
    if constexpr (sizeof(Number) == 8)
      return SimdEMVector<Number>::load(from);
    else
      {
#  ifdef __AVX2__
        return {
          _mm256_maskload_ps(from,
                             _mm256_setr_epi32(-1, -1, -1, -1, -1, -1, 0, 0))};
#  else
        return SimdEMVector<Number>::of(
          from[0], from[1], from[2], from[3], from[4], from[5]);
#  endif
      }
#endif
  }

  /// Stores `value(i)` as the modes i below @p n, in whole registers but for
  /// the last. Each is computed before the one ahead of it is stored, so
  /// `value` may read the mode that it replaces.
  template <typename Number, typename Function>
  __attribute__((always_inline)) inline void
  store_modes(Number *to, const std::size_t n, const Function &value)
  {
    SimdEMVector<Number> pending = value(0);
    for (std::size_t i = 1; i < n; ++i, to += 6)
      {
        const SimdEMVector<Number> next = value(i);
        if constexpr (register_bytes >= 8 * sizeof(Number))
          std::memcpy(to, &pending, sizeof(pending));
        else
          pending.store(to);
        pending = next;
      }
    pending.store(to);
  }

  /// The signs that make `signs<axis>() * u.turned<axis>()` equal to
  /// (n x H, -n x E) for the unit vector n along the axis.
  template <int axis, typename Number>
  SimdEMVector<Number>
  signs()
  {
    if constexpr (axis == 0)
      return SimdEMVector<Number>::of(0, 0, -1, 1, 1, -1);
    else if constexpr (axis == 1)
      return SimdEMVector<Number>::of(1, -1, 0, 0, -1, 1);
    else
      return SimdEMVector<Number>::of(-1, 1, 1, -1, 0, 0);
  }

  /// Treats denormal numbers as zero on this thread while it lives. The tails
  /// of a pulse are full of them, and they are slow.
  class FlushDenormals
  {
  public:
    FlushDenormals()
      : before(get_mode())
    {
      set_mode(before | flush_bits);
    }
    ~FlushDenormals() { set_mode(before); }

  private:
#if defined(__SSE2__)
    // In MXCSR, flush-to-zero for results and denormals-are-zero for arguments.
    static constexpr std::uint64_t flush_bits = 1 << 15 | 1 << 6;

    static std::uint64_t
    get_mode()
    {
      return _mm_getcsr();
    }
    static void
    set_mode(const std::uint64_t mode)
    {
      _mm_setcsr(mode);
    }
#elif defined(__aarch64__)
    // In FPCR, one bit for both.
    static constexpr std::uint64_t flush_bits = 1 << 24;

    static std::uint64_t
    get_mode()
    {
      std::uint64_t mode;
      asm volatile("mrs %0, fpcr" : "=r"(mode));
      return mode;
    }
    static void
    set_mode(const std::uint64_t mode)
    {
      // No load or store, and so no arithmetic between them, may move past it.
      asm volatile("msr fpcr, %0" : : "r"(mode) : "memory");
    }
#else
    // Other processors keep their denormals.
    static constexpr std::uint64_t flush_bits = 0;

    static std::uint64_t
    get_mode()
    {
      return 0;
    }
    static void
    set_mode(std::uint64_t)
    {
    }
#endif

    std::uint64_t before;
  };
} // namespace
