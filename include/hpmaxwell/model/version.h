#pragma once

namespace hpmaxwell
{
  /// The release of the library, as in "0.1.0".
  const char *
  version();

  /// That of the deal.II that it was built with.
  const char *
  deal_ii_release();
} // namespace hpmaxwell
