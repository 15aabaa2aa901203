#pragma once

#include <hpmaxwell/model/model_description.h>

namespace hpmaxwell
{
  /**
   * The sheets of lossy metal that have an edge within the domain.
   *
   * At the distance r from such an edge the current density goes as
   * \f$r^{-1/2}\f$, down to about the skin depth. So each factor e of distance
   * adds the same loss, a mesh finds only those down to its resolution, and a
   * pass adds so little that its change hides what is left.
   *
   * A first pass resolves 1% of a strip's width, or 4.6 factors e. Three times
   * as many reach down to a millionth of it. A pass is therefore
   * repeated with three times the surface impedance, and what that changes is
   * taken as the error.
   */
  struct LossySheets
  {
    explicit LossySheets(const Model &model);

    /// The same case, in which they lose three times as much.
    ModelDescription
    applied_to(ModelDescription description) const;

    std::vector<std::string> names; ///< Of their objects.
  };
} // namespace hpmaxwell
