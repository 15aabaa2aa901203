#include <hpmaxwell/model/version.h>

namespace hpmaxwell
{
  const char *
  version()
  {
    return HPMAXWELL_VERSION;
  }

  const char *
  deal_ii_release()
  {
    return HPMAXWELL_DEAL_II_VERSION;
  }
} // namespace hpmaxwell
