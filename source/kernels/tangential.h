#pragma once

#include <hpmaxwell/basis/legendre.h>

#include <type_traits>

#include "simd_em_vector.h"

// A derivative along an axis reads and writes only the four components across
// it. Where six take two registers and four take one, it works on those alone.
namespace // NOLINT: see simd_em_vector.h
{
  inline constexpr unsigned int max_cell_modes = (hpmaxwell::max_degree + 1) *
                                                 (hpmaxwell::max_degree + 1) *
                                                 (hpmaxwell::max_degree + 1);

  /// The part of @p six that a vector of the type V holds.
  template <typename V, typename Six>
  __attribute__((always_inline)) inline V
  part_of(const Six &six)
  {
    if constexpr (std::is_same_v<V, Six>)
      return six;
    else
      return V::of(six);
  }

  /// Sums the three parts of a cell's curl, mode by mode.
  template <typename Number>
  class CurlSum
  {
    using Six = SimdEMVector<Number>;

  public:
    /// What holds the part of an axis in the fewest registers.
    template <int axis>
    using AxisShare = Six;

    /// Keeps a mode of the first or second part.
    template <int axis>
    __attribute__((always_inline)) void
    add(const std::size_t i, const Six &part)
    {
      sums[i] = axis == 0 ? part : sums[i] + part;
    }

    /// Their sum with that of the @p last.
    __attribute__((always_inline)) Six
    total(const std::size_t i, const Six &last) const
    {
      return sums[i] + last;
    }

  private:
    Six sums[max_cell_modes];
  };

#if defined(__AVX2__) && !defined(__AVX512VL__)
  /// The components across @p axis, in their order within a mode.
  template <int axis>
  struct Tangential
  {
    __m256d lanes;

    static Tangential
    of(const SimdEMVector<double> &six)
    {
      if constexpr (axis == 2)
        return {six.xy};
      else
        return {
          _mm256_set_m128d(six.z, _mm256_extractf128_pd(six.xy, 1 - axis))};
    }

    static Tangential
    load(const double *mode)
    {
      if constexpr (axis == 1)
        return {_mm256_loadu2_m128d(mode + 4, mode)};
      else
        return {_mm256_loadu_pd(mode + 2 - axis)};
    }

    /// Leaves the other two components as they are.
    void
    store(double *mode) const
    {
      if constexpr (axis == 1)
        _mm256_storeu2_m128d(mode + 4, mode, lanes);
      else
        _mm256_storeu_pd(mode + 2 - axis, lanes);
    }

    template <int>
    Tangential
    curl_permutation() const
    {
      return {__builtin_shufflevector(lanes, lanes, 3, 2, 1, 0)};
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
    operator*(const double factor) const
    {
      return {lanes * factor};
    }
  };

  /// The parts stay apart until the last, which saves moving their halves.
  template <>
  class CurlSum<double>
  {
  public:
    template <int axis>
    using AxisShare = Tangential<axis>;

    template <int axis, typename V>
    __attribute__((always_inline)) void
    add(const std::size_t i, const V &part)
    {
      _mm256_store_pd(parts[i][axis], part_of<AxisShare<axis>>(part).lanes);
    }

    template <typename V>
    __attribute__((always_inline)) SimdEMVector<double>
    total(const std::size_t i, const V &last) const
    {
      const auto &[yz, xz] = parts[i];
      return {part_of<AxisShare<2>>(last).lanes + _mm256_loadu2_m128d(yz, xz),
              _mm_load_pd(yz + 2) + _mm_load_pd(xz + 2)};
    }

  private:
    alignas(64) double parts[max_cell_modes][2][4];
  };
#endif
} // namespace
