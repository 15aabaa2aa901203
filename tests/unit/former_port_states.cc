#include "simulation/restart/former_port_states.h"

#include <gtest/gtest.h>

#include "operators/ports/guide_oscillators.h"

namespace
{
  using namespace hpmaxwell;
  using Complex = std::complex<double>;

  TEST(FormerPortStates, RingOnAsIfTheTwelveHadSeenTheWave)
  {
    const Complex stored_poles[] = {{-0.5, 0.15},
                                    {-0.5, 0.5},
                                    {-0.35, 0.75},
                                    {-0.2, 0.88},
                                    {-0.1, 0.95},
                                    {-0.04, 0.985}};
    for (const double omega : {1.15, 1.5, 1.9})
      for (const double phase : {0.0, 1.5})
        {
          // The input has been the real part of exp(s t + j phase), which has
          // risen to one by now.
          const Complex s(0.05, omega), turn = std::polar(1.0, phase);
          const auto    state = [&](const Complex pole) {
            return (turn / (s - pole) +
                    std::conj(turn) / (std::conj(s) - pole)) /
                   2.0;
          };
          std::vector<Complex> six;
          for (const Complex pole : stored_poles)
            six.push_back(state(pole));
          const std::vector<Complex> twelve = with_twelve_oscillators(six);
          ASSERT_EQ(twelve.size(), guide_oscillators.size());

          double error = 0, largest = 0;
          for (int step = 0; step < 400; ++step)
            {
              Complex found = 0, exact = 0;
              for (std::size_t k = 0; k < twelve.size(); ++k)
                {
                  const auto &[pole, weight] = guide_oscillators[k];
                  const Complex factor = weight * std::exp(pole * (step / 4.0));
                  found += factor * twelve[k];
                  exact += factor * state(pole);
                }
              error   = std::max(error, std::abs((found - exact).real()));
              largest = std::max(largest, std::abs(exact.real()));
            }
          EXPECT_LT(error, 2e-3) << omega;
          EXPECT_GT(largest, 4e-2) << omega;
        }
  }
} // namespace
