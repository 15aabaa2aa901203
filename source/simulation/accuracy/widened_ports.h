#pragma once

#include "passes.h"

namespace hpmaxwell
{
  /**
   * The mode of an open line reaches beyond any rectangle. The rim changes it,
   * and lets the port take in some of what the device radiates. So each pass
   * moves the rim further out, and with it the open sides of the domain. The
   * change between passes then shows that error too.
   *
   * Only ports in open sides are widened, and never across metal or another
   * port.
   */
  struct WidenedPorts
  {
    /// Widens nothing.
    WidenedPorts() = default;

    /// For the open ports of the @p pass.
    WidenedPorts(const Section &root, const Model &model, const Pass &pass);

    /// The ports whose computed modes reach their rims.
    static std::vector<std::uint32_t>
    list_open(const Model &model);

    std::vector<std::string> assignments; ///< Of the new corners.

    /// The ports whose rims this pass has moved wherever they are open.
    std::vector<std::uint32_t> moved;
  };
} // namespace hpmaxwell
