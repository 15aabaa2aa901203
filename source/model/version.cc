#include <hpmaxwell/model/version.h>

namespace hpmaxwell
{
  const char *
  version()
  {
    return HPMAXWELL_VERSION;
  }

  const char *
  deal_ii_version()
  {
    return HPMAXWELL_DEAL_II_VERSION;
  }
} // namespace hpmaxwell
