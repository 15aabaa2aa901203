#pragma once

#include "faces.h"

// The states of dispersive media and of lossy walls.

namespace // NOLINT: see simd_em_vector.h
{
  /// One stage of the equations of a StatePair, on @p size numbers. The states
  /// lie @p distance numbers after the field, and their current is added to the
  /// field's result, which must hold its own stage already.
  template <typename Number>
  void
  update_states(const StatePair  &pair,
                const std::size_t size,
                const std::size_t distance,
                const Number     *source,
                const Number     *base,
                Number           *result,
                const double      step)
  {
    [[maybe_unused]] const FlushDenormals flush;

    // Lanes alternate between E and H in the field, and between the two states
    // in their block. So each term is a product with a constant vector, either
    // directly or after neighbouring lanes are swapped. The factors e and h
    // select the field that the pair couples to.
    const auto run = [&](auto zero, std::size_t i, const auto swapped) {
      using Lanes               = decltype(zero);
      constexpr std::size_t n   = sizeof(Lanes) / sizeof(Number);
      const auto            two = [&](const double even, const double odd) {
        Lanes lanes = zero;
        for (std::size_t k = 0; k < n; ++k)
          lanes[k] = step * (k % 2 ? odd : even);
        return lanes;
      };
      const auto load = [](const Number *from) {
        Lanes lanes;
        std::memcpy(&lanes, from, sizeof(lanes));
        return lanes;
      };
      const double e = pair.field == 0, h = pair.field == 1;
      const Lanes  input         = two(e * pair.input[0], h * pair.input[1]),
                  crossed_input  = two(h * pair.input[0], e * pair.input[1]),
                  decay          = two(pair.decay[0], pair.decay[1]),
                  turn           = two(-pair.turn, pair.turn),
                  output         = two(e * pair.output[0], h * pair.output[1]),
                  crossed_output = two(e * pair.output[1], h * pair.output[0]),
                  direct         = two(e * pair.direct, h * pair.direct);
      for (; i + n <= size; i += n)
        {
          // The block that follows is mostly the next to be updated.
          __builtin_prefetch(source + distance + size + i, 0, 2);
          __builtin_prefetch(base + distance + size + i, 0, 2);
          const Lanes u = load(source + i), x = load(source + distance + i),
                      y     = swapped(x);
          const Lanes state = load(base + distance + i) + input * u +
                              crossed_input * swapped(u) - decay * x + turn * y,
                      field = load(result + i) + output * x +
                              crossed_output * y + direct * u;
          std::memcpy(result + distance + i, &state, sizeof(state));
          std::memcpy(result + i, &field, sizeof(field));
        }
      return i;
    };

    using Four __attribute__((vector_size(4 * sizeof(Number)))) = Number;
    using Two __attribute__((vector_size(2 * sizeof(Number))))  = Number;
    std::size_t done                                            = 0;
    if constexpr (sizeof(Four) <= register_bytes)
      done = run(Four{}, 0, [](const Four v) {
        return __builtin_shufflevector(v, v, 1, 0, 3, 2);
      });
    run(Two{}, done, [](const Two v) {
      return __builtin_shufflevector(v, v, 1, 0);
    });
  }
} // namespace
