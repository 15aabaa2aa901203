// StepSolids in a build without OpenCASCADE. They cannot be constructed.

#include <hpmaxwell/model/errors.h>

#include "step_solids.h"

namespace hpmaxwell
{
  StepSolids::StepSolids(const std::filesystem::path &,
                         const std::string &,
                         const Placement &place,
                         std::optional<double>)
    : place(place)
  {
    throw InputError("this hpmaxwell was built without OpenCASCADE, which "
                     "reads STEP files. Build it anew with "
                     "that library, or export the part as STL");
  }

  void
  StepSolids::imprint(const std::vector<StepSolids *> &)
  {
  }

  std::vector<Facet>
  StepSolids::facets(double, double, bool) const
  {
    return {};
  }
} // namespace hpmaxwell
