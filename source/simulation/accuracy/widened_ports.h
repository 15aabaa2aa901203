#pragma once

#include "passes.h"
#include "simulation/setup/case_description.h"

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

    /// For the open ports of the @p pass, in the @p model of a @p description.
    WidenedPorts(const ModelDescription &description,
                 const Model            &model,
                 const Pass             &pass);

    /// The ports whose computed modes reach their rims.
    static std::vector<std::uint32_t>
    list_open(const Model &model);

    /// A @p description with the new corners.
    CaseDescription
    applied_to(CaseDescription description) const;

    /// What has grown, in words. It is empty if nothing has.
    std::vector<std::string> changes;

    /// The ports whose rims this pass has moved wherever they are open.
    std::vector<std::uint32_t> moved;

  private:
    std::optional<Box>         domain;     ///< If it has grown.
    std::map<std::size_t, Box> rectangles; ///< Of ports that have, by number.
    std::map<std::size_t, Box> bounds;     ///< Of objects that have, likewise.
  };
} // namespace hpmaxwell
