#include "model/materials/material_fits.h"

#include <gtest/gtest.h>

namespace
{
  using namespace hpmaxwell;

  TEST(MaterialFits, TheSkinEffectIsPassiveAndFitsANarrowBandClosely)
  {
    // The terms are nearly parallel in a narrow band, so this takes the true
    // minimum of the least squares.
    for (const auto &[highest, error] :
         {std::pair(1.01, 1e-5), std::pair(1.05, 1e-4), std::pair(1.5, 2e-3)})
      {
        const AngularBand band{1, highest};
        const SkinEffect  fit = fit_skin_effect(band);
        EXPECT_GE(fit.constant, 0);
        for (const double weight : fit.weights)
          EXPECT_GE(weight, 0);
        for (const double omega : band.samples())
          EXPECT_LT(std::abs(fit(omega) / std::sqrt(std::complex(0.0, omega)) -
                             1.0),
                    error);
      }
  }
} // namespace
