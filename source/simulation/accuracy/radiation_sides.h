#pragma once

#include "simulation/setup/case_description.h"

namespace hpmaxwell
{
  /**
   * A radiation side is exact only for a plane wave that meets it head-on, in a
   * medium without losses. No finer mesh lessens what it reflects of other
   * fields, so the changes between passes cannot show that. The first pass is
   * therefore repeated with absorbing layers in place of such sides.
   */
  struct RadiationSides
  {
    /// Finds those that may reflect.
    explicit RadiationSides(const Model &model);

    /// A @p description with absorbing layers in their place.
    CaseDescription
    with_layers(CaseDescription description) const;

    std::string names; ///< As in "X upper, Y upper"; empty if there are none.

    std::vector<unsigned int> sides; ///< Their numbers.
  };
} // namespace hpmaxwell
