#pragma once

#include "simd_em_vector.h"

// The fixed shapes in space that sources and ports multiply by their signals.
namespace // NOLINT: see simd_em_vector.h
{
  template <typename Number>
  void
  add_profiles(const double     *profiles,
               const double     *weights,
               const std::size_t n_profiles,
               const std::size_t size,
               const double      scale,
               Number           *result)
  {
    [[maybe_unused]] const FlushDenormals flush;

    // The sums of a stretch stay in registers.
    std::size_t i    = 0;
    const auto  pass = [&](const auto length) {
      for (; i + length <= size; i += length)
        {
          double sums[length] = {};
          for (std::size_t k = 0; k < n_profiles; ++k)
            {
#pragma omp simd
              for (std::size_t j = 0; j < length; ++j)
                sums[j] += weights[k] * profiles[k * size + i + j];
            }
#pragma omp simd
          for (std::size_t j = 0; j < length; ++j)
            result[i + j] += scale * sums[j];
        }
    };
    pass(std::integral_constant<std::size_t, 24>());
    pass(std::integral_constant<std::size_t, 6>());
    pass(std::integral_constant<std::size_t, 1>());
  }

  template <typename Number>
  void
  add_products(const double     *profiles,
               const Number     *numbers,
               const std::size_t n_profiles,
               const std::size_t size,
               double           *sums)
  {
    [[maybe_unused]] const FlushDenormals flush;
    for (std::size_t k = 0; k < n_profiles; ++k, profiles += size)
      {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (std::size_t i = 0; i < size; ++i)
          sum += profiles[i] * numbers[i];
        sums[k] += sum;
      }
  }
} // namespace
