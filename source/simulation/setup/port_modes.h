#pragma once

#include "surfaces.h"

namespace hpmaxwell
{
  /// Gives the ports of @p model their computed modes, and the subsection
  /// "Spectra"'s reference impedance. The pass has moved the rims of those that
  /// are @p widened.
  void
  complete_ports(const Surfaces                   &surfaces,
                 const Communicator               &communicator,
                 const std::vector<std::uint32_t> &widened,
                 Model                            &model);
} // namespace hpmaxwell
