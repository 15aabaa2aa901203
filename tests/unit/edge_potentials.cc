#include <gtest/gtest.h>

#include "discretization/edge_geometry/potentials.h"

namespace hpmaxwell::tests
{
  namespace
  {
    const Material vacuum, glass{false, 4};

    double
    power(const Sector &sector, const unsigned int field)
    {
      return find_potentials(sector)[0][field][0].power;
    }
  } // namespace

  TEST(EdgePotentials, HaveTheKnownPowers)
  {
    for (const unsigned int field : {0, 1})
      {
        EXPECT_NEAR(power({{vacuum, vacuum, vacuum}, {true, true}}, field),
                    2.0 / 3,
                    1e-14);
        EXPECT_NEAR(power({{glass, glass, vacuum, vacuum}, {true, true}},
                          field),
                    0.5,
                    1e-14);
        EXPECT_NEAR(power({{vacuum, vacuum}, {true, false}}, field),
                    0.5,
                    1e-14);
      }

    // Glass against one face of a block: 4 cot(a pi / 2) + cot(a pi) = 0.
    const Sector block{{glass, vacuum, vacuum}, {true, true}};
    EXPECT_NEAR(power(block, 0), 2 / pi * std::acos(std::sqrt(0.1)), 1e-14);
    EXPECT_NEAR(power(block, 1), 2.0 / 3, 1e-14);
  }

  TEST(EdgePotentials, AreContinuousAndVanishOnMetalAlongTheEdge)
  {
    const std::vector<Potentials> all =
      find_potentials({{glass, {false, 2, 3}, vacuum, glass}, {true, true}});
    for (const unsigned int field : {0, 1})
      for (const unsigned int which : {0, 1})
        {
          const auto at_start = [&](const Potentials &each) {
            return each[field][which].amplitude.real();
          };
          EXPECT_GT(std::abs(all[0][field][which].amplitude), 0.1);
          for (std::size_t q = 1; q < all.size(); ++q)
            EXPECT_NEAR(at_start(mirrored(all[q - 1])),
                        at_start(all[q]),
                        1e-13);
          if (field == 0)
            {
              EXPECT_NEAR(at_start(all.front()), 0, 1e-13);
              EXPECT_NEAR(at_start(mirrored(all.back())), 0, 1e-13);
            }
        }
  }

  TEST(EdgePotentials, ASubstrateGivesHASecondFunctionAlongARim)
  {
    const Potentials plain = find_potentials(
                       {{vacuum, vacuum, vacuum, vacuum}, {true, true}})[0],
                     strip = find_potentials(
                       {{glass, glass, vacuum, vacuum}, {true, true}})[0];
    EXPECT_EQ(plain[0][1].amplitude, 0.0);
    EXPECT_EQ(plain[1][1].amplitude, 0.0);
    EXPECT_EQ(strip[0][1].amplitude, 0.0);
    EXPECT_NE(strip[1][1].amplitude, 0.0);
  }
} // namespace hpmaxwell::tests
