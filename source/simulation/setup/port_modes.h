#pragma once

#include "surfaces.h"

namespace hpmaxwell
{
  /// Gives the ports of @p model their computed modes, and the subsection
  /// "Spectra"'s reference impedance.
  void
  complete_ports(const Section      &root,
                 const Surfaces     &surfaces,
                 const Communicator &communicator,
                 Model              &model);
} // namespace hpmaxwell
